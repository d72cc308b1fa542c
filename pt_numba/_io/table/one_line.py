"""A file with all its values on one line, or in one cell, rewritten as one column."""

import re
from collections.abc import Iterator
from itertools import chain, islice, pairwise

from ..channels import Kind, classify
from .cells import NO_CONTENT, split
from .limits import TableError, check_line
from .numbers import is_number

_FEWEST_VALUES = 64
_MOST_IN_TITLE = 6  # numbers such as a rate and a gain; more are samples
_MOST_BLOCKS = 32  # of a row with a cell of values, which is held whole
_PROBE = 4096
_PADDING = " []"
_NESTED = re.compile(r"\s*(?:\{|\[\s*[\[{])")
_NUMERIC = re.compile(r"^[\d \t.,;|+eE-]*\d[ \t,;|]*$", re.MULTILINE)
_START_NAME = re.compile(r"(?i)(?:start|date|time|stamp|[ _])+")
_RATE_NAME = re.compile(r"(?i)(?:sampl\w+[ _]?)?(?:freq(?:uency)?|rate|fs)\b.*")


def unfold(pieces: Iterator[str]) -> Iterator[str]:
    """The same text, unless its only row of numbers is a long one: then one value a line."""
    head = next(pieces, "")
    if found := _find_cell(head):
        head = _from_cell(head + "".join(islice(pieces, _MOST_BLOCKS)), *found)
    start = head.rstrip().rfind("\n") + 1
    separator = _separator(head[start : start + _PROBE])
    if separator and _is_title(head[:start], separator):
        if _NESTED.match(head, start):  # its lists would run into one another
            raise TableError("it holds JSON or nested lists, which are not read; save it as CSV")
        values = _values(chain([head[start:]], pieces), separator)
        head, pieces = _NUMERIC.sub("#", head[:start]) + next(values, ""), values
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
        and len(re.findall(r"[\d.]+", " ".join(_NUMERIC.findall(text)))) <= _MOST_IN_TITLE
        and all(line.count(separator) < _FEWEST_VALUES - 1 for line in text.split("\n"))
    )


def _find_cell(head: str) -> tuple[int, str] | None:
    """The row that has all the samples in one cell, if there is one, and its separator."""
    for at, (names, row) in enumerate(pairwise(_filled(head[:_PROBE])), 1):
        if len(row) > _FEWEST_VALUES and (separator := max(",;\t", key=names.count)) in names:
            cells = split([row + '"' * (row.count('"') % 2)], separator)[0]
            is_named = not any(map(is_number, names.split(separator)))
            if is_named and len(cells) > 1 and any(map(_separator, cells)):
                return at, separator
    return None


def _filled(text: str) -> list[str]:
    return [line for line in text.split("\n") if line.strip(NO_CONTENT)]


def _from_cell(text: str, at: int, separator: str) -> str:
    """As Withings writes it. Of the other cells only the rate, the start and the kind are kept."""
    rows = split(_filled(text), separator)
    signals = [cell for row in rows[at:] for cell in row if _separator(cell[:_PROBE])]
    if len(signals) > 1:
        raise TableError("it holds several recordings, one to a cell; give each a file of its own")
    if not signals or text.count('"') % 2:
        raise TableError("the cell that holds its samples is cut short, or too long")
    pairs = [pair for names in rows[:at] for pair in zip(names, rows[at], strict=False)]
    lines = [f"fs={cell}" for name, cell in pairs if _RATE_NAME.fullmatch(name)]
    lines += [f"Start={cell}" for name, cell in pairs if _START_NAME.fullmatch(name)]
    is_ecg = any(classify(cell) is Kind.ECG for pair in pairs for cell in pair)
    return "\n".join([*lines, "ECG" if is_ecg else "signal", *signals])


def _values(pieces: Iterator[str], separator: str) -> Iterator[str]:
    pending, ended = "", False
    empty = "" if separator == " " else '""\n'
    for piece in pieces:
        line, line_end, rest = ("", "\n", piece) if ended else piece.partition("\n")
        if rest.strip():
            raise TableError("it has several long rows; each lead must be a column")
        ended = bool(line_end)
        *cells, pending = (pending + line).split(separator)
        check_line(len(pending))
        yield "".join(f"{value}\n" if (value := cell.strip(_PADDING)) else empty for cell in cells)
    if value := pending.strip(_PADDING):
        yield f"{value}\n"
