"""The `pt-numba` command: `main` parses the arguments, and each command has a file."""
