"""The `pt-numba` command: `main` parses the arguments, and calls `run` in the command's file."""
