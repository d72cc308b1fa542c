"""Finding what separates the cells of a table."""

import re

from .cells import ONE_COLUMN, SPACES, split
from .numbers import is_missing, is_number
from .stamps import is_date, is_stamp

_WHOLE_PAIR = re.compile(r"([+-]?\d+),(\d+)(?:[eE][+-]\d+)?")


def is_value(cell: str) -> bool:
    """Whether the cell is a number or a time."""
    return is_number(cell) or is_stamp(cell) or is_date(cell)


def find_separator(body: list[str]) -> str:
    """The separator of some lines of data."""
    for separator in "\t;|":
        # None of these is ever part of a value. A tab that only pads is no separator.
        if 2 * sum(separator in line.strip() for line in body) > len(body):
            return separator
    candidates = [",", SPACES, "\t", ";", "|", ONE_COLUMN]
    if _has_decimal_commas(body):
        candidates.remove(",")
    scores = {separator: _score(body, separator) for separator in candidates}
    return max(scores, key=scores.__getitem__)


def _score(body: list[str], separator: str) -> float:
    """The share of cells that are values. A separator that is not there scores nothing."""
    rows = split(body, separator)
    if separator != ONE_COLUMN and 2 * sum(len(row) > 1 for row in rows) <= len(rows):
        return -1.0
    cells = [cell for row in rows for cell in row if cell]
    return sum(is_value(cell) or is_missing(cell) for cell in cells) / max(len(cells), 1)


def _has_decimal_commas(body: list[str]) -> bool:
    """Whether lines such as 12,345 are one number each, not two."""
    numeric = [text for line in body if is_number(text := line.strip())]
    pairs = [pair for line in numeric if (pair := _WHOLE_PAIR.fullmatch(line))]
    if not pairs or 2 * len(numeric) <= len(body):
        return False
    wholes, fractions = [pair[1] for pair in pairs], [pair[2] for pair in pairs]
    if any(map(_is_padded, wholes)):
        return False
    if "-0" in wholes or any(map(_is_padded, fractions)):
        return True
    # With one decimal no zero can lead, but no signal stays within 0 to 9 either.
    return all(len(fraction) == 1 for fraction in fractions) and len(set(fractions)) > 4


def _is_padded(digits: str) -> bool:
    return len(digits) > 1 and digits.startswith("0")
