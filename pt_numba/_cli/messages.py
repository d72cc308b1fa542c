"""Warnings and errors on standard error."""

import sys
from typing import TextIO

from .._io.recording import printable


def write_line(line: str, file: TextIO) -> None:
    """Above the progress bar if there is one. Only that imports tqdm, which takes a while."""
    if tqdm := sys.modules.get("tqdm"):
        tqdm.tqdm.write(line, file)
    else:
        print(line, file=file)


def tell(message: str) -> None:
    """A warning or an error."""
    write_line(printable(f"pt-numba: {message}"), sys.stderr)
