"""Which beats lie in atrial fibrillation."""

import numpy as np

from ..._data.arrays import Array
from ..._data.beats import BeatData
from ..._data.options import HUMANS, PRESETS
from ..._data.spans import bridged, in_runs
from ..intervals import Flags, runs
from .episodes import CLINICAL_S
from .timing import timing_odds
from .waves import with_waves

_FEWEST = 5  # intervals to judge by: a strip of 10 s at 40 bpm
_SHORTEST = 8  # intervals in an episode, and between two
_LONGEST_S = 5.0  # a longer interval is a gap in the marks, or says nothing of the atria
# A recording offers many chances of a false episode, so the log-odds of one must add up to
# something, though a long one may be faint. A strip that is AF as a whole offers one chance.
_LEAST_EVIDENCE, _LEAST_MEAN, _AMPLE_EVIDENCE, _MOST_OF_IT = 10.0, 1.5, 300.0, 0.8
_ABRUPT = 0.08  # of an interval: the sinus node seldom changes by more from one beat to the next
_EVEN, _EVEN_INTERVALS = 0.04, 24  # the change of a regular interval, and how many in a row
# The network was shown far more hard cases without AF than a Holter holds. This is as low as
# keeps the positive predictivity on `ltafdb` over 98 %.
_LEAST_ODDS = -2.0


def readable(beats: BeatData) -> Array:
    """The intervals that AF is judged by. There are none in a recording that is not judged."""
    known = np.flatnonzero(beats.rr < _LONGEST_S)
    return known if beats.preset in HUMANS and len(known) >= _FEWEST else known[:0]


def timed(beats: BeatData, known: Array) -> tuple[Array, Array, Array]:
    """For each of those intervals: the log-odds, its length, and whether it ends in a V beat.

    S labels are not read, so that taking them away inside AF cannot change the verdict.
    """
    seconds = np.diff(beats.times)[known] / PRESETS[beats.preset].scale
    ventricular = beats.table.labels[known + 1] == "V"
    return timing_odds(seconds, ventricular), seconds, ventricular


def fibrillating(beats: BeatData) -> Flags:
    """Whether each beat lies in AF. After a review its P waves count too."""
    known, inside = readable(beats), np.zeros(len(beats.peaks), bool)
    ventricular = beats.table.labels == "V"
    # A ventricular rhythm says nothing of the atria.
    long_runs = runs(ventricular[:-1] & ventricular[1:])
    long_runs = long_runs[np.diff(long_runs)[:, 0] >= _SHORTEST]
    known = known[~in_runs(long_runs, len(inside))[known]]
    if len(known) >= _FEWEST:
        odds, seconds, ventricular = timed(beats, known)
        if beats.reviewed:
            odds = with_waves(odds, seconds, ventricular, beats.table, known + 1)
        else:
            odds = odds - _LEAST_ODDS
        odds[_regular(seconds)] = _LEAST_ODDS
        called = _lasting(odds, np.abs(np.diff(seconds, prepend=0)) > _ABRUPT * seconds)
        # What cannot be read is AF if the intervals on both sides of it are.
        for first, stop in runs(called).tolist():
            inside[known[first] : known[stop - 1] + 2] = True
    sustained = np.diff(beats.times[long_runs])[:, 0] >= CLINICAL_S
    return inside & ~in_runs(long_runs[sustained] + np.array([0, 1]), len(inside))


def _regular(seconds: Array) -> Flags:
    """Fibrillating atria do not drive the ventricles evenly for long, whatever else is seen."""
    even = runs(np.abs(np.diff(seconds)) < _EVEN * seconds[1:])
    return in_runs(even[np.diff(even)[:, 0] >= _EVEN_INTERVALS] + np.array([0, 1]), len(seconds))


def _lasting(odds: Array, abrupt: Flags) -> Flags:
    """Close the short breaks, trim the episodes, and drop the short and the doubtful ones.

    The odds blur over a few beats, but AF begins and ends with an abrupt change of interval.
    """
    count, lasting = len(odds), np.zeros(len(odds), bool)
    for first, stop in bridged(runs(odds > 0), _SHORTEST - 1).tolist():
        if first > 0:
            first += int(abrupt[first : first + _SHORTEST].argmax())
        if stop < count:
            stop -= int(abrupt[stop::-1][:_SHORTEST].argmax())
        if (length := stop - first) >= min(_SHORTEST, count):
            least = min(_LEAST_EVIDENCE + _LEAST_MEAN * length, _AMPLE_EVIDENCE)
            lasting[first:stop] = length >= _MOST_OF_IT * count or odds[first:stop].sum() >= least
    return lasting
