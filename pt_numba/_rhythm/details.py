"""What a `Rhythm` works out only when it is asked: fibrillation, ectopy and HRV."""

import math
from functools import cached_property
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

from .._data.arrays import Array
from .._data.beats import BeatData
from .._data.classes import SHORTEST_RUN
from .._data.spans import Spans
from .._wording import counted, percent
from .block import halvings
from .conclusions import Concluded
from .ectopy import Figures, ectopy, find_salvos
from .epochs import Epochs, as_epochs
from .events import Columns, find_pauses
from .fibrillation.episodes import burden, find_fibrillation
from .fibrillation.verdict import readable
from .findings import find_findings
from .intervals import Flags, Floats, Intervals
from .limits import Limits, Night
from .long_term import long_term_figures
from .pacing import seems_paced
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
from .variability import Variability, ratio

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
_FEWEST = 50  # NN intervals: about a minute, the shortest time that HRV is taken over
_LEAST_SHARE = 0.8  # of all intervals, as HRV studies commonly demand
_MUCH_AF = 0.1  # of the time
_TIE_S = 1e-3
OUTSIDE, PARTLY_OUTSIDE = "it lies outside the recording", "it lies partly outside the recording"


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
        later["left_out"] = _joined(self._variability.left_out(totals))
        columns = times | {"af_fraction": self._burden(spans_s)} | first | hrv | last | later
        return as_table(columns, self._clock)

    def epochs(self, given: Any) -> Table:
        """The figures are those of the part of each epoch that lies inside the recording."""
        epochs, variability = as_epochs(given, self._duration_s, self._clock), self._variability
        asked_s = np.column_stack([epochs.onsets_s, epochs.onsets_s + epochs.durations_s])
        untimed = np.isnan(asked_s).any(axis=1)
        spans_s = np.where(untimed[:, None], 0, asked_s).clip(0, self._duration_s)
        pauses_s = find_pauses(self.intervals, self._limits)["start_s"]
        rates = tabulate(self._beats, self.intervals, pauses_s, spans_s)
        totals, inside_s = variability.totals(spans_s), rates.pop("duration_s")
        usable_s, need_s = rates["usable_fraction"] * inside_s, variability.needs.time_domain
        del rates["start_s"]
        rates["usable_fraction"] = ratio(usable_s, epochs.durations_s).round(9)
        short, unread = inside_s < need_s - _TIE_S, usable_s < need_s / 2
        for name in ("mean_hr", "min_hr", "max_hr"):
            rates[name][short | unread] = np.nan
        figures = rates | {"af_fraction": self._burden(spans_s)} | self._ectopic_beats(spans_s)
        figures |= variability.figures(totals)
        outside = ~untimed & (
            (asked_s[:, 0] >= self._duration_s) | (asked_s[:, 1] <= 0) & (asked_s[:, 0] < 0)
        )
        placed, rated = ~(untimed | outside), ~(short | unread)
        figures["left_out"] = _joined(
            {
                "it has no onset or no duration": untimed,
                OUTSIDE: outside,
                PARTLY_OUTSIDE: placed & (inside_s < epochs.durations_s - _TIE_S),
                f"rates and HRV need {need_s:g} s": placed & short,
                "rates and HRV need more usable time": unread & ~short,
                **{text: rated & own for text, own in variability.left_out(totals).items()},
            }
        )
        figures["hrv_caution"] = _joined(self._cautions_by_row(figures))
        times = {"start_s": epochs.onsets_s, "duration_s": epochs.durations_s}
        own = epochs.apart_from([*times, *figures, "start_time", "format_version"])
        return as_table(times | own | figures, self._clock)

    def _cautions_by_row(self, figures: Columns) -> dict[str, Flags]:
        has_hrv = ~np.isnan(figures["mean_nn_ms"])
        few = f"under {100 * _LEAST_SHARE:g} % of the intervals are NN"
        cautions = {few: figures["nn_fraction"] < _LEAST_SHARE, **self._general_cautions}
        return {text: has_hrv & applies for text, applies in cautions.items()}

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
        totals = variability.totals(np.array([[0, self._duration_s + _TIE_S / 2]]))
        figures = {name: own.item() for name, own in variability.figures(totals, True).items()}
        figures |= long_term_figures(variability, between(window_edges_s(self._beats)))
        caution = "; ".join(self._cautions(figures["nn_intervals"], figures["nn_fraction"]))
        return (
            figures
            | self._day_and_night()
            | {
                "spectral_windows": int(totals.segments[0]),
                "pnnx_threshold_ms": variability.threshold_ms,
                "hrv_left_out": _joined(variability.left_out(totals, True)).item() or None,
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
        """Those that hold for every stretch."""
        paced = seems_paced(self._beats) and float(self._beats.in_block.mean()) < _MUCH_AF
        return {
            "the beats have no labels, so ectopic ones count as normal: review them first": (
                not self._labelled
            ),
            "a pacemaker may be setting the rate, which makes HRV meaningless: check the ECG": (
                paced
            ),
        }

    def _cautions(self, count: int, share: float) -> list[str]:
        cautions = self._general_cautions | {
            f"{counted(count, 'NN interval')}: too few for HRV": count < _FEWEST,
            f"only {percent(share)} of the intervals are NN: too few to trust HRV": (
                count >= _FEWEST and share < _LEAST_SHARE
            ),
            f"atrial fibrillation takes {percent(self.af_fraction)} of the time, and is left out": (
                self.af_fraction >= _MUCH_AF
            ),
            "the rate halves or doubles abruptly, which may be AV block with hidden P waves": (
                halvings(self.nn) > 0
            ),
        }
        return [text for text, applies in cautions.items() if applies]


def _joined(texts: dict[str, Flags]) -> Array:
    """For each row, the texts that apply to it."""
    codes = sum(applies.astype(np.int64) << bit for bit, applies in enumerate(texts.values()))
    kinds, which = np.unique(codes, return_inverse=True)
    joined = ["; ".join(t for bit, t in enumerate(texts) if kind >> bit & 1) for kind in kinds]
    # The same type whatever applies, so that tables can be joined. No more than three ever do.
    width = len("; ".join(sorted(texts, key=len)[-3:]))
    return np.array(joined, f"U{width}")[which]
