"""Which intervals between two normal beats are not one cycle of the sinus node."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_REACH = 4  # intervals to each side
_SKIPPED = 1.6


def skipped(intervals: NDArray[Any], ratio: float = _SKIPPED) -> NDArray[np.bool_]:
    """Whether each has room for a missed beat: it is `ratio` times the third longest round it.

    Sinus arrhythmia raises that one, while two more missed beats do not.
    """
    if len(intervals) < 3:
        return np.zeros(len(intervals), bool)
    padded, least = np.pad(intervals, _REACH, "reflect"), intervals / ratio
    rivals = np.zeros(len(intervals), np.int8)  # the interval itself is one
    for first in range(2 * _REACH + 1):
        rivals += padded[first : first + len(intervals)] >= least
    return rivals <= 3
