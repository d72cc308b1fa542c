"""What a table may ask of memory and time, and the error and the types that its modules share."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..channels import MAX_CHANNELS

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]
Flags = NDArray[np.bool_]
Warn = Callable[[str], None]

# The text parsed at once: enough to hide the cost of calling pandas.
BLOCK_BYTES = 1 << 20

MAX_LINE = 1 << 16  # characters
MAX_GAPS = 1_000_000

# Sheets are streamed. The other parts of a workbook, its strings above all, are loaded whole.
MAX_WORKBOOK_BYTES = 512 << 20
MAX_WORKBOOK_EXTRA_BYTES = 64 << 20
MAX_SHEET_ROWS = 1 << 20  # the format's own limit

_SHAPE = "each lead must be a column, with one sample a row"


class TableError(Exception):
    """The cause alone. The reader adds the name of the file."""


def check_columns(count: int) -> None:
    """Refuse a row wider than any recorder writes."""
    if count > MAX_CHANNELS:
        raise TableError(f"a row has {count} columns, and the limit is {MAX_CHANNELS}; {_SHAPE}")


def check_line(length: int) -> None:
    """Refuse a line longer than any row of samples."""
    if length > MAX_LINE:
        raise TableError(f"a line is longer than the limit of {MAX_LINE} characters; {_SHAPE}")
