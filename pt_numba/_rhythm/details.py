"""What a `Rhythm` works out only when it is asked: fibrillation, ectopy and HRV."""

import math
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np

from .._data.beats import BeatData
from .._data.classes import SHORTEST_RUN
from .._data.spans import Spans
from .._wording import counted, percent
from .block import halvings
from .conclusions import Concluded
from .ectopy import Figures, ectopy, find_salvos
from .events import Columns
from .fibrillation.episodes import burden, find_fibrillation
from .fibrillation.verdict import readable
from .findings import find_findings
from .intervals import Flags, Floats, Intervals
from .limits import Limits, Night
from .pacing import seems_paced
from .periods import Table, as_table, period_edges, time_of_day_s
from .spectrum import BANDS
from .variability import Variability

_PUBLIC = ("fibrillation", "af_fraction", "ectopy", "hrv", "windows", "hourly", "findings")
_BY_DAY_AND_NIGHT = (
    "mean_nn_ms",
    "sdnn_ms",
    "rmssd_ms",
    "pnn50_percent",
    "lf_ms2",
    "hf_ms2",
    "lf_hf",
)
_FEWEST = 50  # NN intervals: about a minute, the shortest time that HRV is taken over
_LEAST_SHARE = 0.8  # of all intervals, as HRV studies commonly demand
_MUCH_AF = 0.1  # of the time


def window_edges_s(beats: BeatData) -> Floats:
    """Of the rows of `windows`."""
    return period_edges(beats.length / beats.sampling_rate, BANDS[beats.preset].window_s, 0)


class Details:
    """`Rhythm` describes the figures and tables. A pickle holds those, and not the beats."""

    def __init__(
        self,
        beats: Concluded,
        limits: Limits,
        clock: np.datetime64,
        night: Night,
        waves: Columns,
        intervals: Intervals,
    ) -> None:
        """`waves` are further columns for the windows, which needed the signal."""
        self._beats, self._limits, self._clock, self.night = beats, limits, clock, night
        self._labelled, self._waves, self.intervals = beats.labelled, waves, intervals
        self._duration_s = beats.length / beats.sampling_rate

    def __reduce__(self) -> tuple[Any, ...]:
        return SimpleNamespace, (), {name: getattr(self, name) for name in _PUBLIC}

    @cached_property
    def nn(self) -> Floats:
        return self._beats.nn(self._limits.pause_s)

    @cached_property
    def _episodes(self) -> tuple[Spans, Columns]:
        return find_fibrillation(self._beats, self.intervals, self._beats.in_af)

    @cached_property
    def _judged(self) -> bool:
        return len(readable(self._beats)) > 0 or len(self._beats.rhythms) > 0

    @cached_property
    def _variability(self) -> Variability:
        bands = BANDS[self._beats.preset]
        return Variability(self._beats.times[1:], self.nn, window_edges_s(self._beats), bands)

    def _burden(self, edges_s: Floats) -> Floats:
        shares = burden(self._beats, self._episodes[0], edges_s * self._beats.sampling_rate)
        return shares if self._judged else np.full(len(shares), np.nan)

    def _table(self, edges_s: Floats, columns: Columns) -> Table:
        times = {"start_s": edges_s[:-1], "duration_s": np.diff(edges_s)}
        return as_table(times | {"af_fraction": self._burden(edges_s)} | columns, self._clock)

    @cached_property
    def fibrillation(self) -> Table:
        return as_table(self._episodes[1], self._clock)

    @cached_property
    def findings(self) -> Table:
        columns = find_findings(self._beats, self.intervals, self._limits, self._episodes[0])
        return as_table(columns, self._clock)

    @cached_property
    def af_fraction(self) -> float:
        return float(self._burden(np.array([0, self._duration_s]))[0])

    @cached_property
    def ectopy(self) -> Figures:
        figures = ectopy(self._beats, self.intervals, self.nn)
        return figures if self._labelled else dict.fromkeys(figures, math.nan)

    def runs(self, label: str) -> Table:
        """Those of V or of S beats."""
        beats = self._beats
        in_run = beats.in_ventricular_run if label == "V" else beats.counted == label
        salvos = as_table(find_salvos(self.intervals, in_run), self._clock)
        return salvos[salvos["beats"] >= SHORTEST_RUN]

    @cached_property
    def hrv(self) -> Figures:
        figures = self._variability.whole()
        caution = "; ".join(self._cautions(figures["nn_intervals"], figures["nn_fraction"]))
        return figures | self._day_and_night() | {"hrv_caution": caution or None}

    @cached_property
    def windows(self) -> Table:
        return self._table(window_edges_s(self._beats), self._variability.windows | self._waves)

    @cached_property
    def hourly(self) -> Table:
        edges_s = period_edges(self._duration_s, 3600, time_of_day_s(self._clock))
        count, edges = len(edges_s) - 1, edges_s * self._beats.sampling_rate - 1e-3
        counts = {
            f"{x.lower()}_beats": np.diff(
                np.searchsorted(self._beats.peaks[self._beats.counted == x], edges)
            )
            for x in "VSQ"
        }
        if not self._labelled:
            counts = {name: np.full(count, np.nan) for name in counts}
        return self._table(
            edges_s, counts | self._variability.between(edges_s, np.arange(count), count)
        )

    @property
    def nights(self) -> tuple[Floats, Flags]:
        """The edges between day and night, in seconds, and which of the periods are nights."""
        since_s, (dusk_s, dawn_s) = time_of_day_s(self._clock), 3600 * np.array(self.night)
        dusks, dawns = (
            period_edges(self._duration_s, 86_400, since_s - s) for s in (dusk_s, dawn_s)
        )
        edges_s = np.union1d(dusks, dawns)
        middles_s = since_s + (edges_s[:-1] + edges_s[1:]) / 2
        return edges_s, (middles_s - dusk_s) % 86_400 < (dawn_s - dusk_s) % 86_400

    def _day_and_night(self) -> Figures:
        edges_s, is_night = self.nights
        columns = self._variability.between(edges_s, is_night.astype(np.intp), 2)
        return {
            f"{part}_{name}": math.nan if np.isnat(self._clock) else float(columns[name][number])
            for number, part in enumerate(("day", "night"))
            for name in _BY_DAY_AND_NIGHT
        }

    def _cautions(self, count: int, share: float) -> list[str]:
        cautions = {
            "the beats have no labels, so ectopic ones count as normal: review them first": (
                not self._labelled
            ),
            f"{counted(count, 'NN interval')}: too few for HRV": count < _FEWEST,
            f"only {percent(share)} of the intervals are NN: too few to trust HRV": (
                count >= _FEWEST and share < _LEAST_SHARE
            ),
            f"atrial fibrillation takes {percent(self.af_fraction)} of the time, and is left out": (
                self.af_fraction >= _MUCH_AF
            ),
            "a pacemaker seems to drive the heart, and HRV then means nothing: look at the ECG": (
                seems_paced(self._beats) and self._beats.in_block.mean() < _MUCH_AF
            ),
            "the rate halves or doubles abruptly, as in a block whose P waves cannot be seen": (
                halvings(self.nn) > 0
            ),
        }
        return [text for text, applies in cautions.items() if applies]
