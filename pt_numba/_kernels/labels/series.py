"""Passes over a series with one number for each beat, of which NumPy would need several each."""

import math
from typing import Annotated

import numpy as np

from ..._data.arrays import Array, Doubles1D, Floats1D, Ints1D, Layout
from ..._jit import helper, inlined, kernel
from ..grid import LANES
from ..simd import load, narrow, store, transpose, widen
from .layout import FEATURE_ONE


@inlined
def _mirrored(values: Array, at: int) -> float:
    while not 0 <= at < len(values):
        at = -at - 1 if at < 0 else 2 * len(values) - at - 1
    return float(np.float64(values[at]))


@kernel
def moving_mean(values: Floats1D, reach: int, means: Floats1D) -> None:
    """The mean over `reach` values to each side, mirrored at the ends."""
    total, share = 0.0, 1.0 / (2 * reach + 1)
    if len(values) == 0:
        return
    for at in range(-reach - 1, reach):
        total += _mirrored(values, at)
    for at in range(len(values)):
        total += _mirrored(values, at + reach) - _mirrored(values, at - reach - 1)
        means[at] = total * share


@helper
def _average(groups: Array, values: Array, limit: float, means: Array, sizes: Array) -> None:
    for group in range(len(means)):
        means[group] = sizes[group] = 0.0
    at = 0
    while at < len(groups):  # neighbours mostly share a group, so each run is summed first
        group, first, total = groups[at], at, 0.0
        while at < len(groups) and groups[at] == group:
            total += min(max(values[at], -limit), limit)
            at += 1
        means[group] += total
        sizes[group] += at - first
    for group in range(len(means)):
        means[group] /= max(sizes[group], 1.0)


@kernel
def group_means(groups: Ints1D, values: Floats1D, means: Doubles1D, sizes: Doubles1D) -> None:
    """Each group's mean, which is 0 for an empty one, and its size."""
    _average(groups, values, math.inf, means, sizes)


@kernel
def centre(groups: Ints1D, lags: Floats1D, means: Doubles1D, sizes: Doubles1D) -> None:
    """Subtract each group's mean, and then twice more with lags clipped to one step."""
    for turn in range(3):
        _average(groups, lags, 1.0 if turn else math.inf, means, sizes)
        for at in range(len(lags)):
            lags[at] -= np.float32(means[groups[at]])


@kernel
def quantize(values: Floats1D, codes: Annotated[Array, Layout(np.int8)]) -> None:
    """Features as bytes, in which `FEATURE_ONE` stands for 1."""
    limit = np.float32(127)
    for at in range(len(values)):
        codes[at] = np.rint(min(max(values[at] * np.float32(FEATURE_ONE), -limit), limit))


@kernel
def dequantize(
    codes: Annotated[Array, Layout(np.int8, 2)],
    first: int,
    count: int,
    tile: Floats1D,
    table: Floats1D,
) -> None:
    """Some of features x beats as a flat table of beats x features, by a `tile` of 8 x 8."""
    features = len(codes)
    for feature in range(0, features, LANES):
        for beat in range(0, count, LANES):
            for k in range(LANES):
                values = narrow(widen(load(codes, (feature + k, first + beat))))
                store(tile, k * LANES, values * (1.0 / FEATURE_ONE))
            transpose(tile, 0, LANES, table, beat * features + feature, features)
