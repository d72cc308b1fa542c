"""Each vector operation, against NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from pt_numba._kernels import simd
from pt_numba._kernels.grid import LANES
from pt_numba._kernels.simd import bits, load, store
from tests.kernels.compiled import kernel

floats = pytest.mark.parametrize("kind", [np.float32, np.float64])
sum_triples = simd.group_summer(3)


def operands(kind):
    a, b = np.random.default_rng(0).normal(size=(2, LANES)).astype(kind)
    a[1], a[2], b[3], a[4] = b[1], np.nan, np.nan, np.inf
    return a, b


@kernel
def lane_by_lane(first, second, out):
    a, b = load(first, 0), load(second, 0)
    running = a
    running += b
    results = (
        *(a + b, a - b, a * b, a / b, a * 0.1, 3 - a, running, abs(a), simd.sqrt(abs(a))),
        *(simd.maximum(a, b), simd.minimum(a, b), simd.maximum(a, 0.0)),
        *(simd.where(a > b, a, 7), simd.delayed(a, b)),
    )
    for row, result in enumerate(results):
        store(out, (row, 0), result)


@floats
def test_arithmetic_rounds_as_numpy_does(kind):
    a, b = operands(kind)
    expected = [
        *(a + b, a - b, a * b, a / b, a * kind(0.1), 3 - a, a + b, abs(a), np.sqrt(abs(a))),
        *(np.where(a > b, a, b), np.where(a < b, a, b), np.where(a > 0, a, 0)),
        *(np.where(a > b, a, 7), [a[-1], *b[:-1]]),
    ]
    out = np.empty((len(expected), LANES), kind)
    lane_by_lane(a, b, out)
    assert_array_equal(out, expected)


@kernel
def comparisons(first, second):
    a, b = load(first, 0), load(second, 0)
    plain = bits(a < b), bits(a <= b), bits(a > b), bits(a >= b), bits(a == b)
    return (*plain, bits((a > 0) & (b > 0)), bits((a > 0) | (b > 0)))


@floats
def test_comparisons_are_false_for_nan_and_put_lane_0_lowest(kind):
    a, b = operands(kind)
    masks = [a < b, a <= b, a > b, a >= b, a == b, (a > 0) & (b > 0), (a > 0) | (b > 0)]
    assert_array_equal(comparisons(a, b), np.packbits(masks, 1, bitorder="little")[:, 0])


@kernel
def folds(values):
    vector = load(values, 0)
    return simd.total(vector), simd.largest(vector), simd.smallest(vector)


@floats
def test_folds_reach_every_lane_and_add_in_a_fixed_order(kind):
    for values in np.random.default_rng(1).normal(size=(100, LANES)).astype(kind):
        fours = values[:4] + values[4:]
        twos = fours[:2] + fours[2:]
        assert folds(values) == (twos[0] + twos[1], values.max(), values.min())


@kernel
def readers(values, out, narrowed):
    simd.prefetch(values, 10**6)
    store(out, (0, 0), simd.widen(load(values, 3)))
    store(out, (1, 0), simd.gather(values, 2, 5))
    store(out, (2, 0), sum_triples(values, 1))
    store(out, (3, 0), simd.widen(simd.repeat(0.1)))
    store(out, (4, 0), 0.1)
    store(narrowed, 0, simd.narrow(sum_triples(values, 1) / 7))


@pytest.mark.parametrize("kind", [np.float64, np.float32, np.int16])
def test_reading_and_converting(kind):
    values = np.random.default_rng(2).uniform(-32_000, 32_000, 40).astype(kind)
    out, narrowed = np.empty((5, LANES)), np.empty(LANES, np.float32)
    readers(values, out, narrowed)
    sums = values[1:25].astype(float).reshape(LANES, 3).sum(1)
    assert_array_equal(out[:3], [values[3:11], values[2::5], sums])
    assert_array_equal(out[3:], [[np.float32(0.1)] * LANES, [0.1] * LANES])
    assert_array_equal(narrowed, (sums / 7).astype(np.float32))


@kernel
def transposed(source, target):
    simd.transpose(source, 2, 11, target, 1, 13)


def test_transposing_writes_only_its_own_square():
    source = np.arange(LANES * 11, dtype=np.float32).reshape(LANES, 11)
    target, expected = np.zeros((2, LANES, 13), np.float32)
    expected[:, 1:9] = source[:, 2:10].T
    transposed(source.ravel(), target.ravel())
    assert_array_equal(target, expected)


@kernel
def lowest(value):
    return simd.lowest_bit(value)


def test_lowest_bit():
    assert [lowest(value) for value in (1, 6, 0x80, 3 << 40, 0)] == [0, 1, 7, 40, 64]


def total_from(values, at):
    return simd.total(load(values, at))


def test_bounds_checking_covers_all_eight_lanes(monkeypatch):
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    checked = kernel(total_from)
    assert checked(np.ones(10), 2) == LANES
    for at in (-1, 3):
        with pytest.raises(IndexError, match="total_from"):
            checked(np.ones(10), at)


def test_a_strided_array_is_refused():
    with pytest.raises(TypeError, match="C-contiguous"):
        folds(np.ones(16)[::2])


def test_python_cannot_call_an_operation():
    with pytest.raises(TypeError, match="load exists only in compiled code"):
        load(np.ones(LANES), 0)


@kernel
def totals_and_lane(values, out, lane):
    store(out, 0, simd.running_total(load(values, 0)))
    return simd.lane_of(load(values, 0), lane)


@floats
def test_running_totals_and_single_lanes(kind):
    values, out = (-3.0) ** np.arange(LANES, dtype=kind), np.empty(LANES, kind)
    lanes = range(-LANES, 2 * LANES)
    assert_array_equal([totals_and_lane(values, out, k) for k in lanes], np.tile(values, 3))
    assert_array_equal(out, np.cumsum(values))
