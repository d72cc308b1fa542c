"""One example: a disturbed heart as the detector and the feature extractor see it."""

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.signal.windows import tukey

import pt_numba
from pt_numba._detect.labeller import FeatureExtractor
from pt_numba._detect.lead import SampleBlock, Workspace, read
from pt_numba._detect.plan import grid_for
from pt_numba._detect.settings import make_settings
from pt_numba._kernels.labels.features import PRESENT
from pt_numba._kernels.labels.layout import ROWS_BACK
from pt_numba._kernels.labels.network import Q
from pt_numba._kernels.labels.state import FEATURES

from .. import disturbances as noise
from ..clip import LENGTH, RATE, Random, Signal, filtered, spread
from ..corpus import Corpus
from . import hearts
from .hearts import UNKNOWN, Heart

Maker = Callable[[Random, Corpus, float], Heart]

_HEARTS = {
    hearts.recorded: 0.6,
    hearts.breathing: 0.06,
    hearts.drawn: 0.3,
    hearts.tachycardia: 0.04,
}
_NOISES = {
    noise.motion: 0.4,
    noise.wander: 0.2,
    noise.muscle: 0.3,
    noise.pops: 0.05,
    noise.hum: 0.05,
}
_DROWNED = 0.9  # noise that swings this far within a complex's time, beside its height


def some_heart(rng: Random, corpus: Corpus, make: Maker, seconds: float) -> Heart:
    """Now and then the gain, the lead or the whole patient changes half way."""
    heart, chance = make(rng, corpus, seconds), rng.random()
    at = int(rng.uniform(0.2, 0.8) * len(heart.leads))
    if chance < 0.1:
        change = np.eye(2) * spread(rng, 0.3, 3) + (chance < 0.06) * rng.standard_normal((2, 2))
        heart.leads[at:] = (heart.leads[at:] - heart.leads[at]) @ change + heart.leads[at]
    elif chance < 0.14:
        other, kept = make(rng, corpus, 240), heart.beats < at
        leads = np.vstack([heart.leads[:at], other.leads - other.leads[0] + heart.leads[at]])
        classes = np.r_[heart.classes[kept][:-1], UNKNOWN, UNKNOWN, other.classes[1:]]
        return Heart(leads, np.r_[heart.beats[kept], other.beats + at], classes)
    return heart


def _noise(rng: Random, corpus: Corpus, length: int) -> Signal:
    added, chance = np.zeros(length + LENGTH), rng.choice([0, 0, 0.1, 0.3, 1.0])
    make, loudness = rng.choice(list(_NOISES), p=list(_NOISES.values())), spread(rng, 0.1, 1)
    for start in range(0, length, LENGTH - RATE // 2):
        if rng.random() < chance:
            added[start : start + LENGTH] += loudness * make(rng, corpus) * tukey(LENGTH, 0.05)
    return added[:length]


def _recorder(rng: Random, lead: Signal) -> Signal:
    both_ways = rng.random() < 0.6
    if rng.random() < 0.25:
        lead = filtered(lead, rng.integers(1, 3), spread(rng, 0.3, 2), "highpass", both_ways)
    if rng.random() < 0.25:
        lead = filtered(lead, rng.integers(1, 4), spread(rng, 18, 45), "lowpass", both_ways)
    for start in rng.integers(len(lead), size=rng.choice([0, 0, 0, 0, 0, 0, 2, 6])):
        lead[start : start + round(spread(rng, 0.02, 20) * RATE)] = np.nan
    return lead


def features_of(leads: Signal, rate: float, peaks: NDArray[np.int64]) -> tuple[Signal, Signal]:
    """Leads x rows x features, and each peak's row."""
    settings = make_settings(rate, "human", "holter", {})
    grid, extractor = grid_for(settings), FeatureExtractor(settings, leads.shape[1])
    _, rows, count = extractor.place(peaks, 0, None)
    table, space = (
        np.zeros((leads.shape[1], count, FEATURES), "f4"),
        Workspace(grid.room(len(leads))),
    )
    for lead, samples in enumerate(leads.T):
        read(SampleBlock(samples, 0, True, space), grid)
        extractor.extract(lead, space.steps, grid.step_of(peaks), peaks, rows, table[lead])
    return table, rows


def answers_at(heart: Heart, added: Signal, peaks: Signal) -> NDArray[np.int64]:
    """For each lead and for both: the class of the beat at each peak, or Q if it is drowned."""
    nearest = np.rint(np.interp(peaks, heart.beats, np.arange(len(heart.beats)))).astype(int)
    classes = np.where(
        np.abs(heart.beats[nearest] - peaks) < 0.13 * RATE, heart.classes[nearest], Q
    )
    smooth = np.column_stack([np.convolve(lead, np.ones(5) / 5, "same") for lead in added.T])
    around = smooth.take(peaks.astype(int)[:, None] + np.arange(-20, 21), axis=0, mode="clip")
    swings = np.ptp(around, axis=1).T
    swings = np.vstack([swings, swings.min(axis=0)])
    return np.where(swings > _DROWNED, Q, classes)


def disturbed(rng: Random, corpus: Corpus, heart: Heart) -> tuple[Signal, Signal, int, int]:
    """The leads as recorded, the noise in them, how many samples became one, and the rate."""
    added = np.column_stack([_noise(rng, corpus, len(heart.leads)) for _ in range(2)])
    leads = np.column_stack([_recorder(rng, lead) for lead in (heart.leads + added).T])
    # A wrong sampling rate makes another heart.
    every = rng.choice([1, 2, 3], p=[0.5, 0.45, 0.05])
    return leads[::every], added, every, round(RATE / every * np.exp(0.09 * rng.standard_normal()))


def _example(rng: Random, corpus: Corpus) -> tuple[NDArray[np.float16], NDArray[np.int8]]:
    make, seconds = rng.choice(list(_HEARTS), p=list(_HEARTS.values())), rng.uniform(30, 600)
    heart = some_heart(rng, corpus, make, seconds)
    leads, added, every, rate = disturbed(rng, corpus, heart)
    peaks = pt_numba.detect(leads[:, : rng.choice([1, 1, 2])], rate, threads=1).peaks
    table, rows = features_of(leads, rate, peaks)
    table = np.pad(table, ((0, 0), (ROWS_BACK, 0), (0, 0)))
    answers = np.full((table.shape[1], 3), UNKNOWN, np.int8)
    answers[ROWS_BACK + rows] = answers_at(heart, added, every * peaks).T
    answers[:, :2][table[..., PRESENT].T == 0] = UNKNOWN
    return table.swapaxes(0, 1).astype(np.float16), answers


def example(rng: Random, corpus: Corpus) -> tuple[NDArray[np.float16], NDArray[np.int8]]:
    """Rows x two leads x features, and rows x three answers. Blank rows come first."""
    with warnings.catch_warnings(action="ignore", category=pt_numba.DetectionWarning):
        return _example(rng, corpus)
