"""The recording by the clock: minute by minute, or hour by hour."""

from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from .._data.beats import BeatData
from .._data.spans import samples_before
from .events import Columns
from .intervals import Floats, Intervals

Table = NDArray[np.void]


def clock_of(start_time: datetime | None) -> np.datetime64:
    """The local time of the first sample; NaT if it is unknown."""
    return np.datetime64(start_time.replace(tzinfo=None) if start_time else "NaT", "us")


def as_table(columns: Columns, clock: np.datetime64) -> Table:
    """A structured array, with the clock time of each `start_s` as its first column."""
    elapsed = np.rint(columns["start_s"] * 1e6).astype("m8[us]")
    columns = {"start_time": clock + elapsed, **columns}
    table = np.empty(len(elapsed), [(name, values.dtype) for name, values in columns.items()])
    for name, values in columns.items():
        table[name] = values
    return table


def spans_s(table: Table) -> Floats:
    """The start and stop of each row."""
    return np.column_stack([table["start_s"], table["start_s"] + table["duration_s"]])


def time_of_day_s(clock: np.datetime64) -> float:
    """Since midnight; 0 if the time is unknown."""
    since = clock - clock.astype("M8[D]")
    return 0.0 if np.isnat(clock) else float(since / np.timedelta64(1, "s"))


def period_edges(duration_s: float, period_s: float, since_s: float) -> Floats:
    """Seconds from the start: the two ends, and each time that the clock shows a whole period."""
    inner = np.arange(period_s - since_s % period_s, duration_s, period_s)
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
        "beats": np.diff(np.searchsorted(beats.peaks[beats.usable], edges - 1e-3)),
        "mean_hr": mean,
        "min_hr": np.fmin(lowest, mean),
        "max_hr": np.fmax(highest, mean),
        "pauses": np.diff(np.searchsorted(pauses["start_s"], edges_s)),
    }


def _mean_bpm(intervals: Intervals, edges: Floats) -> Floats:
    """An interval across an edge is shared, so that a minute inside a long pause is slow."""
    if len(intervals.samples) == 0:
        return np.full(len(edges) - 1, np.nan)
    # Only the beats round the edges are needed, and `interp` would convert all.
    at = np.unique(np.searchsorted(intervals.peaks, edges)[:, None] - [1, 0]).clip(
        0, len(intervals.samples)
    )
    count, samples = (
        np.diff(np.interp(edges, intervals.peaks[at], totals[at]))
        for totals in intervals.running_totals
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
