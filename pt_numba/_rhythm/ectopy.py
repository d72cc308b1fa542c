"""Ectopic beats: in a row, and by the period."""

import numpy as np
from numpy.typing import NDArray

from .._data.beats import BeatData
from .events import Columns
from .intervals import Intervals, runs

SHORTEST_RUN = 3  # two are a couplet


def count_by_period(beats: BeatData, label: str, counts: NDArray[np.int64]) -> NDArray[np.int64]:
    """The beats with a label in each of the periods that hold so many beats in all."""
    periods = np.repeat(np.arange(len(counts)), counts)
    return np.bincount(periods[np.asarray(beats.labels) == label], minlength=len(counts))


def find_salvos(beats: BeatData) -> Columns:
    """Two or more V beats in a row, from the first to the last. Unusable time ends one."""
    intervals, ventricular = Intervals(beats), np.asarray(beats.labels) == "V"
    first, last = runs(ventricular[:-1] & ventricular[1:] & intervals.valid).T
    samples = intervals.peaks[last] - intervals.peaks[first]
    return {
        "start_s": intervals.peaks[first] / intervals.rate,
        "duration_s": samples / intervals.rate,
        "beats": last - first + 1,
        "mean_hr": np.asarray(intervals.bpm(last - first, samples)),
    }
