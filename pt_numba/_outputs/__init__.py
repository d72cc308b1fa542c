"""The files that results are stored in. docs/outputs.md describes their formats."""
