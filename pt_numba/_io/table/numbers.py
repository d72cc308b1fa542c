"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from .limits import Floats
from .stamps import is_date, is_stamp

_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
# For each decimal mark, a number with its thousands marked off.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:[, ]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:[. ]\d{3})+(?:,\d*)?"),
}
_NOT_DECIMAL = {".": str.maketrans("", "", ", "), ",": str.maketrans("", "", ". ")}
_OTHER_MARK = {".": ",", ",": "."}
_NEGATIVE = re.compile(r"\((.+)\)|(.+)-")
_MISSING = re.compile(r"[+-]?(?:nan|inf|infinity)|n/?a|<na>|null|none|#\S+[!?]|#n/[av]", re.I)
_LONGEST = 48
# A unit in the cell. Times become seconds and voltages millivolts, so that units may be mixed.
_WITH_UNIT = re.compile(r"(.*\d) ?([mμun]?)([sSV])")
_PREFIXES = {"": 1.0, "m": 1e-3, "μ": 1e-6, "u": 1e-6, "n": 1e-9}


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    if len(cell) <= _LONGEST and _PLAIN.fullmatch(cell):
        return True
    return not (math.isnan(number(cell, ".")) and math.isnan(number(cell, ",")))


def is_value(cell: str) -> bool:
    """Whether the cell is a number or a time."""
    return is_number(cell) or is_stamp(cell) or is_date(cell)


def is_missing(cell: str) -> bool:
    """Whether the cell is what a program writes in place of a number."""
    return bool(_MISSING.fullmatch(cell))


def number(cell: str, mark: str) -> float:
    """The value of one cell in a column whose decimal mark is `mark`, or NaN."""
    text = cell.strip()
    if len(text) > _LONGEST:
        return math.nan
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    if unit := _WITH_UNIT.fullmatch(text):
        return number(unit[1], mark) * _PREFIXES[unit[2]] * (1000 if unit[3] == "V" else 1)
    if negative := _NEGATIVE.fullmatch(text):
        text = "-" + (negative[1] or negative[2])
    if _GROUPED[mark].fullmatch(text):
        text = text.translate(_NOT_DECIMAL[mark])
    return float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else math.nan


def numbers(column: Any, mark: str) -> Floats:
    """The values of a column that pandas has read, with NaN for all that is no finite number."""
    if column.dtype.kind in "fiu":
        values: Floats = column.to_numpy(np.float64, copy=True)
    else:
        codes, cells = column.factorize()
        # The code of an empty cell is -1, which picks the NaN at the end.
        values = np.array([*(number(str(cell), mark) for cell in cells.tolist()), math.nan])[codes]
    values[np.isinf(values)] = np.nan
    return values


def decimal_mark(cells: Sequence[str]) -> str | None:
    """The decimal mark that the cells of one column show, if any."""
    valid = [cell for cell in cells if is_number(cell)]
    marked = {mark: [cell for cell in valid if mark in cell] for mark in ".,"}
    # 1,154 could be a whole number; 0,154 and 1,15 could not. And 1,154,000 must be one.
    proofs = {
        mark: sum(not _GROUPED[other].fullmatch(cell) for cell in marked[mark])
        + sum(cell.count(other) > 1 for cell in marked[other])
        for mark, other in _OTHER_MARK.items()
    }
    if any(proofs.values()):
        return max(proofs, key=proofs.__getitem__)
    seen = max(marked, key=lambda mark: len(marked[mark]))
    if not marked[seen]:
        return None
    # 998 next to 1,002: the mark appears where the values pass a thousand.
    hundreds = any(seen not in cell and 100 <= abs(number(cell, seen)) < 1000 for cell in valid)
    return _OTHER_MARK[seen] if hundreds else seen
