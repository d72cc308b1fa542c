"""The shapes of one batch of beats: their families, their marks, and features."""

import math
from typing import NamedTuple

import numpy as np

from .._data.arrays import Array
from .._kernels.labels import moments, sorting
from . import p_waves
from .families import FEWEST, GROUP_FIT, Matches, Shapes, match_to_mean, sort_beats
from .plan import Plan
from .series import Groups, before, centred, softsign

_QUIET = 0.04  # noise under this no longer raises a lead's weight
_ON_THE_COMPLEX = 0.03  # seconds from its middle
_RACING, _WIDE = 0.8, 0.9  # of another family's interval, and of its sharpness


class BatchFeatures(NamedTuple):
    """The batch's templates, and for each of its beats the rest."""

    templates: Shapes
    matches: Matches
    offset: int  # steps from the marks to the complexes, if all are early or late
    shifts: Array  # and from there to the same point of each
    usual: Array  # whether it has the usual shape
    noises: Array
    p_waves: Array
    features: dict[str, Array]


def _smoothed(steps: Array, offset: int, plan: Plan) -> tuple[Array, Array, Array]:
    slopes = np.empty((*steps.shape[:2], plan.span), np.float32)
    sizes, noises = np.empty((2, *steps.shape[:2]), np.float32)
    first, rows = plan.before + offset - plan.lead_in, steps.reshape(-1, plan.width)
    sorting.smooth(
        rows, first, plan.plans, slopes.reshape(len(rows), -1), sizes.ravel(), noises.ravel()
    )
    return slopes, sizes, noises


def _offset(steps: Array, plan: Plan) -> int:
    """Some detectors mark the peak of a filter's output, which trails the complex."""
    shares = np.zeros(plan.span, np.float32)
    moments.add_power_shares(_smoothed(steps[:: len(steps) // 64 | 1].copy(), 0, plan)[0], shares)
    profile = np.correlate(shares, plan.hann, "same")
    middle = int((profile * plan.within_reach).argmax())
    return (
        middle - plan.mark if profile[middle] and abs(plan.since[middle]) > _ON_THE_COMPLEX else 0
    )


def sharpness_of(templates: Shapes, plan: Plan) -> Array:
    """The logarithm of the slope over the level, per second: high for a narrow complex."""
    ratios = np.empty(templates.weights.shape)
    moments.slope_to_level(templates.slopes, plan.window, ratios)
    weights = templates.weights + 1e-9
    mean = (np.log(ratios) * weights).sum(axis=1) / weights.sum(axis=1)
    return np.asarray(math.log(plan.rate) + mean / 2)


def _dominant_family(families: Groups, rr: Array, sharpness: Array) -> int:
    """The usual family has most time in punctual beats, so that bigeminy cannot win. One that is
    both wider and faster than another is a tachycardia, however long it lasts."""
    punctual = rr > 0.9 * before(rr)
    shares, time = families.means(punctual), families.means(rr * punctual)
    time, pace = time * families.sizes, time / (shares + 1e-9)
    rivals = (time > 0.03 * time.sum()) & (time > 2 * FEWEST * pace)
    racing = (pace[:, None] < np.minimum(_RACING * pace, 0.6)) & (
        sharpness[:, None] < sharpness + math.log(_WIDE)
    )
    return int((time * np.exp(2 * sharpness) * ~(racing & rivals).any(axis=1)).argmax())


def batch_features(steps: Array, rr: Array, usable: Array, plan: Plan) -> BatchFeatures:
    """`steps` is beats x leads x time, and `rr` the interval before each beat."""
    offset = _offset(steps, plan)
    slopes, sizes, noises = _smoothed(steps, offset, plan)
    beats = Shapes(slopes, usable[:, None] / (noises + np.float32(_QUIET)))
    noises = np.minimum(np.minimum.reduce(list(noises.T)), 4)
    sorter, (slots, lags, fits) = sort_beats(beats, noises, plan)
    templates, count = sorter.shapes, len(sorter.counts)
    families, sharpness = Groups(slots, count), sharpness_of(templates, plan)
    dominant = _dominant_family(families, rr, sharpness)
    model = templates.take(slice(dominant, dominant + 1))
    beside = match_to_mean(templates, model, plan)
    in_group = beside.fits > GROUP_FIT
    usual, marks = in_group[slots], lags + (beside.lags * in_group)[slots]
    onsets = p_waves.onset_of(model, plan) + marks
    features, clear = p_waves.measure(beats, onsets, rr, usual, plan)
    weights, sizes = beats.weights.T, np.log(sizes.T + np.float32(1e-35))
    typical = weights * (usual + np.float32(1e-6))
    sizes -= (typical * sizes).sum(axis=1, keepdims=True) / (
        typical.sum(axis=1, keepdims=True) + 1e-20
    )
    members, pace = families.sizes, families.means(np.log(rr))
    of_family = {
        "unlike usual": softsign(1 - beside.fits, 0.15),
        "members": softsign(members, 2 * FEWEST),
        "share": softsign(members / len(slots), 0.1),
        "sharpness": 2 * (sharpness - sharpness[dominant]),
        "usual sharpness": (sharpness[dominant] - math.log(60)).repeat(count),
        "pace": softsign(pace - pace[dominant], 0.2),
        "earliness": softsign(families.means(np.log(rr / before(rr))), 0.15),
        "family's p": families.means(features["p like usual"]),
    }
    of_beats = np.array([*of_family.values()], np.float32).take(slots, axis=1)
    features |= zip(of_family, of_beats, strict=True)
    features["size"] = softsign((weights * sizes).sum(axis=0) / (weights.sum(axis=0) + 1e-9), 0.4)
    features["unlike own"], features["noise"] = softsign(1 - fits, 0.1), softsign(noises, 0.2)
    shifts = centred(marks, np.where(usual, dominant, slots))
    return BatchFeatures(
        templates, Matches(slots, lags, fits), offset, shifts, usual, noises, clear, features
    )
