"""The rhythm of a recording, put together."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, InitVar, dataclass, field
from datetime import datetime
from typing import Any

import numpy as np

from .._data.table import BeatTable
from .conclusions import Concluded
from .details import Details
from .events import Columns, find_episodes, find_pauses
from .intervals import Intervals
from .limits import NIGHT, Label, Limits, Night
from .periods import Table, as_table, clock_of, period_spans, tabulate, time_of_day_s


@dataclass(frozen=True, eq=False)
class Rhythm:
    """Heart rate, episodes and pauses, and on first use atrial fibrillation, ectopy and HRV.

    Rates are in bpm, and a figure that cannot be worked out is NaN.
    The tables are structured arrays, which `pandas.DataFrame` takes as they are. Each starts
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
    _: KW_ONLY
    _details: InitVar[Any] = None  # no field, so that `dataclasses.asdict` gives those above

    def __post_init__(self, details: Details | None) -> None:
        vars(self).update(_details=details)

    @property
    def _known(self) -> Details:
        """One that was built or pickled with the fields alone knows as much as one of no beats."""
        details: Details | None = vars(self).get("_details")
        if details:
            return details
        none = np.empty((0, 2), np.int64)
        beats = Concluded(BeatTable.of(none[:, 0]), none, np.empty(0, str), 1, 0, "human")
        return Details(beats, self.limits, clock_of(None), NIGHT, {}, Intervals(beats))

    def _kept(self, name: str) -> Any:
        if not hasattr(self._known, name):
            raise AttributeError(
                f"this Rhythm was pickled before {name} existed: call rhythm() again"
            )
        return getattr(self._known, name)

    @property
    def fibrillation(self) -> Table:
        """Every episode of atrial fibrillation (AF), with its `mean_hr`."""
        return self._known.fibrillation

    @property
    def findings(self) -> Table:
        """Everything that a reader must check, with its `kind`, `beats`, `mean_hr` and `status`."""
        findings: Table = self._kept("findings")
        return findings

    @property
    def af_fraction(self) -> float:
        """AF's share of the usable time, from 0 to 1. NaN for an animal, or under 5 intervals."""
        return self._known.af_fraction

    @property
    def ectopy(self) -> Mapping[str, Any]:
        """Counts, shares, runs and patterns of V and S beats, and the sinus rate's extremes."""
        return self._known.ectopy

    @property
    def hrv(self) -> Mapping[str, Any]:
        """Heart rate variability outside AF. Read `hrv_caution` before the figures."""
        return self._known.hrv

    @property
    def windows(self) -> Table:
        """`af_fraction` and HRV for each five minutes from the start, or the preset's window."""
        return self._known.windows

    @property
    def hourly(self) -> Table:
        """For each row of `hours`, the same, and `v_beats`, `s_beats` and `q_beats`."""
        return self._known.hourly

    @property
    def daily(self) -> Table:
        """The columns of `epochs` for each day, from midnight to midnight if the clock is known."""
        daily: Table = self._kept("daily")
        return daily

    def epochs(self, epochs: Any) -> Table:
        """The rates, ectopy, AF and HRV of stretches of your own.

        Parameters
        ----------
        epochs : float or table
            A length in seconds, for stretches that follow one another from the start. Or a table
            with the columns `onset` and `duration` in seconds, as in BIDS: a data frame, a dict of
            columns, a structured array or MNE's annotations. Its stretches may overlap, and
            onsets may be datetimes if the start time is known.

        Returns
        -------
        numpy.ndarray
            A row for each stretch, in the order given, with the table's other columns and those
            of `hours` and `hourly`. `left_out` says why a row lacks figures.
        """
        if not isinstance(details := self._known, Details):
            if not hasattr(details, "made_from"):
                raise ValueError("this Rhythm was pickled without its beats: call rhythm() again")
            details = Details.unpickled(details.made_from)
        return details.epochs(epochs)


def make_rhythm(
    beats: Concluded,
    limits: Limits,
    start_time: datetime | None,
    night: Night = NIGHT,
    waves: Columns | None = None,
) -> Rhythm:
    """Work out the rhythm of the beats. `waves` are each window's PR, QRS and QT."""
    if start_time is not None and not isinstance(start_time, datetime):
        raise TypeError(f"start_time must be a datetime.datetime or None, got {start_time!r}")
    clock = clock_of(start_time)
    intervals = Intervals(beats)
    pauses = find_pauses(intervals, limits)
    duration_s = beats.length / beats.sampling_rate
    minutes, hours = (
        tabulate(
            beats,
            intervals,
            pauses["start_s"],
            period_spans(duration_s, period_s, time_of_day_s(clock)),
        )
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
        _details=Details(beats, limits, clock, night, waves or {}, intervals),
    )


def _extreme_windows(intervals: Intervals) -> list[tuple[float, float]]:
    """The rate and time of the slowest window, and of the fastest."""
    bpm = intervals.window_bpm
    if len(bpm) == 0:
        return [(math.nan, math.nan)] * 2
    middles = intervals.window_middle
    return [
        (float(bpm[index]), float(middles[index] / intervals.rate))
        for index in (bpm.argmin(), intervals.sure_bpm.argmax())
    ]
