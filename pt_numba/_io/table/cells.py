"""Cutting lines into cells, so that one line is always one row.

A CSV parser lets one stray quote swallow the rows after it, which would shift time. So the
separators outside quotes are found here, a line at a time, and replaced by a mark.
"""

import re

import numpy as np
from numpy.typing import NDArray

MARK = "\x1f"
SPACES = " "  # the separator that stands for any run of spaces and tabs
ONE_COLUMN = MARK
NO_CONTENT = ' \t,;|"'  # all that a row of empty cells is made of
# A remark. #N/A is none: it is a missing sample.
COMMENT = re.compile(r"^ *(?:#(?![\w/]+[!?]|N/[AV])|```).*", re.MULTILINE)

_Positions = NDArray[np.intp]


def marked(text: str, separator: str) -> tuple[bytes, _Positions]:
    """Whole lines with `MARK` between cells and spaces for quotes, and each line's cell count."""
    if separator != MARK:
        text = text.replace(MARK, "?")
    data = np.frombuffer(bytearray(text.encode()), np.uint8)
    ends = np.flatnonzero(data == ord("\n"))
    cuts = _spaces(data, ends) if separator == SPACES else np.flatnonzero(data == ord(separator))
    if '"' in text:
        cuts = _outside_quotes(cuts, np.flatnonzero(data == ord('"')), ends)
    for quote in "\"'":
        if quote in text:
            data[data == ord(quote)] = ord(" ")
    data[cuts] = ord(MARK)
    return data.tobytes(), np.diff(np.searchsorted(cuts, ends), prepend=0) + 1


def is_plain(data: bytes, separator: str, width: int) -> bool:
    """Whether every line has `width` cells and no quote, so that there is nothing to mark."""
    if separator == SPACES:
        return False
    kept = f"{separator}\n\"'".encode()
    skeleton = data.translate(None, bytes(set(range(256)) - set(kept)))
    row = f"{separator * (width - 1)}\n".encode()
    return skeleton == row * (len(skeleton) // len(row))


def split(lines: list[str], separator: str) -> list[list[str]]:
    """The cells of each line, without quotes and padding."""
    text = marked("".join(f"{line}\n" for line in lines), separator)[0].decode()
    return [[cell.strip() for cell in line.split(MARK)] for line in text.split("\n")[:-1]]


def _spaces(data: NDArray[np.uint8], ends: _Positions) -> _Positions:
    """The space before each word that is not the first of its line."""
    blank = (data == ord(" ")) | (data == ord("\t")) | (data == ord("\n"))
    before = np.flatnonzero(np.append(True, blank[:-1]) & ~blank) - 1
    first = np.zeros(len(before) + 1, dtype=bool)
    first[0] = True
    first[np.searchsorted(before, ends)] = True
    return before[~first[:-1]]


def _outside_quotes(cuts: _Positions, quotes: _Positions, ends: _Positions) -> _Positions:
    """Quotes protect nothing in a line that has an odd number of them."""
    by_line_end = np.searchsorted(quotes, ends)
    in_line = np.diff(by_line_end, prepend=0)
    line = np.searchsorted(ends, cuts)
    still_to_come = by_line_end[line] - np.searchsorted(quotes, cuts)
    outside: _Positions = cuts[(still_to_come % 2 == 0) | (in_line[line] % 2 == 1)]
    return outside
