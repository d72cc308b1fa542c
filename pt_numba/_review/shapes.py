"""What one batch says of its beats' shapes: their families, their marks, and features."""

from typing import NamedTuple

import numpy as np

from .._data.arrays import Array
from .._kernels.labels import sorting
from . import p_waves
from .families import FEWEST, KIN, Matches, Shapes, liken, sort_beats
from .plan import FURTHEST_MARK, Plan
from .series import Groups, before, squashed

_QUIET = 0.04  # noise under this no longer raises a lead's weight
_ON_THE_COMPLEX = 0.03  # seconds from its middle
_RACING, _WIDE = 0.8, 0.9  # of another family's interval, and of its sharpness


class Study(NamedTuple):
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
    power = _smoothed(steps[:: len(steps) // 64 | 1].copy(), 0, plan)[0] ** 2
    profile = (power / (power.sum(axis=2, keepdims=True) + 1e-9)).sum(axis=(0, 1))
    profile = np.convolve(profile, np.hanning(round(0.14 * plan.rate) | 1), "same")
    middle = int(np.argmax(profile * (np.abs(plan.since) <= FURTHEST_MARK)))
    return (
        middle - plan.mark if profile[middle] and abs(plan.since[middle]) > _ON_THE_COMPLEX else 0
    )


def _sharpness(templates: Shapes, plan: Plan) -> Array:
    """The logarithm of the slope over the level, per second: high for a narrow complex."""
    slopes = templates.slopes * plan.window
    levels = np.cumsum(slopes, axis=2)
    levels -= (levels * plan.window).sum(axis=2, keepdims=True) / plan.window.sum()
    ratios = ((slopes**2).sum(axis=2) + 1e-9) / ((levels**2 * plan.window).sum(axis=2) + 1e-8)
    weights = templates.weights + 1e-9
    return np.asarray(np.log(plan.rate) + np.average(np.log(ratios), 1, weights) / 2)


def _elect(families: Groups, rr: Array, sharpness: Array) -> int:
    """The usual family has most time in punctual beats, so that bigeminy cannot win. One that is
    both wider and faster than another is a tachycardia, however long it lasts."""
    punctual = rr > 0.9 * before(rr)
    shares, time = families.means(punctual), families.means(rr * punctual)
    time, pace = time * families.sizes, time / (shares + 1e-9)
    rivals = (time > 0.03 * time.sum()) & (time > 2 * FEWEST * pace)
    racing = (pace[:, None] < np.minimum(_RACING * pace, 0.6)) & (
        sharpness[:, None] < sharpness + np.log(_WIDE)
    )
    return int(np.argmax(time * np.exp(2 * sharpness) * ~(racing & rivals).any(axis=1)))


def study(steps: Array, rr: Array, usable: Array, plan: Plan) -> Study:
    """`steps` is beats x leads x time, and `rr` the interval before each beat."""
    offset = _offset(steps, plan)
    slopes, sizes, noises = _smoothed(steps, offset, plan)
    beats = Shapes(slopes, usable[:, None] / (noises + np.float32(_QUIET)))
    noises = np.minimum(np.minimum.reduce(list(noises.T)), 4)
    sorter, (slots, lags, fits) = sort_beats(beats, noises, plan)
    templates, count = sorter.shapes, len(sorter.counts)
    families, sharpness = Groups(slots, count), _sharpness(templates, plan)
    elected = _elect(families, rr, sharpness)
    model = templates.take(slice(elected, elected + 1))
    beside = liken(templates, model, plan)
    kin = beside.fits > KIN
    usual, aligned = kin[slots], lags + (beside.lags * kin)[slots]
    onsets = p_waves.onset_of(model, plan) + aligned
    features, clear = p_waves.describe(beats, onsets, rr, usual, plan)
    weights, sizes = beats.weights.T, np.log(sizes.T + np.float32(1e-35))
    typical = weights * (usual + np.float32(1e-6))
    sizes -= (typical * sizes).sum(axis=1, keepdims=True) / (
        typical.sum(axis=1, keepdims=True) + 1e-20
    )
    members, pace = families.sizes, families.means(np.log(rr))
    of_family = {
        "unlike usual": squashed(1 - beside.fits, 0.15),
        "members": squashed(members, 2 * FEWEST),
        "share": squashed(members / len(slots), 0.1),
        "sharpness": 2 * (sharpness - sharpness[elected]),
        "usual sharpness": np.full(count, sharpness[elected] - np.log(60)),
        "pace": squashed(pace - pace[elected], 0.2),
        "earliness": squashed(families.means(np.log(rr / before(rr))), 0.15),
        "family's p": families.means(features["p like usual"]),
    }
    features |= {name: values.astype(np.float32).take(slots) for name, values in of_family.items()}
    features["size"] = squashed((weights * sizes).sum(axis=0) / (weights.sum(axis=0) + 1e-9), 0.4)
    features["unlike own"], features["noise"] = squashed(1 - fits, 0.1), squashed(noises, 0.2)
    shifts = Groups(np.where(usual, elected, slots)).centred(aligned)
    return Study(
        templates, Matches(slots, lags, fits), offset, shifts, usual, noises, clear, features
    )
