"""The shape of a table, from its first block: its separator, its first sample and its columns."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

from ..channels import Kind
from .cells import COMMENT, NO_CONTENT, ONE_COLUMN, SPACES, split
from .header import Header, find_header, stated_rates
from .labels import is_familiar, is_numbered
from .limits import TableError, check_columns
from .numbers import decimal_mark, is_missing, is_number, is_value, number
from .stamps import is_date, is_stamp

# Nobody spaces a table with more empty lines than this; a recorder that loses its lead does.
MOST_SPACING = 3

_MOST_TITLE_LINES = 1000
_NO_ROWS = f"it holds no rows of numbers in its first {_MOST_TITLE_LINES} lines"
_PROBE_CHARACTERS = 8000
_SURE_RUN = 8  # so many rows of values, one after another, are no part of a header
_KEY = re.compile(r"[A-Za-z][\w ]{2,40}[=:](?!\d)")
_WHOLE_PAIR = re.compile(r"([+-]?\d+),(\d+)(?:[eE][+-]\d+)?")
_TESTS: dict[str, Callable[[str], bool]] = {"number": is_number, "stamp": is_stamp, "date": is_date}

_Rows = list[list[str]]


@dataclass(frozen=True)
class Layout:
    """Columns are counted from 0."""

    separator: str
    width: int
    first_line: int
    # Of each column that holds anything but text: "stamp", "date", or its numbers' decimal mark.
    kinds: dict[int, str]
    header: Header
    # Lines above a single column that could as well be its first samples, damaged.
    doubtful_titles: int
    # How the header's lines begin, should they come again further down.
    keys: frozenset[str]

    def columns_of(self, *kinds: str) -> list[int]:
        """The columns of these kinds."""
        return [column for column, kind in self.kinds.items() if kind in kinds]


def find_layout(head: str, described: list[str]) -> Layout:
    """The layout of the table that starts with this text, and has lines `described` elsewhere."""
    if not head.strip():
        raise TableError("it is empty")
    lines = head.removesuffix("\n").split("\n")
    separator = _separator(_probe(lines))
    # The lines that the first sample must be in. Empty ones are free: a lead may start off.
    filled = (i for i, line in enumerate(lines) if line.strip(NO_CONTENT))
    top = lines[: next(islice(filled, _MOST_TITLE_LINES + _SURE_RUN, None), None)]
    rows, full = split(top, separator), _full_columns(_columns(lines, separator))
    start = _first_row(top, rows, full)
    counts = _counts_samples(rows[start], rows[start + 1 :])
    start += counts or _numbers_its_columns(rows[start], rows[start + 1 :])
    # Once more, now that no number from a title line can pass for a column.
    columns = _columns(lines[start:], separator)
    if not any(map(_kind, columns)):
        raise TableError(_NO_ROWS)
    header = find_header(top[:start], described, separator, list(full), len(columns))
    check_columns(len(header.labels))
    width = max(len(columns), 0 if separator == SPACES else len(header.labels))
    first_line = start if counts else _with_leading_blanks(top, start, header)
    titles = [line for line in top[:first_line] if line.strip() and not COMMENT.match(line)]
    is_described = header.end or header.rates or header.start or header.kind(0) is Kind.ECG
    doubtful = len(titles) if len(columns) == 1 and not is_described else 0
    keys = header.lines | {key[0] for line in titles if (key := _KEY.match(line))}
    kinds = _kinds(columns + [[]] * (width - len(columns)), header)
    return Layout(separator, width, first_line, kinds, header, doubtful, keys)


def _probe(lines: list[str]) -> list[str]:
    """Lines from all over the block, so that neither a title nor a dropout can outvote the rest."""
    stride = 1 + sum(map(len, lines)) // (4 * _PROBE_CHARACTERS)
    # In short runs, since a stride alone could keep hitting the empty lines between rows.
    picked = [x for i in range(0, len(lines), 4 * stride) for x in lines[i : i + 4]]
    numeric = [x for x in picked if re.search(r"(?i)\d|nan", x) and not COMMENT.match(x)]
    return numeric[:: 1 + sum(map(len, numeric)) // _PROBE_CHARACTERS]


def _separator(lines: list[str]) -> str:
    """The one that makes values of the greatest share of cells."""

    def share(separator: str) -> float:
        rows = split(lines, separator)
        if separator != ONE_COLUMN and 2 * sum(len(row) > 1 for row in rows) <= len(rows):
            return -1.0
        cells = [cell for row in rows for cell in row if cell]
        return sum(is_value(cell) or is_missing(cell) for cell in cells) / max(len(cells), 1)

    for separator in "\t;|":
        # None of these is ever part of a value. A tab that only pads is no separator.
        if 2 * sum(separator in line.strip() for line in lines) > len(lines):
            has_spaces_too = separator == "\t" and share(SPACES) > max(share("\t") + 0.02, 0.95)
            return SPACES if has_spaces_too else separator
    commas = [] if _has_decimal_commas(lines) else [","]
    return max([*commas, SPACES, "\t", ";", "|", ONE_COLUMN], key=share)


def _has_decimal_commas(lines: list[str]) -> bool:
    """Whether lines such as 12,345 are one number each, not two."""
    numeric = [text for line in lines if is_number(text := line.strip())]
    pairs = [pair for line in numeric if (pair := _WHOLE_PAIR.fullmatch(line))]
    if 2 * len(numeric) <= len(lines) or any(re.match(r"0\d", pair[1]) for pair in pairs):
        return False
    fractions = {pair[2] for pair in pairs}
    # With one decimal no zero can lead, but no signal stays within 0 to 9 either.
    is_one_decimal = len(fractions) > 4 and all(len(fraction) == 1 for fraction in fractions)
    return is_one_decimal or any(pair[1] == "-0" or re.match(r"0\d", pair[2]) for pair in pairs)


def _columns(lines: list[str], separator: str) -> _Rows:
    """Some cells of each column that most rows of values have."""
    rows = split(_probe(lines), separator)
    check_columns(max(map(len, rows), default=0))
    rows = [row for row in rows if any(is_value(cell) or is_missing(cell) for cell in row)]
    widths = Counter(map(len, reversed(rows)))
    width = max(widths, key=widths.__getitem__, default=0)
    return [[row[i] for row in rows if i < len(row) and row[i]] for i in range(width)]


def _kind(cells: list[str]) -> str:
    """What most of a column's cells are, or nothing if it is empty or holds text."""
    present = [cell for cell in cells if not is_missing(cell)]
    fitting = (kind for kind, test in _TESTS.items() if 2 * sum(map(test, present)) >= len(present))
    return next(fitting, "") if cells else ""


def _full_columns(columns: _Rows) -> dict[int, str]:
    """The kinds of the columns that hold values in many rows."""
    kinds = {i: kind for i, cells in enumerate(columns) if (kind := _kind(cells))}
    most = max((len(columns[i]) for i in kinds), default=0)
    return {i: kind for i, kind in kinds.items() if 4 * len(columns[i]) >= most}


def _kinds(columns: _Rows, header: Header) -> dict[int, str]:
    """A column that is named like a lead holds numbers, if only once that is attached."""
    kinds = {}
    for i, cells in enumerate(columns):
        is_lead = header.kind(i) is Kind.ECG or is_numbered(header.label(i))
        if kind := _kind(cells) or "number" * is_lead:
            kinds[i] = decimal_mark(cells) if kind == "number" else kind
    # A column of whole numbers takes the mark of the others.
    usual = next((kind for kind in kinds.values() if kind in (".", ",")), ".")
    return {i: kind or usual for i, kind in kinds.items()}


def _first_row(lines: list[str], rows: _Rows, kinds: dict[int, str]) -> int:
    """The top of the first long run of values, or else of the last run in a short file."""
    filled = [i for i, row in enumerate(rows) if any(row) and not COMMENT.match(lines[i])]
    start, run = None, 0
    for index in filled:
        cells = {i: rows[index][i] if i < len(rows[index]) else "" for i in kinds}
        sound = [_TESTS[kinds[i]](cell) or is_missing(cell) for i, cell in cells.items()]
        words = [cell for cell, ok in zip(cells.values(), sound, strict=True) if cell and not ok]
        is_fact = bool(words and stated_rates(lines[index]))
        is_title = is_fact or len(set(words)) > 1 or any(map(is_familiar, words))
        # Text beside a number is a damaged row within the data, and a key with its value above it.
        if any(sound) and not is_fact and (not words or run or sound[0]):
            start, run = start if run else index, run + 1
        elif is_title or not (run > 1 or start == filled[0]):  # else it is a lost sample
            run = 0
        if run == _SURE_RUN:
            break
    if start is None or (run < 2 and start == filled[-1]):
        raise TableError(_NO_ROWS)
    above = [i for i in filled if i < start]
    if len(above) == 1 and _continues(rows[above[0]], rows[start : start + _SURE_RUN]):
        return start if stated_rates(lines[above[0]]) else above[0]
    return start


def _continues(row: list[str], below: _Rows) -> bool:
    """Whether the numbers in a damaged top line lie so near the next rows that it is one too."""
    if any(len(other) != len(row) for other in below):
        return False
    fits = []
    for cell, *cells in zip(row, *below, strict=True):
        values = [number(x, ".") for x in cells if is_number(x)]
        if is_number(cell) and values:
            fits.append(abs(number(cell, ".") - values[0]) <= max(values) - min(values))
    return bool(fits) and all(fits)


def _numbers_its_columns(row: list[str], below: _Rows) -> bool:
    """The header that pandas writes for unnamed columns: 0,1,2 or ,0,1 or a 0 far from decimals."""
    if row == ["0"] and (below := [other for other in below if any(map(is_number, other))]):
        return all("." in other[0] for other in below) and not _continues(row, below[:_SURE_RUN])
    cells = row[1:] if not row[0] else row
    return cells == [str(i) for i in range(len(cells))] and len(cells) >= (3 if row[0] else 1)


def _counts_samples(row: list[str], below: _Rows) -> bool:
    """As BIOPAC writes: whole numbers no smaller than the rows' count, and unlike the samples."""
    if not all(cell.isdecimal() for cell in row if cell):
        return False
    pairs = [
        (x, y) for other in below for x, y in zip(row, other, strict=False) if x and is_number(y)
    ]
    far = all(number(x, ".") > max(1.5 * abs(number(y, ".")), len(below) - 1) for x, y in pairs)
    decimals = any("." in y or "," in y for _, y in pairs)
    return bool(pairs) and far and (decimals or not row[0] or len(set(row)) < len(row))


def _with_leading_blanks(lines: list[str], start: int, header: Header) -> int:
    """Rows without values are spacing below a title. Elsewhere they are judged like any others."""
    if header.end is None:
        return start if "".join(lines[:start]).strip(NO_CONTENT) else 0
    is_spacing = start - header.end <= MOST_SPACING and not "".join(lines[header.end : start])
    return start if is_spacing and header.end > 1 else header.end
