"""A beat's interval beside the patient's own rhythm."""

from ..._data.arrays import Array, Record
from ..._jit import helper, inlined
from .state import RECENT

TIMING_FEATURES = 16
_RESTING_RR = 0.8
_LONGEST_RR = 3.0  # a longer interval is a pause or a gap, and says nothing of the rhythm
_BREATHING = 0.1  # what an interval may add to a running median


@inlined
def contrast(value: float, other: float) -> float:
    """Two positive numbers' difference over their mean: like the log of their ratio, within 2."""
    return 2.0 * (value - other) / (value + other)


@inlined
def squashed(value: float, scale: float) -> float:
    """Within 1, and finest round zero."""
    return value / (abs(value) + scale)


@inlined
def follow(mean: float, value: float, weight: float, count: float) -> float:
    """A running mean, which is a plain one at first."""
    return mean + max(weight, 1.0 / count) * (value - mean)


@inlined
def _follow_median(median: float, rr: float, weight: float, count: float) -> float:
    limit = max(_BREATHING, 2.0 / count) * median
    return follow(median, min(max(rr, median - limit), median + limit), weight, count)


@inlined
def is_interval(rr: float) -> bool:
    """Whether two beats this far apart are likely to be neighbours."""
    return rr < _LONGEST_RR


@helper
def _follow_rhythm(rr: float, rhythm: Record) -> None:
    rhythm.count += 1.0
    count, change, nearest = rhythm.count, abs(contrast(rr, rhythm.recent[0])), 2.0
    for k in range(RECENT - 1, -1, -1):
        nearest = min(nearest, abs(rr - rhythm.recent[k]) / rr)
        rhythm.recent[k] = rhythm.recent[k - 1] if k else rr
    rhythm.mean = follow(rhythm.mean, rr, 1 / 12, count)
    rhythm.sinus = _follow_median(rhythm.sinus, rr, 1 / 4, count)
    rhythm.lasting = _follow_median(rhythm.lasting, rr, 1 / 48, count)
    rhythm.unrest = follow(rhythm.unrest, squashed(change, 0.08), 1 / 12, count)
    rhythm.lasting_unrest = follow(rhythm.lasting_unrest, squashed(change, 0.08), 1 / 96, count)
    rhythm.disorder = follow(rhythm.disorder, squashed(nearest, 0.04), 1 / 32, count)


@helper
def describe_timing(rr: float, rhythm: Record, features: Array) -> None:
    """Fill in the first `TIMING_FEATURES`, and move the rhythm on."""
    features[0], features[1] = rhythm.unrest, rhythm.lasting_unrest
    features[2], features[3] = rhythm.disorder, squashed(rhythm.count, 16.0)
    if not is_interval(rr):
        return
    if rhythm.count == 0.0:
        rhythm.mean = rhythm.sinus = rhythm.lasting = rr
        for k in range(RECENT):
            rhythm.recent[k] = rr
    step, early = contrast(rr, rhythm.recent[0]), contrast(rr, rhythm.sinus)
    features[4], features[5], features[6] = 1.0, step, squashed(step, 0.08)
    features[7], features[8] = early, squashed(early, 0.08)
    features[9] = squashed(contrast(rr, rhythm.lasting), 0.3)
    features[10] = squashed(contrast(rr, rhythm.mean), 0.2)
    features[11] = squashed(contrast(rr, rhythm.recent[1]), 0.08)
    # After a ventricular beat the sinus node keeps its time. An atrial one resets it.
    features[12] = squashed(contrast(rr + rhythm.recent[0], 2.0 * rhythm.sinus), 0.08)
    features[13] = squashed(step, 0.01 + 0.5 * rhythm.lasting_unrest)
    features[14], features[15] = contrast(rr, _RESTING_RR), contrast(rhythm.lasting, _RESTING_RR)
    _follow_rhythm(rr, rhythm)
