"""Read annotated records and draw readable excerpts from them."""

import zlib
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

import numpy as np
from scipy.signal import resample_poly

from pt_numba._data.classes import BEAT_SYMBOLS
from pt_numba._io.wfdb.annotated import read_marks, read_signals

from .scenario import Scenario

QRS_HALF_S = 0.07


@dataclass(frozen=True, eq=False)
class Excerpt:
    """ECG as samples x leads, and the samples at which its beats lie."""

    leads: np.ndarray
    rate: float
    beats: np.ndarray

    @property
    def ecg(self) -> np.ndarray:
        """A copy of the first lead, for the caller to spoil."""
        return self.leads[:, 0].copy()

    @property
    def time(self) -> np.ndarray:
        return np.arange(len(self.leads)) / self.rate

    def around_beats(self, before_s: float, after_s: float, lead: int = 0) -> np.ndarray:
        """One row for each beat."""
        offsets = np.arange(-round(before_s * self.rate), round(after_s * self.rate) + 1)
        return self.leads[:, lead].take(self.beats[:, None] + offsets, mode="clip")

    def qrs_size(self, lead: int = 0) -> float:
        """The usual QRS from peak to peak: the yardstick for every disturbance."""
        return float(np.median(np.ptp(self.around_beats(QRS_HALF_S, QRS_HALF_S, lead), axis=1)))

    def between_beats(self, near_s: float, phase: float = 0.5) -> int:
        """A sample near `near_s`, `phase` of the way from one beat to the next."""
        after = np.clip(np.searchsorted(self.beats, near_s * self.rate), 1, len(self.beats) - 1)
        return round((1 - phase) * self.beats[after - 1] + phase * self.beats[after])

    def cut(self, start: int, stop: int) -> Self:
        inside = self.beats[(self.beats >= start) & (self.beats < stop)]
        return replace(self, leads=self.leads[start:stop], beats=inside - start)

    def cut_between_beats(self, start_s: float, length_s: float) -> Self:
        """Half a QRS at either end would have no right answer."""
        return self.cut(self.between_beats(start_s), self.between_beats(start_s + length_s))

    def resampled(self, rate: float) -> Self:
        """As a recorder at `rate` would have it, behind its anti-aliasing filter."""
        ratio = Fraction(rate / self.rate).limit_denominator(2000)
        # Without its offset, the signal gains no ripple from the interpolating filter.
        centred = self.leads - np.median(self.leads, axis=0)
        leads = resample_poly(centred, ratio.numerator, ratio.denominator, padtype="edge")
        beats = np.rint(self.beats * float(ratio)).astype(np.int64)
        return replace(self, leads=leads, rate=rate, beats=beats)

    def scenario(self, name: str, signal: np.ndarray | None = None, **rules: Any) -> Scenario:
        """Unless told otherwise: the first lead as it is, with every beat to be found."""
        rules.setdefault("reference", self.beats)
        return Scenario(name, self.ecg if signal is None else signal, self.rate, **rules)


@dataclass(frozen=True)
class Source:
    """Where a builder takes its ECG and its randomness from."""

    data_dir: Path
    record: str
    """Such as "mitdb/100"."""
    seed: int = 0

    def rng(self, purpose: str) -> np.random.Generator:
        """Independent for each purpose, so that a new builder leaves the others as they were."""
        return np.random.default_rng([self.seed, zlib.crc32(f"{self.record} {purpose}".encode())])

    def sinus(self, length_s: float = 90) -> Excerpt:
        """A clean stretch of beats of one shape, each marked at the same point of its QRS."""
        whole, starts = _clean_starts(self.data_dir / self.record, length_s)
        return whole.cut_between_beats(self.rng("sinus").choice(starts), length_s)


@lru_cache(maxsize=8)
def read(path: Path) -> tuple[Excerpt, Any]:
    """A whole record, read-only, and its `wfdb.Annotation`."""
    record, notes = read_signals(path, [0, 1]), read_marks(path, "atr")
    record.samples.flags.writeable = False
    beats = notes.sample[np.isin(notes.symbol, BEAT_SYMBOLS)]
    return Excerpt(record.samples, record.rate, beats), notes


@lru_cache(maxsize=16)
def _clean_starts(path: Path, length_s: float) -> tuple[Excerpt, np.ndarray]:
    """The record, and the starts of the fifth of its stretches whose oddest beat is least odd."""
    whole = _aligned(read(path)[0])
    times, oddness = whole.beats / whole.rate, _oddness(whole, 0) + _oddness(whole, 1)
    starts = np.arange(5, times[-1] - length_s - 5, 5)
    worst = np.array([oddness[(times > s - 2) & (times < s + length_s + 2)].max() for s in starts])
    return whole, starts[worst <= np.quantile(worst, 0.2)]


def _oddness(whole: Excerpt, lead: int) -> np.ndarray:
    """How far each beat and its surroundings lie from the median beat."""
    half_s = np.median(np.diff(whole.beats)) / whole.rate / 2
    rows = whole.around_beats(half_s, half_s, lead)
    rows -= np.median(rows, axis=1, keepdims=True)
    return np.ptp(rows - np.median(rows, axis=0), axis=1)


def _aligned(whole: Excerpt) -> Excerpt:
    """Move the marks onto the main wave: those of qtdb wander within the QRS."""
    rows = whole.around_beats(2 * QRS_HALF_S, 2 * QRS_HALF_S)
    rows -= np.median(rows, axis=1, keepdims=True)
    reach = round(QRS_HALF_S * whole.rate)
    qrs = rows[:, rows.shape[1] // 2 - reach :][:, : 2 * reach + 1]
    sign = 1 if np.median(qrs.max(axis=1)) > -np.median(qrs.min(axis=1)) else -1
    return replace(whole, beats=whole.beats + (sign * qrs).argmax(axis=1) - reach)
