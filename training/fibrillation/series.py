"""Series of intervals to learn from: recorded or drawn, and then spoilt as a detector would."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d
from scipy.signal import lfilter

from groundtruth.fibrillation import STRIP_RATE, Marked, marked_records, read_marked, strips
from groundtruth.splits import fitted_records
from pt_numba import DetectionWarning, detect

from ..clip import Random

UNKNOWN = -1
_PIECE = 600  # intervals
# Of `svdb`, which has next to no rhythm labels: model-labelled as holding spells of AF or flutter.
PERHAPS_AF = ("804", "824", "841", "845", "848", "849", "865", "867")
_STEADY = 0.02  # labelled AF whose intervals mostly change by less is likelier to be flutter
_VENTRICULAR_RHYTHMS = ("B", "T", "VT", "IVR")


class Series(NamedTuple):
    """For each interval: its length, whether it ends in V, and 1 for AF, 0 or `UNKNOWN`."""

    seconds: NDArray[np.float64]
    ventricular: NDArray[np.bool_]
    answers: NDArray[np.int8]

    def part(self, chosen: slice | NDArray[np.generic]) -> "Series":
        return Series(*(column[chosen] for column in self))


def joined(pieces: list[Series]) -> Series:
    return Series(*map(np.concatenate, zip(*pieces, strict=True)))


def answers_of(rhythms: NDArray[np.str_]) -> NDArray[np.int8]:
    """A ventricular rhythm inside AF has its own label, although the atria go on fibrillating."""
    fibrillating, hidden = rhythms == "AFIB", np.isin(rhythms, _VENTRICULAR_RHYTHMS)
    last_seen = np.maximum.accumulate(np.arange(len(rhythms)) * ~hidden)
    unknown = (rhythms == "AFL") | (hidden & fibrillating[last_seen])
    return np.where(unknown, UNKNOWN, fibrillating).astype(np.int8)


def _recorded(marked: Marked) -> Series:
    beats = marked.beats
    series = Series(beats.rr, beats.labels[1:] == "V", answers_of(marked.rhythms)[1:])
    steps = np.abs(np.diff(np.log(series.seconds), prepend=0))
    steady = uniform_filter1d((steps < _STEADY).astype(float), 31) > 0.6
    series.answers[steady & (series.answers == 1)] = UNKNOWN
    return series.part(series.seconds < 5)


def read_days(root: Path) -> list[Series]:
    return [_recorded(marked) for marked in marked_records(root / "ltafdb")]


def read_half_hours(root: Path) -> list[Series]:
    """The shorter records that may be fitted on."""
    return [
        _recorded(read_marked(root / folder, name))
        for folder in ("mitdb", "svdb", "qtdb")
        for name in fitted_records(folder)
        if name not in PERHAPS_AF
    ]


def read_strips(root: Path) -> list[Series]:
    """With our own marks and labels. They are short, but each is another patient."""
    found = []
    for strip in strips(root, fitted=True):
        with warnings.catch_warnings(action="ignore", category=DetectionWarning):
            beats = detect(strip.signal, STRIP_RATE, labels=True)
        answers = np.full(len(beats.rr), strip.kind == "A", np.int8)
        if strip.kind != "~":
            found.append(Series(beats.rr, beats.labels[1:] == "V", answers).part(beats.rr < 5))
    return found


def pieces_of(records: list[Series]) -> Callable[[Random], Series]:
    """Draws pieces, and the instructive ones more often: a steady sinus rhythm teaches little."""
    pieces, weights = [], []
    for record in records:
        own = [record.part(slice(k, k + _PIECE)) for k in range(0, len(record.seconds), _PIECE)]
        own = [piece for piece in own if len(piece.seconds) > _PIECE // 4]
        interest = np.array([_interest(piece) for piece in own])
        pieces += own
        weights.append(interest / np.sqrt(interest.sum()))  # so that no patient outweighs the rest
    bounds = np.cumsum(np.concatenate(weights))
    return lambda rng: pieces[np.searchsorted(bounds, rng.random() * bounds[-1])]


def _interest(piece: Series) -> float:
    restless, fibrillating = np.abs(np.diff(np.log(piece.seconds))) > 0.06, piece.answers[1:] == 1
    mixed = 0.02 < fibrillating.mean() < 0.98
    calm_af = max(np.mean(~restless & fibrillating) - 0.25, 0)
    return (
        0.1
        + 2 * np.mean(restless & ~fibrillating)
        + 0.2 * fibrillating.mean()
        + 4 * calm_af
        + mixed
    )


def _sinus(rng: Random) -> NDArray[np.float64]:
    """With breathing, whose depth and pace wander, slower waves and the jitter of the marks."""
    mean = rng.uniform(0.45, 1.3)
    pace = mean / rng.uniform(2.8, 9) * np.exp(rng.uniform(0, 0.25) * rng.normal(size=_PIECE))
    depth = rng.uniform(0, 0.25) * min(mean, 1) ** 2 * np.exp(rng.uniform(0, 0.3) * _slow(rng))
    waves = depth * np.sin(2 * np.pi * np.cumsum(pace)) + rng.uniform(0, 0.07) * _slow(rng)
    jitter = 0.065 * min(mean / 0.8, 1) * rng.random() ** 3
    return mean * np.exp(waves + jitter * rng.normal(size=_PIECE))


def _slow(rng: Random) -> NDArray[np.float64]:
    return lfilter([0.44], [1, -0.9], rng.normal(size=_PIECE))


def drawn_ectopy(rng: Random) -> Series:
    """Sinus rhythm with early beats, at random or in a pattern, or with blocked ones."""
    seconds, kind = _sinus(rng), rng.integers(6)
    odd = rng.random(_PIECE) < rng.uniform(0.02, 0.45) * (kind > 1)
    if kind == 2:
        odd = (np.arange(_PIECE) % rng.integers(2, 5) == 0) & (rng.random(_PIECE) < 0.97)
    ventricular = np.zeros(_PIECE, bool)
    if kind == 3:
        seconds[odd & (rng.random(_PIECE) < 0.5)] *= rng.uniform(1.6, 2)
    elif kind > 1:
        seconds = seconds.mean() * (seconds / seconds.mean()) ** rng.uniform(0.1, 0.6)
        odd[1:] &= ~odd[:-1] | (rng.random(_PIECE - 1) < rng.choice([0, 0.5]))
        coupling = rng.uniform(0.5, 0.82) + rng.uniform(0, 0.07) * rng.normal(size=_PIECE)
        early = seconds * (1 - coupling.clip(0.35, 0.95)) * odd
        made_up = 1 if (is_v := rng.random() < 0.4) else rng.uniform(0, 1)
        seconds += made_up * np.roll(early, 1) * ~odd - early
        ventricular = odd & is_v
    return Series(seconds.clip(0.25), ventricular, np.zeros(_PIECE, np.int8))


def drawn_fibrillation(rng: Random) -> Series:
    """Intervals that hardly depend on one another, from distributions of several shapes."""
    shapes = (
        rng.normal(size=_PIECE),
        rng.random(_PIECE),
        rng.gamma(rng.uniform(1, 6), size=_PIECE),
    )
    values = shapes[rng.integers(3)]
    values = (values - values.mean()) / values.std() * rng.uniform(0.12, 0.3)
    seconds = rng.uniform(0.38, 1.2) * (np.exp(values) if rng.random() < 0.5 else 1 + values)
    return Series(seconds.clip(0.25), np.zeros(_PIECE, bool), np.ones(_PIECE, np.int8))


def varied(rng: Random, piece: Series) -> Series:
    """Another patient: faster or slower, with calmer AF, and perhaps with untyped beats."""
    length = np.log(piece.seconds)
    level = uniform_filter1d(length, 15)
    calmer = np.where(piece.answers == 1, rng.uniform(0.65, 1.1), rng.uniform(0.9, 1.2))
    seconds = np.exp(level + calmer * (length - level) + rng.uniform(-0.3, 0.15))
    # On a grid of samples many intervals are equal, and after a review none are.
    times = np.cumsum(seconds) + rng.uniform(0, 0.004) * rng.normal(size=len(seconds))
    rate = rng.choice([128, 200, 250, 360, 1e6, 1e6])
    seconds = np.diff(np.rint(times * rate), prepend=0) / rate
    typed = rng.random(len(seconds)) < rng.choice([0, 0.8, 1])
    piece = Series(seconds, piece.ventricular & typed, piece.answers)
    return _misread(rng, piece) if rng.random() < 0.3 else piece


def _misread(rng: Random, piece: Series) -> Series:
    """With bursts of missed, false and misplaced marks."""
    times, count = np.cumsum(piece.seconds), len(piece.seconds)
    trouble = uniform_filter1d(rng.normal(size=count), 25) > rng.uniform(-0.2, 0.3)
    missed, false = rng.random((2, count)) < trouble * 0.25 * rng.random((2, 1)) ** 2
    times += trouble * 0.025 * rng.random() ** 2 * rng.normal(size=count)
    extra = (times - piece.seconds * rng.uniform(0.3, 0.7, count))[false]
    marks = np.r_[times[~missed], extra]
    owners = np.r_[np.flatnonzero(~missed), np.flatnonzero(false)][np.argsort(marks)]
    return piece.part(owners)._replace(seconds=np.diff(np.sort(marks), prepend=0))
