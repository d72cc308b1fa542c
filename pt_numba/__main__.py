"""`python -m pt_numba` is the `pt-numba` command."""

import sys

from pt_numba._cli.main import program

if __name__ == "__main__":
    sys.exit(program())
