"""A file with all its values on one line, rewritten as one column."""

import re
from collections.abc import Iterator
from itertools import chain

from .limits import TableError, check_line
from .numbers import is_number

_FEWEST_VALUES = 64
_PROBE = 4096
_PADDING = " []"
_NESTED = re.compile(r"\s*(?:\{|\[\s*[\[{])")
_NO_TITLE = re.compile(r"^[\d \t.,;|+eE-]*\d[ \t,;|]*$", re.MULTILINE)


def unfold(pieces: Iterator[str]) -> Iterator[str]:
    """The same text, unless its only row of numbers is a long one: then one value a line."""
    head = next(pieces, "")
    start = head.rstrip().rfind("\n") + 1
    separator = _separator(head[start : start + _PROBE])
    if separator and _is_title(head[:start], separator):
        if _NESTED.match(head, start):  # its lists would run into one another
            raise TableError("it holds JSON or nested lists, which are not read; save it as CSV")
        values = _values(chain([head[start:]], pieces), separator)
        yield head[:start] + next(values, "")
        yield from values
    else:
        yield head
        yield from pieces


def _separator(line: str) -> str | None:
    for separator in "\t;|, ":
        cells = [cell for part in line.split(separator) if (cell := part.strip(_PADDING))]
        if len(cells) >= _FEWEST_VALUES and sum(map(is_number, cells)) >= 0.9 * len(cells):
            return separator
    return None


def _is_title(text: str, separator: str) -> bool:
    """Neither rows of numbers nor the header of a wide table."""
    return (
        len(text) < _PROBE
        and not _NO_TITLE.search(text)
        and all(line.count(separator) < _FEWEST_VALUES - 1 for line in text.split("\n"))
    )


def _values(pieces: Iterator[str], separator: str) -> Iterator[str]:
    pending, ended = "", False
    for piece in pieces:
        line, line_end, rest = ("", "\n", piece) if ended else piece.partition("\n")
        if rest.strip():
            raise TableError("it has several long rows; each lead must be a column")
        ended = bool(line_end)
        *cells, pending = (pending + line).split(separator)
        check_line(len(pending))
        yield _column(cells, separator)
    if pending.strip(_PADDING):
        yield _column([pending], separator)


def _column(cells: list[str], separator: str) -> str:
    empty = "" if separator == " " else '""\n'
    return "".join(f"{value}\n" if (value := cell.strip(_PADDING)) else empty for cell in cells)
