"""Episodes of slow and fast rate, and pauses."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._data.beats import BeatData, spans_of
from .._data.spans import overlaps, samples_before
from .intervals import WINDOW, Flags, Intervals, runs
from .limits import Limits

Columns = dict[str, NDArray[Any]]

_CLEAR = 0.8  # a beat's quality


def find_pauses(intervals: Intervals, limits: Limits) -> Columns:
    """The valid intervals that last at least `pause_s`."""
    seconds = intervals.samples / intervals.rate
    long = np.flatnonzero(intervals.valid & (seconds >= limits.pause_s))
    return {"start_s": intervals.peaks[long] / intervals.rate, "duration_s": seconds[long]}


def find_discarded_pauses(beats: BeatData, limits: Limits) -> Columns:
    """Intervals as long as a pause between two clear beats, with noise or a flat line in them.

    Each may be an arrest, unless the user has called it noise. A beat is clear by its quality, or
    if valid intervals go on from it.
    """
    valid, seconds = np.pad(~np.isnan(beats.rr), 2), np.diff(beats.peaks) / beats.sampling_rate
    long = np.flatnonzero(~valid[2:-2] & (seconds >= limits.pause_s))
    opens, closes = valid[long] & valid[long + 1], valid[long + 3] & valid[long + 4]
    opens, closes = (
        opens | (beats.quality[long] > _CLEAR),
        closes | (beats.quality[long + 1] > _CLEAR),
    )
    opens &= ~overlaps(spans_of(beats.rhythms, "noise"), beats.peaks[long], beats.peaks[long + 1])
    # Time that was not recorded is no lost arrest, and flutter is told by itself.
    explained = beats.unusable[np.isin(beats.unusable_kinds, ("missing", "ventricular"))]
    lost = np.diff(samples_before(explained, beats.peaks[np.c_[long, long + 1]])).ravel()
    long = long[opens & closes & (lost < seconds[long] * beats.sampling_rate / 2)]
    return {"start_s": beats.peaks[long] / beats.sampling_rate, "duration_s": seconds[long]}


def find_episodes(intervals: Intervals, limits: Limits) -> Columns:
    """The stretches of bradycardia and of tachycardia, in order of time. No two overlap."""
    single = intervals.bpm(1, intervals.samples)
    slow, fast = single < limits.bradycardia_bpm, single > limits.tachycardia_bpm
    near_slow = _covered(intervals, intervals.window_bpm < limits.bradycardia_bpm)
    near_fast = _covered(intervals, intervals.window_bpm > limits.tachycardia_bpm)
    # Where windows of both kinds cover an interval, its own length decides.
    slow_runs = _trimmed_runs(near_slow & (slow | ~near_fast), slow)
    fast_runs = _trimmed_runs(near_fast & (fast | ~near_slow), fast)
    first, stop = np.concatenate([slow_runs, fast_runs]).T
    is_slow = np.arange(len(first)) < len(slow_runs)
    samples = intervals.peaks[stop] - intervals.peaks[first]
    bpm = intervals.bpm(stop - first, samples)
    beyond = np.where(is_slow, bpm < limits.bradycardia_bpm, bpm > limits.tachycardia_bpm)
    lasting = (stop - first >= WINDOW) & (samples / intervals.rate >= limits.episode_s)
    kept = np.flatnonzero(beyond & lasting)
    kept = kept[np.argsort(first[kept])]
    return {
        "start_s": intervals.peaks[first[kept]] / intervals.rate,
        "duration_s": samples[kept] / intervals.rate,
        "kind": np.where(is_slow[kept], "bradycardia", "tachycardia"),
        "mean_hr": bpm[kept],
    }


def _covered(intervals: Intervals, chosen: Flags) -> Flags:
    """Which intervals lie in one of the chosen windows."""
    covered = np.zeros(len(intervals.samples), bool)
    first = intervals.window_first[chosen]
    for offset in range(intervals.width):
        covered[first + offset] = True
    return covered


def _trimmed_runs(covered: Flags, beyond: Flags) -> NDArray[np.int64]:
    """Cut each run down to its first and last interval that is itself beyond the limit.

    A window reaches into the normal beats on either side, and would make an episode of one pause.
    """
    marks = np.flatnonzero(covered & beyond)
    low, high = np.searchsorted(marks, runs(covered)).T
    some = high > low
    return np.column_stack([marks[low[some]], marks[high[some] - 1] + 1])
