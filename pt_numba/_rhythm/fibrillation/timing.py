"""The odds of atrial fibrillation from the intervals alone, by a small convolutional network."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

TIMING_WEIGHTS = Path(__file__).with_name("timing.npz")
# Each layer reads a row and the two that lie so far from it. A row is an interval in the first
# layers, and the mean of a few in the wide ones, which makes two minutes of context cheap.
NEAR, POOLED, WIDE = (1, 2), 4, (1, 2, 4, 8, 16, 1)
_LAGS = 8
_MARGIN = POOLED * (sum(WIDE) + 2)
_AT_ONCE = 16_000  # intervals, whose values then stay in the cache
_BLOCK = 128  # values of each channel. BLAS starts no threads for so small a product


def squashed(values: Array, scale: float) -> Array:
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
        squashed(steps[0], 0.15),
        *(squashed(size, 0.05) for size in sizes[:3]),
        # Ectopy soon repeats an interval, and fibrillation only by chance.
        squashed(sizes[:3].min(axis=0), 0.03),
        squashed(sizes.min(axis=0), 0.015),
        squashed(2 * steps[0] - steps[1], 0.15),  # breathing bends the rate smoothly
        squashed(2 * steps[1] - steps[0], 0.1),  # a pause makes up for an early beat
        squashed(steps[2], 0.15),
        ventricular,
        np.pad(ventricular, [*edges, (1, 0)])[..., :-1],
    ]
    return np.array(columns, np.float32)


@cache
def weights_in(path: Path) -> list[Array]:
    """Each layer's outputs x inputs. The last input is always 1, and so carries the biases."""
    with np.load(path) as stored:
        return [np.ascontiguousarray(layer.T, np.float32) for layer in stored.values()]


def _blocks(values: Array) -> Array:
    return values.reshape(len(values), -1, _BLOCK).swapaxes(0, 1)


def dense(layer: Array, values: Array, reach: int = 0) -> Array:
    """A layer without its activation, on channels x time and the values `reach` to each side."""
    channels, count = values.shape
    inputs = np.empty((layer.shape[1], count + -count % _BLOCK), np.float32)
    inputs[:, :reach] = inputs[:, max(count - reach, 0) :] = 0  # what lies beyond the ends
    for tap, shift in enumerate((-reach, 0, reach) if reach else (0,)):
        start, length = max(-shift, 0), max(count - abs(shift), 0)
        shifted = values[:, max(shift, 0) :][:, :length]
        inputs[tap * channels : (tap + 1) * channels, start : start + length] = shifted
    inputs[-1] = 1
    outputs = np.empty((len(layer), inputs.shape[1]), np.float32)
    np.matmul(layer, _blocks(inputs), out=_blocks(outputs))
    return outputs[:, :count]


def _convolved(values: Array, layers: list[Array], reaches: tuple[int, ...]) -> Array:
    """All layers but the first add to their input."""
    for number, (layer, reach) in enumerate(zip(layers, reaches, strict=True)):
        outputs = np.maximum(dense(layer, values, reach), np.float32(0))
        values = np.add(outputs, values, out=outputs) if number else outputs
    return values


def pooled(values: Array) -> Array:
    """The mean of each `POOLED` intervals, from channels x intervals."""
    values = np.concatenate([values, *[values[:, -1:]] * (-values.shape[1] % POOLED)], axis=1)
    return np.asarray(sum(values[:, first::POOLED] for first in range(POOLED)) / POOLED)


def unpooled(values: Array, count: int) -> Array:
    """One value for each of so many intervals again."""
    middles = POOLED * np.arange(len(values)) + (POOLED - 1) / 2
    return np.asarray(np.interp(np.arange(count), middles, values))


def _pooled_odds(seconds: Array, ventricular: Array) -> Array:
    *layers, last = weights_in(TIMING_WEIGHTS)
    near = _convolved(features(seconds, ventricular), layers[: len(NEAR)], NEAR)
    return np.asarray(dense(last, _convolved(pooled(near), layers[len(NEAR) :], WIDE))[0])


def timing_odds(seconds: Array, ventricular: Array) -> Array:
    """The log-odds for each of some intervals in a row."""
    parts = []
    for first in range(0, len(seconds), _AT_ONCE):
        start = max(first - _MARGIN - _LAGS, 0)
        part = slice(start, first + _AT_ONCE + _MARGIN)
        odds = _pooled_odds(seconds[part], ventricular[part])
        parts.append(odds[(first - start) // POOLED :][: _AT_ONCE // POOLED])
    return unpooled(np.concatenate(parts), len(seconds))
