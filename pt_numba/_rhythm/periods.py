"""Tables with a row for each stretch of the recording, such as its minutes or hours."""

from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from .._data.arrays import Array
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
    with np.errstate(invalid="ignore"):  # an epoch without an onset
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


def period_spans(duration_s: float, period_s: float, since_s: float) -> Floats:
    """The start and stop of each of those periods."""
    return between(period_edges(duration_s, period_s, since_s))


def between(edges: Floats) -> Floats:
    return np.column_stack([edges[:-1], edges[1:]])


def reduced(how: np.ufunc, values: Array, rows: Array, empty: float) -> Floats:
    """The sum or an extreme of the values in each half-open range of rows. These may overlap."""
    result, order = np.full(len(rows), empty, float), np.argsort(rows[:, 0], kind="stable")
    order = order[rows[order, 1] > rows[order, 0]]
    if len(order):
        # `reduceat` takes no index beyond the values, so each range's last is added by itself.
        firsts, lasts = rows[order, 0], rows[order, 1] - 1
        others = how.reduceat(values[: lasts.max() + 1], np.c_[firsts, lasts].ravel(), dtype=float)
        result[order] = np.where(lasts > firsts, how(others[::2], values[lasts]), values[lasts])
    return result


def count_in(samples: Array, spans: Floats) -> Array:
    """How many of some rising samples lie in each span."""
    return np.diff(np.searchsorted(samples, spans - 1e-3))[:, 0]


def tabulate(beats: BeatData, intervals: Intervals, pauses_s: Floats, spans_s: Floats) -> Columns:
    """The rates of some stretches inside the recording. `pauses_s` are the pauses' starts."""
    spans = spans_s * beats.sampling_rate
    mean, lengths = _mean_bpm(intervals, spans), np.diff(spans)[:, 0]
    unusable = np.diff(samples_before(beats.unusable, spans))[:, 0]
    windows = np.searchsorted(intervals.window_middle, spans)
    return {
        "start_s": spans_s[:, 0],
        "duration_s": np.diff(spans_s)[:, 0],
        "usable_fraction": np.round(1 - unusable / np.maximum(lengths, 1e-9), 9).clip(0, 1),
        "beats": count_in(beats.peaks[beats.usable], spans),
        "mean_hr": mean,
        # Among the windows whose middle lies in the stretch.
        "min_hr": np.fmin(reduced(np.minimum, intervals.window_bpm, windows, np.nan), mean),
        "max_hr": np.fmax(reduced(np.maximum, intervals.sure_bpm, windows, np.nan), mean),
        "pauses": np.diff(np.searchsorted(pauses_s, spans_s))[:, 0],
    }


def _mean_bpm(intervals: Intervals, spans: Floats) -> Floats:
    """An interval across an edge is shared, so that a minute inside a long pause is slow."""
    if len(intervals.samples) == 0 or len(spans) == 0:
        return np.full(len(spans), np.nan)
    # Only the beats round the edges are needed, and `interp` would convert all.
    at: Array = np.unique(np.searchsorted(intervals.peaks, spans)[..., None] - [1, 0])
    at = at.clip(0, len(intervals.samples))
    count, samples = (
        np.diff(np.interp(spans, intervals.peaks[at], totals[at]))[:, 0]
        for totals in intervals.running_totals
    )
    # Less than a sample is rounding, and so is the last digit of a rate exactly on a limit.
    bpm: Floats = intervals.bpm(count, np.where(samples >= 0.5, samples, 0)).round(6)
    return bpm
