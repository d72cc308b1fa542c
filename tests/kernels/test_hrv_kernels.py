"""The kernels of HRV, against plain NumPy."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import detrend

from pt_numba._kernels.fluctuation import detrended_squares
from pt_numba._kernels.tachogram import resample


def test_detrended_squares():
    walk = 1e6 + np.random.default_rng(0).normal(size=1000).cumsum()
    sizes, squares = np.array([4, 7, 64]), np.empty(3)
    detrended_squares(walk, sizes, squares)
    expected = [np.mean(detrend(walk[: 1000 // n * n].reshape(-1, n)) ** 2) for n in sizes]
    assert_allclose(squares, expected, rtol=1e-6)


def test_resample():
    rng = np.random.default_rng(0)
    times, values, normal = (
        2 + rng.uniform(0.5, 1, 99).cumsum(),
        rng.normal(800, 50, 99),
        rng.random(99) > 0.2,
    )
    segments, (series, seen) = np.array([[0, 30.0], [20, 99]]), np.empty((2, 2, 64), np.float32)
    resample(times[normal], values[normal], times, normal, segments, series, seen)
    grid = segments[:, :1] + np.diff(segments) * (np.arange(64) + 0.5) / 64
    assert_allclose(series, detrend(np.interp(grid, times[normal], values[normal])), atol=1e-3)
    assert_array_equal(seen, np.r_[False, normal[1:], False][np.searchsorted(times, grid)])
