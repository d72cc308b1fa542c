"""The lines of a table from its first sample on, and their cells: one row for each line."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .cells import COMMENT, MARK, SPACES, is_plain, marked, split
from .layout import Layout
from .limits import Floats, Warn
from .numbers import is_number, numbers

_SUMMARY = re.compile(r'^"?(?:totals?|summe?|mean|average|min|max)\b', re.IGNORECASE | re.MULTILINE)
_FOOT = 2000  # characters


def body_blocks(blocks: Iterator[str], layout: Layout, warn_of_loss: Warn) -> Iterator[str]:
    """Whole lines below the header. It becomes a comment if it comes again, and so do totals."""
    skip = layout.first_line
    for text in blocks:
        if not text.endswith("\n"):
            cells = split([text], layout.separator)[0]
            # What is left of a time could seem to run backwards.
            if len(cells) <= max(layout.kinds) and any(map(str.isdigit, cells[0])):
                warn_of_loss("the file is cut short within its last row; read as far as it goes")
                return
            text += "\n"
        *skipped, text = text.split("\n", skip)
        skip -= len(skipped)
        for key in (key for key in layout.keys if key in text):
            end = "" if key.endswith((":", "=")) else r"\s*$"
            text = re.sub(f"(?m)^(?=[ \t]*{re.escape(key)}{end})", "# ", text)
        if text:
            foot = text.rfind("\n", 0, -_FOOT) + 1
            yield text[:foot] + _SUMMARY.sub("# ", text[foot:])


def plain(name: str) -> str:
    """A signal's name without its case and the marks around it."""
    return name.strip(" .?*").casefold()


def selected(text: str, layout: Layout, column: int, signal: str, warn: Warn) -> str:
    """The lines of a long table, with comments for those whose `column` names another signal."""
    names = parse_text(text, layout, [column])
    spellings = {name for name in set(names) if plain(name) in (plain(signal), "")}
    wanted = [name in spellings for name in names]
    if not all(wanted):
        warn(f"rows of other signals than {signal!r} were left out")
    pairs = zip(text.split("\n"), wanted, strict=False)
    return "".join(f"{line}\n" if keep else "#\n" for line, keep in pairs)


def parse_numbers(text: str, layout: Layout, columns: Sequence[int]) -> Floats:
    """Lines x columns, NaN where a cell holds no finite number."""
    marks = [layout.kinds[column] for column in columns]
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
    text = COMMENT.sub("", text) if "#" in text or "`" in text else text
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
    fewest = max(layout.kinds) + 1 if layout.separator == SPACES else 1
    odd = np.flatnonzero((counts > layout.width) | (counts < fewest))
    if not len(odd):
        return data
    lines = data.decode().split("\n")
    for index in odd:
        cells = lines[index].split(MARK)
        unclear = len(cells) < fewest or any(map(is_number, cells[layout.width :]))
        lines[index] = "" if unclear else MARK.join(cells[: layout.width])
    return "\n".join(lines).encode()
