"""Heart rate variability (HRV) by the Task Force of 1996, for any stretches of a recording."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .events import Columns
from .intervals import Flags, Floats
from .periods import reduced
from .spectrum import BANDS, Spectra

# Far less than a sample and far more than rounding, which must not push a tie over a limit.
TIE_MS = 1e-4
TIE_S = 1e-3
_LEAST_FOR_SPECTRUM = 2 / 3  # of a segment's time, in NN intervals
# PhysioZoo's thresholds for the dog, rabbit and mouse. The rat's is this package's own.
PNN_THRESHOLDS_MS = {"dog": 25.0, "rabbit": 17.0, "rat": 5.0, "mouse": 5.0}


def ratio(above: Any, below: Any) -> Floats:
    """NaN where there is nothing to divide by."""
    return np.asarray(above / np.where(below > 0, below, np.nan))


class Needs(NamedTuple):
    """The shortest stretch, in seconds, that each kind of figure is taken from."""

    time_domain: float
    hf: float
    lf: float
    vlf: float


def needs_of(preset: str) -> Needs:
    """LF takes nearly five of its slowest waves: the Task Force's two minutes, for a human."""
    bands = BANDS[preset]
    lf_s = round(4.8 / bands.vlf)
    return Needs(lf_s / 4, lf_s / 2, lf_s, bands.window_s)


class Totals(NamedTuple):
    """For each stretch. They add up, so that all nights can be one stretch."""

    duration_s: Floats
    intervals: Floats
    normal: Floats
    deviations: Floats  # from the recording's mean, which keeps the squares small
    squares: Floats
    pairs: Floats
    squared_changes: Floats
    over_50_ms: Floats
    over_threshold: Floats
    segments: Floats  # those with enough NN intervals for a spectrum
    spectral_s: Floats
    vlf: Floats  # each segment's power times its length
    lf: Floats
    hf: Floats

    def grouped(self, groups: Any, count: int) -> "Totals":
        return Totals(*(np.bincount(groups, own, count).astype(float) for own in self))


class Variability:
    """Interval `i` lasts `nn[i]` seconds, or is NaN, and belongs to `times[i]`, where it ends."""

    def __init__(self, times: Floats, nn: Floats, preset: str) -> None:
        self._times, self.nn_ms, self._bands = times, 1000 * nn, BANDS[preset]
        self.needs, self.threshold_ms = needs_of(preset), PNN_THRESHOLDS_MS.get(preset, 50.0)
        normal, changes = np.isfinite(nn), np.diff(self.nn_ms, prepend=np.nan)
        self._centre = float(np.nan_to_num(ratio(self.nn_ms.sum(where=normal), normal.sum())))
        centred, paired = np.where(normal, self.nn_ms - self._centre, 0), np.isfinite(changes)
        changes = np.where(paired, np.abs(changes), 0)
        large = (changes > limit + TIE_MS for limit in (50, self.threshold_ms))
        self._terms = (normal, centred, centred**2, paired, changes**2, *large)

    @cached_property
    def _spectra(self) -> Spectra:
        return Spectra(self._times, self.nn_ms, self._bands)

    def _sums(self, spans_s: Floats, terms: slice = slice(None)) -> list[Floats]:
        rows = np.searchsorted(self._times, spans_s)
        sums = (reduced(np.add, term, rows, 0) for term in self._terms[terms])
        return [np.diff(rows)[:, 0].astype(float), *sums]

    def totals(self, spans_s: Floats, spectra: bool = True) -> Totals:
        """Of stretches inside the recording, which may overlap."""
        lengths_s = np.diff(spans_s)[:, 0]
        powers = self._powers(spans_s, (lengths_s >= self.needs.hf - TIE_S) & spectra)
        return Totals(lengths_s, *self._sums(spans_s), *powers)

    def _powers(self, spans_s: Floats, wanted: Flags) -> list[Floats]:
        owners, segments_s = _segments(spans_s[wanted], self._bands.window_s, self.needs.lf)
        _, normal, deviations = self._sums(segments_s, slice(2))
        normal_ms, lengths_s = normal * self._centre + deviations, np.diff(segments_s)[:, 0]
        full = normal_ms / 1000 >= _LEAST_FOR_SPECTRUM * lengths_s
        owners, lengths_s = np.flatnonzero(wanted)[owners[full]], lengths_s[full]
        powers = np.zeros((3, 0))
        if full.any():
            powers = self._spectra.powers(segments_s[full], normal_ms[full] / normal[full])
        terms = (np.ones(len(owners)), lengths_s, *(powers * lengths_s))
        return [np.bincount(owners, term, len(spans_s)).astype(float) for term in terms]

    def normal_s(self, totals: Totals) -> Floats:
        """The time that the NN intervals take."""
        return (totals.normal * self._centre + totals.deviations) / 1000

    def has_time_domain(self, totals: Totals) -> Flags:
        """A stretch must be long enough, and NN intervals must fill half of that length."""
        need_s = self.needs.time_domain - TIE_S
        return (totals.duration_s >= need_s) & (self.normal_s(totals) >= need_s / 2)

    def figures(self, totals: Totals, any_length: bool = False) -> Columns:
        """With NaN for each figure that a stretch is too short for."""
        normal, pairs = totals.normal, totals.pairs
        scatter = np.maximum(totals.squares - ratio(totals.deviations**2, normal), 0)
        known = np.where(self.has_time_domain(totals) | any_length, 1, np.nan)
        # NeuroKit2's denominator. Without holes it is the standard's: all NN intervals.
        per_cent = ratio(100 * known, pairs + (pairs > 0))
        vlf, lf, hf = (
            np.where(totals.spectral_s >= need_s - TIE_S, ratio(power, totals.spectral_s), np.nan)
            for power, need_s in zip(totals[-3:], self.needs[:0:-1], strict=True)
        )
        return {
            "nn_intervals": normal.astype(np.int64),
            "nn_fraction": ratio(normal, totals.intervals),
            "mean_nn_ms": known * (self._centre + ratio(totals.deviations, normal)),
            "sdnn_ms": known * np.sqrt(ratio(scatter, normal - 1)),
            "rmssd_ms": known * np.sqrt(ratio(totals.squared_changes, pairs)),
            "pnn50_percent": totals.over_50_ms * per_cent,
            "vlf_ms2": vlf,
            "lf_ms2": lf,
            "hf_ms2": hf,
            "lf_hf": ratio(lf, hf),
            "lf_nu": 100 * ratio(lf, lf + hf),
            "hf_nu": 100 * ratio(hf, lf + hf),
            "total_power_ms2": vlf + lf + hf,
            "pnnx_percent": totals.over_threshold * per_cent,
        }

    def left_out(self, totals: Totals, any_length: bool = False) -> dict[str, Flags]:
        """Each reason for which a stretch may lack figures, and where it applies.

        Only the first that applies is named, since the figures after it need more still.
        """
        enough = [
            self.has_time_domain(totals) | any_length,
            *(totals.spectral_s >= need_s - TIE_S for need_s in self.needs[1:]),
        ]
        names = ("HRV needs", "the spectrum needs", "LF, VLF and total power need")
        reasons, unexplained = {}, np.ones(len(totals.normal), bool)
        for name, need_s, has in zip(
            (*names, "VLF and total power need"), self.needs, enough, strict=True
        ):
            short, lacking = totals.duration_s < need_s - TIE_S, unexplained & ~has
            reasons[f"{name} {need_s:g} s"] = lacking & short
            reasons[f"{name} more NN intervals"] = lacking & ~short
            unexplained &= has
        return reasons


def _segments(spans_s: Floats, window_s: float, shortest_s: float) -> tuple[Any, Floats]:
    """Cut each stretch into windows from its start. A short rest joins the last one.

    Returns each segment's stretch, and its start and stop.
    """
    counts = np.maximum((np.diff(spans_s)[:, 0] - shortest_s + TIE_S) // window_s + 1, 1)
    counts = counts.astype(np.intp)
    owners = np.repeat(np.arange(len(counts)), counts)
    numbers = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
    starts_s = spans_s[owners, 0] + numbers * window_s
    stops_s = np.where(numbers == counts[owners] - 1, spans_s[owners, 1], starts_s + window_s)
    return owners, np.column_stack([starts_s, stops_s])
