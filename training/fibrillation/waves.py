"""The logistic regression that adds a review's clues to the odds from the intervals."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.signal import resample_poly
from scipy.special import expit

from groundtruth.datasets import FIRST_TEST_MOTION
from groundtruth.fibrillation import RATES, STRIP_RATE, read_marked, strips
from groundtruth.splits import fitted_records
from pt_numba import DetectionWarning, detect, review
from pt_numba._beats import data_of
from pt_numba._io.wfdb.annotated import read_signals
from pt_numba._rhythm.fibrillation.timing import POOLED
from pt_numba._rhythm.fibrillation.verdict import readable, timed
from pt_numba._rhythm.fibrillation.waves import clues_at, wave_features

from ..clip import Random
from .series import PERHAPS_AF, UNKNOWN, answers_of

Floats = NDArray[np.float64]

# What a half-hour record weighs beside a strip. Only two of those records have AF.
_RECORD, _RECORD_WITH_AF = 5.0, 20.0
_PENALTY = 3.0
_STRIPS_FOUND = 0.9  # of those with AF. This sets the intercept


class Example(NamedTuple):
    """Features x groups of intervals, each group's answer, and the weight of them all."""

    features: Floats
    answers: NDArray[np.int8]
    weight: float


def _reviewed(signal: Floats, rate: float) -> tuple[Floats, NDArray[np.int64]] | None:
    """The features as the review makes them, and a sample in each group; None if not judged."""
    with warnings.catch_warnings(action="ignore", category=DetectionWarning):
        beats = data_of(review(signal, detect(signal, rate)))
    if len(known := readable(beats)) == 0:
        return None
    clues = clues_at(beats.table, known + 1)
    return wave_features(*timed(beats, known), clues), beats.peaks[known + 1][::POOLED]


def _strips(root: Path) -> Iterator[Example]:
    for strip in strips(root, fitted=True):
        if found := _reviewed(strip.signal, STRIP_RATE):
            yield Example(found[0], np.full(len(found[1]), strip.kind == "A", np.int8), 1)


def _records(rng: Random, root: Path, folder: str) -> Iterator[Example]:
    """With both leads, and with one under electrode motion."""
    rate, motion = RATES[folder], read_signals(root / "nstdb" / "em", [0, 1]).samples
    motion = resample_poly(motion[:FIRST_TEST_MOTION].T.ravel(), rate, 360)
    for name in sorted({*fitted_records(folder)} - {*PERHAPS_AF}):
        marked, leads = read_marked(root / folder, name), read_signals(root / folder / name, [0, 1])
        answers, lead = answers_of(marked.rhythms), leads.samples[:, rng.integers(2)]
        noise = np.roll(motion, rng.integers(len(motion)))[: len(lead)] / motion.std()
        for signal in (leads.samples, lead + rng.uniform(0.2, 1.2) * np.nanstd(lead) * noise):
            if found := _reviewed(signal, rate):
                at = np.searchsorted(marked.beats.peaks[:-1], found[1])
                yield Example(found[0], answers[at], _RECORD_WITH_AF if 1 in answers else _RECORD)


def _regression(examples: list[Example]) -> Floats:
    features = np.concatenate([one.features for one in examples], axis=1)
    answers = np.concatenate([one.answers for one in examples])
    weights = np.concatenate([np.full(len(a), weight / len(a)) for _, a, weight in examples])
    weights *= answers != UNKNOWN
    penalties = _PENALTY * features.var(axis=1)

    def loss(slopes: Floats) -> tuple[float, Floats]:
        odds = slopes @ features
        total = weights @ (np.logaddexp(0, odds) - answers * odds) + penalties @ slopes**2 / 2
        return total, features @ (weights * (expit(odds) - answers)) + penalties * slopes

    return minimize(loss, np.zeros(len(features)), jac=True).x


def fit(root: Path, seed: int) -> list[NDArray[np.float32]]:
    """The weights. The first feature is always 1."""
    rng, short = np.random.default_rng(seed), list(_strips(root))
    slopes = _regression([*short, *_records(rng, root, "mitdb"), *_records(rng, root, "svdb")])
    medians = [np.median(slopes @ one.features) for one in short if one.answers[0] == 1]
    slopes[0] -= np.quantile(medians, 1 - _STRIPS_FOUND)
    return [slopes.astype(np.float32)]
