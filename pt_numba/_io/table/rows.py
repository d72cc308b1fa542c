"""Parsing blocks of lines with pandas, one row for each line."""

import csv
import io
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .cells import MARK, SPACES, is_plain, marked
from .layout import Layout, without_comments
from .numbers import is_number, numbers


def parse_numbers(text: str, layout: Layout, columns: Sequence[int]) -> NDArray[np.float64]:
    """Lines x columns, NaN where a cell holds no finite number."""
    marks = [layout.marks[column] for column in columns]
    # Pandas knows one mark at a time, and would take the 1.154 of a German column for 1.154.
    others = [column for column, mark in zip(columns, marks, strict=True) if mark != marks[0]]
    frame = _frame(text, layout, columns, as_text=others, decimal=marks[0])
    return np.column_stack([numbers(frame[c], m) for c, m in zip(columns, marks, strict=True)])


def parse_text(text: str, layout: Layout, columns: Sequence[int]) -> list[str]:
    """The cells of these columns in each line, joined by spaces."""
    frame = _frame(text, layout, columns, as_text=columns, decimal=".")
    cells = [frame[column].fillna("").tolist() for column in columns]
    return cells[0] if len(cells) == 1 else list(map(" ".join, zip(*cells, strict=True)))


def _frame(
    text: str, layout: Layout, columns: Sequence[int], *, as_text: Sequence[int], decimal: str
) -> Any:
    text = without_comments(text)
    data, separator = text.encode(), layout.separator
    if separator == decimal or not is_plain(data, separator, layout.width):
        data, separator = _aligned(text, layout), MARK
    # A first row of full width keeps pandas from judging the width by a short or empty line.
    names = separator.join(f"c{i}" for i in range(layout.width)).encode()
    frame = pd.read_csv(
        io.BytesIO(names + b"\n" + data),
        sep=separator,
        usecols=columns,
        dtype={f"c{column}": object for column in as_text},
        decimal=decimal,
        engine="c",
        quoting=csv.QUOTE_NONE,
        lineterminator="\n",
        index_col=False,
        skipinitialspace=True,
        skip_blank_lines=False,
        low_memory=False,
    )
    frame.columns = sorted(columns)
    return frame


def _aligned(text: str, layout: Layout) -> bytes:
    """The marked lines, emptied where it is unclear which cell belongs to which column."""
    data, counts = marked(text, layout.separator)
    # Between spaces an empty cell leaves no trace, and the later ones move up.
    fewest = layout.value_columns[-1] + 1 if layout.separator == SPACES else 1
    odd = np.flatnonzero((counts > layout.width) | (counts < fewest))
    if not len(odd):
        return data
    lines = data.decode().split("\n")
    for index in odd:
        cells = lines[index].split(MARK)
        unclear = len(cells) < fewest or any(map(is_number, cells[layout.width :]))
        lines[index] = "" if unclear else MARK.join(cells[: layout.width])
    return "\n".join(lines).encode()
