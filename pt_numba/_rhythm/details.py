"""What a `Rhythm` works out only when it is asked: fibrillation, ectopy and HRV."""

import math
from functools import cached_property
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

from .._data.beats import BeatData
from .._data.classes import SHORTEST_RUN
from .._data.spans import Spans
from .cautions import general_cautions, joined, recording_cautions
from .conclusions import Concluded
from .ectopy import Figures, ectopy, find_salvos
from .epoch_table import epoch_columns
from .epochs import Epochs, as_epochs
from .events import Columns, find_pauses
from .fibrillation.episodes import burden, find_fibrillation
from .fibrillation.verdict import readable
from .findings import find_findings
from .intervals import Flags, Floats, Intervals
from .limits import Limits, Night
from .long_term import long_term_figures
from .periods import (
    Table,
    as_table,
    between,
    count_in,
    period_edges,
    period_spans,
    tabulate,
    time_of_day_s,
)
from .spectrum import BANDS
from .variability import TIE_S, Variability

_PUBLIC = ("fibrillation", "af_fraction", "ectopy", "hrv", "windows", "hourly", "findings", "daily")
_BY_DAY_AND_NIGHT = (
    "mean_nn_ms",
    "sdnn_ms",
    "rmssd_ms",
    "pnn50_percent",
    "lf_ms2",
    "hf_ms2",
    "lf_hf",
)


def window_edges_s(beats: BeatData) -> Floats:
    """Of the rows of `windows`."""
    return period_edges(beats.length / beats.sampling_rate, BANDS[beats.preset].window_s, 0)


class Details:
    """`Rhythm` describes the figures and tables. A pickle holds those, as they were."""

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
        made_from = self._beats.plain(), tuple(self._limits), self._clock, self.night
        state = {name: getattr(self, name) for name in _PUBLIC}
        return SimpleNamespace, (), state | {"made_from": made_from}

    @classmethod
    def unpickled(cls, made_from: tuple[Any, ...]) -> Self:
        """For epochs, which no pickle can hold ready."""
        plain, limits, clock, night = made_from
        beats = Concluded.from_plain(plain)
        return cls(beats, Limits(*limits), clock, night, {}, Intervals(beats))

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
        return Variability(self._beats.times[1:], self.nn, self._beats.preset)

    def _burden(self, spans_s: Floats) -> Floats:
        shares = burden(self._beats, self._episodes[0], spans_s * self._beats.sampling_rate)
        return shares if self._judged else np.full(len(shares), np.nan)

    def _ectopic_beats(self, spans_s: Floats) -> Columns:
        beats, spans = self._beats, spans_s * self._beats.sampling_rate
        counts = {
            f"{x.lower()}_beats": count_in(beats.peaks[beats.counted == x], spans) for x in "VSQ"
        }
        return counts if self._labelled else {name: np.full(len(spans), np.nan) for name in counts}

    def _table(self, spans_s: Floats, first: Columns, last: Columns) -> Table:
        """AF and HRV, between some other columns."""
        totals = self._variability.totals(spans_s)
        times = {"start_s": spans_s[:, 0], "duration_s": totals.duration_s}
        hrv = self._variability.figures(totals)
        # Columns that were added later stand at the end.
        later = {name: hrv.pop(name) for name in ("total_power_ms2", "pnnx_percent")}
        later["left_out"] = joined(self._variability.left_out(totals))
        columns = times | {"af_fraction": self._burden(spans_s)} | first | hrv | last | later
        return as_table(columns, self._clock)

    def epochs(self, given: Any) -> Table:
        epochs = as_epochs(given, self._duration_s, self._clock)
        spans_s = epochs.cut_to(self._duration_s)
        pauses_s = find_pauses(self.intervals, self._limits)["start_s"]
        counts = tabulate(self._beats, self.intervals, pauses_s, spans_s)
        counts |= {"af_fraction": self._burden(spans_s)} | self._ectopic_beats(spans_s)
        columns = epoch_columns(
            epochs, self._duration_s, counts, self._variability, self._general_cautions
        )
        return as_table(columns, self._clock)

    @cached_property
    def fibrillation(self) -> Table:
        return as_table(self._episodes[1], self._clock)

    @cached_property
    def findings(self) -> Table:
        columns = find_findings(self._beats, self.intervals, self._limits, self._episodes[0])
        return as_table(columns, self._clock)

    @cached_property
    def af_fraction(self) -> float:
        return float(self._burden(np.array([[0, self._duration_s]]))[0])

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
        variability = self._variability
        # The last beat's time may lie a fraction of a sample beyond the end.
        totals = variability.totals(np.array([[0, self._duration_s + TIE_S / 2]]))
        figures = {name: own.item() for name, own in variability.figures(totals, True).items()}
        figures |= long_term_figures(variability, between(window_edges_s(self._beats)))
        own = recording_cautions(self.nn, figures, self.af_fraction, self._beats.preset)
        cautions = self._general_cautions | own
        caution = "; ".join(text for text, applies in cautions.items() if applies)
        return (
            figures
            | self._day_and_night()
            | {
                "spectral_windows": int(totals.segments[0]),
                "pnnx_threshold_ms": variability.threshold_ms,
                "hrv_left_out": joined(variability.left_out(totals, True)).item() or None,
                "hrv_caution": caution or None,
            }
        )

    @cached_property
    def windows(self) -> Table:
        return self._table(between(window_edges_s(self._beats)), {}, self._waves)

    @cached_property
    def hourly(self) -> Table:
        spans_s = period_spans(self._duration_s, 3600, time_of_day_s(self._clock))
        return self._table(spans_s, self._ectopic_beats(spans_s), {})

    @cached_property
    def daily(self) -> Table:
        spans_s = period_spans(self._duration_s, 86_400, time_of_day_s(self._clock))
        return self.epochs(Epochs(spans_s[:, 0], np.diff(spans_s)[:, 0], {}))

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
        # Without a clock there is no night, and no stretch gives NaN for every figure.
        spans_s = between(edges_s)[: 0 if np.isnat(self._clock) else None]
        totals = self._variability.totals(spans_s).grouped(is_night[: len(spans_s)], 2)
        columns = self._variability.figures(totals)
        return {
            f"{part}_{name}": float(columns[name][number])
            for number, part in enumerate(("day", "night"))
            for name in _BY_DAY_AND_NIGHT
        }

    @cached_property
    def _general_cautions(self) -> dict[str, bool]:
        return general_cautions(self._beats)
