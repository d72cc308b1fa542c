"""The odds of atrial fibrillation from the intervals alone, by a small convolutional network."""

from functools import cache
from pathlib import Path

import numpy as np

from ..._data.arrays import Array

TIMING_WEIGHTS = Path(__file__).with_name("timing.npz")
# Each layer reads a row and the two that lie so far from it. A row is an interval in the first
# layers, and the mean of a few in the wide ones, which makes two minutes of context cheap.
NEAR, POOLED, WIDE = (1, 2), 4, (1, 2, 4, 8, 16, 1)
_LAGS = 8
_MARGIN = POOLED * (sum(WIDE) + 2)
_AT_ONCE = 8_000  # intervals, whose values then stay in the cache


def softsign(values: Array, scale: float) -> Array:
    """Within 1, and finest round zero."""
    return values / (np.abs(values) + scale)


def features(seconds: Array, ventricular: Array) -> Array:
    """12 x ... x intervals, from each interval and whether it ends in a V beat."""
    length = np.log(np.clip(seconds, 0.2, 3.0).astype(np.float32) / 0.8)
    edges = [(0, 0)] * (length.ndim - 1)
    earlier = np.pad(length, [*edges, (_LAGS, 0)], "reflect")
    steps = length - np.array([earlier[..., _LAGS - lag : -lag] for lag in range(1, _LAGS + 1)])
    sizes = np.abs(steps)
    columns = [
        length,
        softsign(steps[0], 0.15),
        *(softsign(size, 0.05) for size in sizes[:3]),
        # Ectopy soon repeats an interval, and fibrillation only by chance.
        softsign(sizes[:3].min(axis=0), 0.03),
        softsign(sizes.min(axis=0), 0.015),
        softsign(2 * steps[0] - steps[1], 0.15),  # breathing bends the rate smoothly
        softsign(2 * steps[1] - steps[0], 0.1),  # a pause makes up for an early beat
        softsign(steps[2], 0.15),
        ventricular,
        np.pad(ventricular, [*edges, (1, 0)])[..., :-1],
    ]
    return np.array(columns, np.float32)


@cache
def weights_in(path: Path) -> list[Array]:
    """Each layer's inputs x outputs. The last input is always 1, and so carries the biases."""
    with np.load(path) as stored:
        return [np.ascontiguousarray(layer, np.float32) for layer in stored.values()]


def _convolved(values: Array, layers: list[Array], reaches: tuple[int, ...]) -> Array:
    """Of channels x time. All layers but the first add to their input."""
    from ..._kernels.fibrillation import MARGIN, convolve  # only now, to keep the import quick

    count = values.shape[1]
    width = 2 * MARGIN + count + -count % MARGIN
    padded = np.zeros((len(values), width), np.float32)
    padded[:, MARGIN : MARGIN + count] = values
    for number, (layer, reach) in enumerate(zip(layers, reaches, strict=True)):
        outputs = np.empty((layer.shape[1], width), np.float32)
        convolve(padded, layer, reach, number > 0, outputs)
        outputs[:, :MARGIN] = outputs[:, MARGIN + count :] = 0
        padded = outputs
    return padded[:, MARGIN : MARGIN + count]


def pooled(values: Array) -> Array:
    """The mean of each `POOLED` intervals, from channels x intervals."""
    if spare := -values.shape[1] % POOLED:
        values = np.concatenate([values, *[values[:, -1:]] * spare], axis=1)
    pairs = values[:, ::2] + values[:, 1::2]
    return np.asarray((pairs[:, ::2] + pairs[:, 1::2]) / POOLED)


def unpooled(values: Array, count: int) -> Array:
    """One value for each of so many intervals again."""
    middles = POOLED * np.arange(len(values)) + (POOLED - 1) / 2
    return np.asarray(np.interp(np.arange(count), middles, values))


def _pooled_odds(seconds: Array, ventricular: Array) -> Array:
    *layers, last = weights_in(TIMING_WEIGHTS)
    near = _convolved(features(seconds, ventricular), layers[: len(NEAR)], NEAR)
    wide = _convolved(pooled(near), layers[len(NEAR) :], WIDE)
    return np.asarray(np.einsum("c,ct->t", last[:-1, 0], wide) + last[-1])


def timing_odds(seconds: Array, ventricular: Array) -> Array:
    """The log-odds for each of some intervals in a row."""
    parts = []
    for first in range(0, len(seconds), _AT_ONCE):
        start = max(first - _MARGIN - _LAGS, 0)
        part = slice(start, first + _AT_ONCE + _MARGIN)
        odds = _pooled_odds(seconds[part], ventricular[part])
        parts.append(odds[(first - start) // POOLED :][: _AT_ONCE // POOLED])
    return unpooled(np.concatenate(parts), len(seconds))
