"""Sliding a template over a beat, with all sixteen lags in one vector."""

import numpy as np

from ..._data.arrays import Array
from ..._jit import inlined, operation
from ..grid import WIDE
from ..simd import Emitter, Node, Vector, bits, largest, load_wide, lowest_bit, wide_zeros


@operation(lambda vector, lane: vector.dtype)
def _wide_lane(e: Emitter, vector: Node, lane: Node) -> Node:
    return e.ir.extract_element(vector, lane)


@operation(lambda vector, lane, value: vector)
def with_lane(e: Emitter, vector: Node, lane: Node, value: Node) -> Node:
    """A vector with one lane replaced by a number of its type."""
    return e.ir.insert_element(vector, value, lane)


@inlined
def correlate(values: Array, start: int, taps: Array, count: int) -> Vector:
    """The sums of taps[k] * values[n + k], from n = `start`. A zero must follow an odd `count`."""
    even = odd = wide_zeros()
    for k in range(0, count, 2):  # in two chains, which the CPU runs side by side
        even += load_wide(values, start + k) * taps[k]
        odd += load_wide(values, start + k + 1) * taps[k + 1]
    return even + odd


@inlined
def interpolated_peak(products: Vector) -> tuple[int, float, float]:
    """The top of a parabola through the largest lane and its neighbours: lag, fraction, height."""
    best = largest(products)
    lag = lowest_bit(bits(products == best)) % WIDE
    if not 0 < lag < WIDE - 1:
        return lag, float(np.float32(0.0)), best
    before, after = _wide_lane(products, lag - 1), _wide_lane(products, lag + 1)
    curvature = (best - before) + (best - after)
    fraction = (after - before) / (curvature + curvature)
    return lag, fraction, best + (after - before) * np.float32(0.25) * fraction
