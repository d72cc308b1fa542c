"""The rhythm of a recording, put together."""

import math
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from .._data.beats import BeatData
from .events import Columns, find_episodes, find_pauses
from .intervals import Intervals
from .limits import Label, Limits
from .periods import period_edges, tabulate

Table = NDArray[np.void]


@dataclass(frozen=True, eq=False)
class Rhythm:
    """Heart rate, episodes and pauses. Rates are in bpm, and NaN where no interval gives one.

    The four tables are structured arrays, which `pandas.DataFrame` takes as they are. Each starts
    with the columns `start_time` (clock time; NaT if unknown), `start_s` and `duration_s`.

    Attributes:
        label: "bradycardia", "normal" or "tachycardia" by the mean rate; None without one.
        mean_hr: The number of RR intervals over their total time.
        min_hr, max_hr: The lowest and highest rate over eight intervals in a row.
        min_hr_at_s, max_hr_at_s: The middle of those intervals, in seconds from the start.
        usable_fraction: The share of the recording outside the unusable spans, from 0 to 1.
        limits: `bradycardia_bpm`, `tachycardia_bpm`, `pause_s` and `episode_s`, as applied.
        episodes: Also `kind` and `mean_hr`.
        pauses: Each starts at the beat before it.
        minutes, hours: Also `usable_fraction`, `beats`, `mean_hr`, `min_hr`, `max_hr`, `pauses`.
    """

    label: Label | None
    mean_hr: float
    min_hr: float
    max_hr: float
    min_hr_at_s: float
    max_hr_at_s: float
    usable_fraction: float
    limits: Limits
    episodes: Table = field(repr=False)
    pauses: Table = field(repr=False)
    minutes: Table = field(repr=False)
    hours: Table = field(repr=False)


def describe(beats: BeatData, limits: Limits, start_time: datetime | None) -> Rhythm:
    """Work out the rhythm of the beats."""
    if start_time is not None and not isinstance(start_time, datetime):
        raise TypeError(f"start_time must be a datetime.datetime or None, got {start_time!r}")
    clock = clock_of(start_time)
    time_of_day_s = (clock - clock.astype("M8[D]")) / np.timedelta64(1, "s") if start_time else 0
    intervals = Intervals(beats)
    pauses = find_pauses(intervals, limits)
    duration_s = beats.length / beats.sampling_rate
    minutes, hours = (
        tabulate(beats, intervals, pauses, period_edges(duration_s, period_s, float(time_of_day_s)))
        for period_s in (60, 3600)
    )
    mean = intervals.mean_bpm
    unusable = int(np.diff(beats.unusable).sum())
    (lowest, lowest_at_s), (highest, highest_at_s) = _extreme_windows(intervals)
    return Rhythm(
        label=limits.classify(mean),
        mean_hr=mean,
        # The outer intervals are in fewer windows, so on a short strip the mean can lie outside.
        min_hr=min(lowest, mean),
        max_hr=max(highest, mean),
        min_hr_at_s=lowest_at_s,
        max_hr_at_s=highest_at_s,
        usable_fraction=1 - unusable / beats.length if beats.length else 0,
        limits=limits,
        episodes=as_table(find_episodes(intervals, limits), clock),
        pauses=as_table(pauses, clock),
        minutes=as_table(minutes, clock),
        hours=as_table(hours, clock),
    )


def _extreme_windows(intervals: Intervals) -> list[tuple[float, float]]:
    """The rate and time of the slowest window, and of the fastest."""
    bpm = intervals.window_bpm
    if len(bpm) == 0:
        return [(math.nan, math.nan)] * 2
    return [
        (float(bpm[index]), float(intervals.window_middle[index] / intervals.rate))
        for index in (bpm.argmin(), intervals.sure_bpm.argmax())
    ]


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
