"""Ventricular beats in a row."""

import numpy as np

from .._data.classes import Labels
from .events import Columns
from .intervals import Intervals, runs

SHORTEST_RUN = 3  # two are a couplet


def find_salvos(intervals: Intervals, labels: Labels) -> Columns:
    """Two or more V beats in a row, from the first to the last. Unusable time ends one."""
    ventricular = labels == "V"
    first, last = runs(ventricular[:-1] & ventricular[1:] & intervals.valid).T
    samples = intervals.peaks[last] - intervals.peaks[first]
    return {
        "start_s": intervals.peaks[first] / intervals.rate,
        "duration_s": samples / intervals.rate,
        "beats": last - first + 1,
        "mean_hr": np.asarray(intervals.bpm(last - first, samples)),
    }
