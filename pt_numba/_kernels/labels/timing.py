"""A beat's interval beside the patient's own rhythm."""

from ..._data.arrays import Array, Record
from ..._jit import helper, inlined
from .state import RECENT

TIMING_FEATURES = 16
_RESTING_RR = 0.8
_LONGEST_RR = 3.0  # a longer interval is a pause or a gap, and says nothing of the rhythm
_BREATHING = 0.1  # what an interval may add to a running median


@inlined
def relative_change(value: float, other: float) -> float:
    """Two positive numbers' difference over their mean: like the log of their ratio, within 2."""
    return 2.0 * (value - other) / (value + other)


@inlined
def softsign(value: float, scale: float) -> float:
    """Within 1, and finest round zero."""
    return value / (abs(value) + scale)


@inlined
def running_mean(mean: float, value: float, weight: float, count: float) -> float:
    """A running mean, which is a plain one at first."""
    return mean + max(weight, 1.0 / count) * (value - mean)


@inlined
def _running_median(median: float, rr: float, weight: float, count: float) -> float:
    limit = max(_BREATHING, 2.0 / count) * median
    return running_mean(median, min(max(rr, median - limit), median + limit), weight, count)


@inlined
def is_interval(rr: float) -> bool:
    """Whether two beats this far apart are likely to be neighbours."""
    return rr < _LONGEST_RR


@helper
def _update_rhythm(rr: float, rhythm: Record) -> None:
    rhythm.count += 1.0
    count, change, nearest = rhythm.count, abs(relative_change(rr, rhythm.recent[0])), 2.0
    for k in range(RECENT - 1, -1, -1):
        nearest = min(nearest, abs(rr - rhythm.recent[k]) / rr)
        rhythm.recent[k] = rhythm.recent[k - 1] if k else rr
    rhythm.mean = running_mean(rhythm.mean, rr, 1 / 12, count)
    rhythm.sinus = _running_median(rhythm.sinus, rr, 1 / 4, count)
    rhythm.lasting = _running_median(rhythm.lasting, rr, 1 / 48, count)
    rhythm.variability = running_mean(rhythm.variability, softsign(change, 0.08), 1 / 12, count)
    rhythm.lasting_variability = running_mean(
        rhythm.lasting_variability, softsign(change, 0.08), 1 / 96, count
    )
    rhythm.irregularity = running_mean(rhythm.irregularity, softsign(nearest, 0.04), 1 / 32, count)


@helper
def timing_features(rr: float, rhythm: Record, features: Array) -> None:
    """Fill in the first `TIMING_FEATURES`, and move the rhythm on."""
    features[0], features[1] = rhythm.variability, rhythm.lasting_variability
    features[2], features[3] = rhythm.irregularity, softsign(rhythm.count, 16.0)
    if not is_interval(rr):
        return
    if rhythm.count == 0.0:
        rhythm.mean = rhythm.sinus = rhythm.lasting = rr
        for k in range(RECENT):
            rhythm.recent[k] = rr
    step, early = relative_change(rr, rhythm.recent[0]), relative_change(rr, rhythm.sinus)
    features[4], features[5], features[6] = 1.0, step, softsign(step, 0.08)
    features[7], features[8] = early, softsign(early, 0.08)
    features[9] = softsign(relative_change(rr, rhythm.lasting), 0.3)
    features[10] = softsign(relative_change(rr, rhythm.mean), 0.2)
    features[11] = softsign(relative_change(rr, rhythm.recent[1]), 0.08)
    # After a ventricular beat the sinus node keeps its time. An atrial one resets it.
    features[12] = softsign(relative_change(rr + rhythm.recent[0], 2.0 * rhythm.sinus), 0.08)
    features[13] = softsign(step, 0.01 + 0.5 * rhythm.lasting_variability)
    features[14], features[15] = (
        relative_change(rr, _RESTING_RR),
        relative_change(rhythm.lasting, _RESTING_RR),
    )
    _update_rhythm(rr, rhythm)
