"""One example: a disturbed heart as the review sees it, in each lead alone and in both."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

import pt_numba
from pt_numba._data.source import ArraySource
from pt_numba._kernels.labels.layout import REVIEW_ROWS
from pt_numba._kernels.labels.state import FEATURES
from pt_numba._review import context, verdict

from ...clip import Random, Signal, spread
from ...command import Example
from ...corpus import Corpus
from .. import hearts
from ..examples import answers_at, disturbed, some_heart
from ..hearts import UNKNOWN, Heart
from ..rhythms import BEATS, OTHER_VENTRICULAR, interrupt
from . import rhythms


def _in_rhythm(
    draw: Callable[[Random], rhythms.Rhythm], rng: Random, corpus: Corpus, seconds: float
) -> Heart:
    rr, kinds = draw(rng)
    if rng.random() < 0.25:
        interrupt(rng, rr, kinds, rng.random(BEATS) < spread(rng, 0.003, 0.03), OTHER_VENTRICULAR)
    times = np.cumsum(rr) - rr[0]
    kept = times < seconds - 2
    heart = hearts.in_rhythm(rng, corpus, seconds, times[kept], kinds[kept])
    # A tachycardia is told by the beats that it interrupts, so some must be there.
    if (heart.classes == hearts.N).sum() < 0.1 * kept.sum() + 3:
        heart.classes[:] = UNKNOWN
    return heart


_HEARTS = {
    hearts.recorded: 0.42,
    hearts.breathing: 0.05,
    hearts.drawn: 0.15,
    hearts.tachycardia: 0.02,
    partial(_in_rhythm, rhythms.recorded): 0.16,
    partial(_in_rhythm, rhythms.tachycardia): 0.05,
    partial(_in_rhythm, rhythms.warming_up): 0.04,
    partial(_in_rhythm, rhythms.exertion): 0.03,
    partial(_in_rhythm, rhythms.sick_sinus): 0.04,
    partial(_in_rhythm, rhythms.blocked): 0.04,
}


def recordings(
    rng: Random, corpus: Corpus
) -> Iterator[tuple[Signal, pt_numba.Beats, NDArray[np.int64]]]:
    """One heart's leads in turn and together, with the detector's beats and their classes."""
    make = rng.choice(list(_HEARTS), p=list(_HEARTS.values()))
    seconds = spread(rng, 10, 120) if rng.random() < 0.3 else rng.uniform(120, 800)
    with warnings.catch_warnings(action="ignore", category=pt_numba.DetectionWarning):
        heart = some_heart(rng, corpus, make, seconds)
    leads, added, every, rate = disturbed(rng, corpus, heart)
    for column, own in enumerate((leads[:, :1], leads[:, 1:], leads)):
        with warnings.catch_warnings(action="ignore", category=pt_numba.DetectionWarning):
            beats = pt_numba.detect(own, rate, threads=1)
        if len(beats.peaks):
            yield own, beats, answers_at(heart, added, every * beats.peaks)[column]


def rows_of(leads: Signal, beats: pt_numba.Beats, classes: NDArray[np.int64]) -> Example:
    """A row of features and an answer for each beat, after some blank ones."""
    measured = verdict.read(ArraySource(leads, beats.sampling_rate), beats, 1)
    seconds = np.diff(verdict.aligned(measured, beats)[0]) * measured.plan.sample_s
    codes = context.features(measured, context.Pace(seconds), slice(0, len(classes)))
    table = codes.T[: REVIEW_ROWS + len(classes)]
    answers = np.r_[[UNKNOWN] * REVIEW_ROWS, np.where(measured.shown, classes, UNKNOWN)]
    return table, answers.astype(np.int8)


def example(rng: Random, corpus: Corpus) -> Example:
    """The rows of one heart's recordings."""
    nothing = np.empty((0, FEATURES), np.int8), np.empty(0, np.int8)
    parts = [nothing, *(rows_of(*one) for one in recordings(rng, corpus))]
    table, answers = map(np.concatenate, zip(*parts, strict=True))
    return table, answers
