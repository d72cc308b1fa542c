"""Numbers as text. Python takes longer to print a day's beats than the detector to find them."""

import numpy as np

from .._data.arrays import Array, Bytes1D, Doubles1D
from .._jit import inlined, kernel

MOST_BYTES = 22  # of one number: a sign, a point and the digits of 64 bits
_PERCENT, _POINT, _MINUS, _ZERO, _LETTER = b"%.-0c"


@inlined
def _print(value: float, decimals: int, out: Array, at: int) -> int:
    whole = np.uint64(np.rint(abs(value) * 10.0**decimals))
    if value < 0 and whole:
        out[at], at = _MINUS, at + 1
    digits, rest = 0, whole
    while rest or digits <= decimals:
        digits, rest = digits + 1, rest // np.uint64(10)
    end = at + digits + (decimals > 0)
    for place in range(end - 1, at - 1, -1):
        if decimals and place == end - 1 - decimals:
            out[place] = _POINT
        else:
            out[place], whole = _ZERO + whole % np.uint64(10), whole // np.uint64(10)
    return end


@kernel
def fill_in(template: Bytes1D, numbers: Doubles1D, out: Bytes1D) -> int:
    """Write the template, as often as it takes to use up the numbers. Returns the length.

    `%d`, `%c` and `%.6f` mean what they do in Python, but NaN is written as nothing.
    """
    at = used = 0
    while True:
        place = 0
        while place < len(template):
            if template[place] != _PERCENT:
                out[at], at, place = template[place], at + 1, place + 1
                continue
            value, has_decimals = numbers[used], template[place + 1] == _POINT
            if template[place + 1] == _LETTER:
                out[at], at = np.uint8(value), at + 1
            elif not np.isnan(value):
                at = _print(value, template[place + 2] - _ZERO if has_decimals else 0, out, at)
            used, place = used + 1, place + (4 if has_decimals else 2)
        if used >= len(numbers):
            return at
