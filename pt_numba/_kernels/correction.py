"""Finding faulty RR intervals by their timing (Lipponen and Tarvainen, 2019).

Where the paper leaves a choice, these make NeuroKit2's, so that the results are the same.
"""

import math

from .._data.arrays import (
    Array,
    Bytes1D,
    Doubles1D,
    Doubles2D,
)
from .._jit import helper, inlined, kernel
from .grid import LANES
from .simd import Vector, gather, load, maximum, minimum, store, where

SOUND, ECTOPIC, MISSED, EXTRA, LONG_OR_SHORT = range(5)
C1, C2 = 0.13, 0.17  # the paper's slope and intercept of the border round ectopic beats


@inlined
def _exchange(window: Array, width: int, old: Vector, new: Vector) -> None:
    """Take a value out of each lane's sorted window and put another in, without a branch."""
    before, here = minimum(new, load(window, 0)), load(window, 0)
    for at in range(0, width * LANES, LANES):
        following = load(window, at + LANES)
        kept = where(here < old, here, following)
        store(window, at, maximum(before, minimum(kept, new)))
        before, here = kept, following


@inlined
def _quantile(window: Array, lane: int, count: int, share: float) -> float:
    place = share * (count - 1)
    low = window[int(place) * LANES + lane]
    high = window[min(int(place) + 1, count - 1) * LANES + lane]
    if share == 0.5 and count % 2 == 0:  # a median, which pandas rounds in another way
        return float((low + high) / 2)
    return float(low + (high - low) * (place - int(place)))


@kernel
def running_quartiles(
    padded: Doubles1D, width: int, window: Doubles1D, quartiles: Doubles2D
) -> None:
    """Three rows, each of the window centred on a value. `width` is odd.

    Each lane takes an eighth of the values. Infinity stands for no value: it fills `window`, and
    two widths before the values in `padded` and after them.
    """
    length, half = len(padded) - 4 * width, width // 2
    part = (length + LANES - 1) // LANES
    for step in range(-2 * half, part):
        new = gather(padded, 2 * width + step + half, part)
        old = gather(padded, width + step + half, part) if step > 0 else load(window, width * LANES)
        _exchange(window, width, old, new)
        for lane in range(LANES if step >= 0 else 0):
            centre = lane * part + step
            if centre < length:
                count = min(centre + half + 1, length) - max(centre - half, 0)
                for row in range(3):
                    quartiles[row, centre] = _quantile(window, lane, count, (row + 1) / 4)


@inlined
def _extreme(first: float, second: float, highest: bool) -> float:
    if math.isnan(first) or math.isnan(second):
        return math.nan
    return max(first, second) if highest else min(first, second)


@kernel
def subspaces(drr: Doubles1D, s12: Doubles1D, s22: Doubles1D) -> None:
    """The changes beside each change, and after it. `drr` has one more before and two after."""
    for k in range(len(s12)):
        change, before, after, second = drr[k + 1], drr[k], drr[k + 2], drr[k + 3]
        s12[k] = _extreme(before, after, change > 0.0) if abs(change) > 0.0 else 0.0
        s22[k] = _extreme(after, second, change < 0.0) if abs(change) >= 0.0 else 0.0


@inlined
def _is_ectopic(change: float, beside: float) -> bool:
    """Short, long, short in the changes of RR, or the reverse."""
    if change > 1.0:
        return beside < -C1 * change - C2
    return change < -1.0 and beside > -C1 * change + C2


@helper
def _long_or_short(
    k: int, rr: Array, median: Array, limit: Array, drr: Array, mrr: Array, s22: Array
) -> int:
    long, short = drr[k] > 1.0 and s22[k] < -1.0, drr[k] < -1.0 and s22[k] > 1.0
    if short and abs(rr[k] + rr[k + 1] - median[k]) < limit[k]:
        return EXTRA
    if long and abs(rr[k] / 2 - median[k]) < limit[k]:
        return MISSED
    return LONG_OR_SHORT if long or short or abs(mrr[k]) > 3.0 else SOUND


@kernel
def classify(
    rr: Doubles1D,
    median: Doubles1D,
    limit: Doubles1D,
    drr: Doubles1D,
    mrr: Doubles1D,
    s12: Doubles1D,
    s22: Doubles1D,
    kinds: Bytes1D,
) -> None:
    """Fill in the kind of each faulty interval. The series have the paper's names."""
    k = 0
    while k < len(rr) - 2:
        # A change is NaN where the intervals have no spread to measure it by.
        suspect = abs(drr[k]) > 1.0 or (drr[k] != drr[k] and abs(mrr[k]) > 3.0)
        if suspect and _is_ectopic(drr[k], s12[k]):
            kinds[k] = ECTOPIC
        elif suspect:
            kinds[k] = _long_or_short(k, rr, median, limit, drr, mrr, s22)
            if abs(drr[k + 1]) < abs(drr[k + 2]):
                k += 1
                kinds[k] = _long_or_short(k, rr, median, limit, drr, mrr, s22)
        k += 1
