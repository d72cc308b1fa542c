"""The rhythm of a recording, put together."""

import math
from dataclasses import KW_ONLY, InitVar, dataclass, field
from datetime import datetime
from typing import Any, cast

import numpy as np

from .._data import display
from .._data.docstrings import listing_keys
from .._data.table import BeatTable
from .._wording import duration, percent
from .conclusions import Concluded
from .details import Details
from .events import Columns, find_episodes, find_pauses
from .intervals import Intervals
from .keys import Ectopy, EctopyKeys, Hrv, HrvKeys
from .limits import NIGHT, Label, Limits, Night
from .periods import Table, as_table, clock_of, period_spans, tabulate, time_of_day_s


@dataclass(frozen=True, eq=False, repr=False)
class Rhythm:
    """Heart rate, episodes and pauses, and on first use atrial fibrillation, ectopy and HRV.

    `Beats.rhythm` makes one. Rates are in bpm, and a figure that cannot be worked out is NaN.
    The tables are structured arrays, which `pandas.DataFrame` takes as they are. Each starts
    with the columns `start_time` (clock time; NaT if unknown), `start_s` and `duration_s`.

    Attributes
    ----------
    label : str or None
        "bradycardia", "normal" or "tachycardia" by the mean rate; None without one.
    mean_hr : float
        The number of RR intervals over their total time.
    min_hr, max_hr : float
        The lowest and highest rate over eight intervals in a row.
    min_hr_at_s, max_hr_at_s : float
        The middle of those intervals, in seconds from the start.
    usable_fraction : float
        The share of the recording outside the unusable spans, from 0 to 1.
    limits : tuple
        `bradycardia_bpm`, `tachycardia_bpm`, `pause_s` and `episode_s`, as applied.
    episodes : numpy.ndarray
        The slow and fast episodes, with their `kind` and `mean_hr`.
    pauses : numpy.ndarray
        Each starts at the beat before it.
    minutes, hours : numpy.ndarray
        Each has its `usable_fraction`, `beats`, `mean_hr`, `min_hr`, `max_hr` and `pauses`.

    Examples
    --------
    >>> import numpy as np
    >>> import pt_numba
    >>> peaks = np.cumsum([780, 800, 820, 800] * 100)
    >>> beats = pt_numba.Beats(peaks, [], 1000, length=321_000, labels=["N"] * 400)
    >>> rhythm = beats.rhythm()
    >>> rhythm
    Rhythm(mean_hr=75, min_hr=75, max_hr=75, usable_fraction=1, episodes=0, pauses=0)
    >>> len(rhythm.minutes), len(rhythm.findings), rhythm.af_fraction
    (6, 0, 0.0)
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
    @listing_keys("ectopy", EctopyKeys)
    def ectopy(self) -> Ectopy:
        """Counts, shares, runs and patterns of V and S beats, and the sinus rate's extremes.

        Returns
        -------
        Ectopy
            A dictionary. Without labels, every value is NaN.

        Examples
        --------
        >>> import pt_numba
        >>> peaks = [100, 900, 1700, 2200, 3300]
        >>> beats = pt_numba.Beats(peaks, [], sampling_rate=1000, length=4000, labels="NNNVN")
        >>> ectopy = beats.rhythm().ectopy
        >>> ectopy["v_beats"], ectopy["v_percent"]
        (1, 20.0)
        """
        return cast(Ectopy, self._known.ectopy)

    @property
    @listing_keys("hrv", HrvKeys)
    def hrv(self) -> Hrv:
        """Heart rate variability outside AF [1]_. Read `hrv_caution` before the figures.

        Returns
        -------
        Hrv
            A dictionary, with NaN for a figure that is unknown.

        References
        ----------
        .. [1] Task Force of the ESC and NASPE, "Heart rate variability: standards of measurement,
           physiological interpretation and clinical use", Circulation 93(5), 1043-1065, 1996.

        Examples
        --------
        >>> import numpy as np
        >>> import pt_numba
        >>> peaks = np.cumsum([780, 800, 820, 800] * 100)
        >>> beats = pt_numba.Beats(peaks, [], 1000, length=321_000, labels=["N"] * 400)
        >>> hrv = beats.rhythm().hrv
        >>> round(hrv["rmssd_ms"]), hrv["hrv_caution"]
        (20, None)
        """
        return cast(Hrv, self._known.hrv)

    @property
    def windows(self) -> Table:
        """`af_fraction` and HRV for each window: 5 min for adults and dogs, else 1 to 3 min."""
        return self._known.windows

    @property
    def hourly(self) -> Table:
        """The columns of `windows` for each hour, and `v_beats`, `s_beats` and `q_beats`."""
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

        Examples
        --------
        >>> import numpy as np
        >>> import pt_numba
        >>> peaks = np.cumsum([780, 800, 820, 800] * 100)
        >>> beats = pt_numba.Beats(peaks, [], 1000, length=321_000, labels=["N"] * 400)
        >>> events = {"onset": [0, 200], "duration": [180, 20], "task": ["rest", "startle"]}
        >>> beats.rhythm().epochs(events)[["task", "beats"]].tolist()
        [('rest', 225), ('startle', 24)]
        >>> beats.rhythm().epochs(150)["rmssd_ms"].round()
        array([20., 20., nan])
        """
        if not isinstance(details := self._known, Details):
            if not hasattr(details, "made_from"):
                raise ValueError("this Rhythm was pickled without its beats: call rhythm() again")
            details = Details.unpickled(details.made_from)
        return details.epochs(epochs)

    def __repr__(self) -> str:
        figures = ("mean_hr", "min_hr", "max_hr", "usable_fraction")
        values = {name: getattr(self, name) for name in figures}
        return display.as_line(
            "Rhythm", **values, episodes=len(self.episodes), pauses=len(self.pauses)
        )

    def _repr_html_(self) -> str:
        length = duration(float(self.hours["duration_s"].sum()))
        return display.as_html("Rhythm", {"Recording": length} | self._overview())

    def _overview(self) -> dict[str, str]:
        """HRV is not among these rows, since showing an object must not take long."""
        rows = {
            "Usable": percent(self.usable_fraction),
            "Heart rate": display.rate_words(self.mean_hr, self.min_hr, self.max_hr),
        }
        # An older pickle has no findings, which must not read as if there were none.
        findings = getattr(vars(self).get("_details"), "findings", None)
        return rows if findings is None else rows | {"Findings": display.finding_words(findings)}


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
