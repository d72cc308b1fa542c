"""The recording minute by minute, or hour by hour."""

import numpy as np

from .._data.beats import BeatData
from .._data.spans import samples_before
from .events import Columns
from .intervals import Floats, Intervals


def period_edges(duration_s: float, period_s: float, time_of_day_s: float) -> Floats:
    """Seconds from the start: the two ends, and each time that the clock shows a whole period."""
    inner = np.arange(period_s - time_of_day_s % period_s, duration_s, period_s)
    # Rounding in a fractional sampling rate must not leave a period without a sample.
    inner = inner[inner < duration_s - 1e-6]
    return np.concatenate([[0.0], inner, [duration_s]]) if duration_s else np.zeros(1)


def tabulate(beats: BeatData, intervals: Intervals, pauses: Columns, edges_s: Floats) -> Columns:
    """One row for each period between two edges."""
    edges = edges_s * beats.sampling_rate
    mean = _mean_bpm(intervals, edges)
    lowest, highest = _extremes(intervals, edges)
    unusable = np.diff(samples_before(beats.unusable, edges)) / np.diff(edges)
    return {
        "start_s": edges_s[:-1],
        "duration_s": np.diff(edges_s),
        "usable_fraction": np.round(1 - unusable, 9).clip(0, 1),
        "beats": np.diff(np.searchsorted(intervals.peaks, edges - 1e-3)),
        "mean_hr": mean,
        "min_hr": np.fmin(lowest, mean),
        "max_hr": np.fmax(highest, mean),
        "pauses": np.diff(np.searchsorted(pauses["start_s"], edges_s)),
    }


def _mean_bpm(intervals: Intervals, edges: Floats) -> Floats:
    """An interval across an edge is shared, so that a minute inside a long pause is slow."""
    if len(intervals.samples) == 0:
        return np.full(len(edges) - 1, np.nan)
    count, samples = (
        np.diff(np.interp(edges, intervals.peaks, np.concatenate([[0], np.cumsum(amounts)])))
        for amounts in (intervals.valid, intervals.samples * intervals.valid)
    )
    # Less than a sample is rounding, and so is the last digit of a rate exactly on a limit.
    bpm: Floats = intervals.bpm(count, np.where(samples >= 0.5, samples, 0)).round(6)
    return bpm


def _extremes(intervals: Intervals, edges: Floats) -> Floats:
    """The lowest and the highest rate among the windows whose middle lies in each period."""
    bounds = np.searchsorted(intervals.window_middle, edges)
    filled = np.diff(bounds) > 0
    result = np.full((2, len(filled)), np.nan)
    result[0, filled] = np.minimum.reduceat(intervals.window_bpm, bounds[:-1][filled])
    result[1, filled] = np.maximum.reduceat(intervals.sure_bpm, bounds[:-1][filled])
    return result
