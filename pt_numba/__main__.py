"""`python -m pt_numba` is the `pt-numba` command."""

import sys

from pt_numba._cli.main import main, program

__all__ = ["main"]  # for programs that call the command in their own process

if __name__ == "__main__":
    sys.exit(program())
