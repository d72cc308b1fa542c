"""Which intervals between two normal beats are not one beat of the sinus node."""

import numpy as np
from numpy.typing import NDArray

_NEIGHBOURS = np.array([-4, -3, -2, -1, 1, 2, 3, 4])
# Over the third longest of those, which sinus arrhythmia raises and other missed beats do not.
_SKIPPED = 1.6


def without_skips(intervals: NDArray[np.float64], pause_s: float) -> NDArray[np.float64]:
    """With NaN for each pause, and for each interval with room for a missed or blocked beat."""
    intervals = np.where(intervals < pause_s, intervals, np.nan)
    places = np.flatnonzero(~np.isnan(intervals))
    if len(places) > 2:
        padded = np.pad(intervals[places], 4, "reflect")
        longest = padded[4:-4] / _SKIPPED
        rivals = sum((padded[4 + k :][: len(places)] >= longest).view(np.int8) for k in _NEIGHBOURS)
        intervals[places[rivals < 3]] = np.nan
    return intervals
