"""The passes over a series of beats, against plain NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pt_numba._kernels.labels.layout import FEATURE_ONE
from pt_numba._kernels.labels.series import dequantize
from pt_numba._review import series


def random(count):
    return np.random.default_rng(count).normal(0, 3, count).astype(np.float32)


@pytest.mark.parametrize("count", [1, 2, 12, 13, 500])
def test_a_moving_mean_is_mirrored_at_the_ends(count):
    wanted = np.convolve(np.pad(random(count), 12, "symmetric"), np.ones(25) / 25, "valid")
    assert_allclose(series.moving_mean(random(count), 12), wanted, atol=1e-6)


@pytest.mark.parametrize("count", [1, 2, 7, 96])
def test_median(count):
    assert series.median(random(count)) == pytest.approx(np.median(random(count)))


def test_groups_have_their_means_and_are_centred():
    groups, values = np.random.default_rng(0).choice([0, 0, 0, 1, 3], 200), random(200)

    def means(of):
        return np.array([of[groups == k].mean() if k in groups else 0 for k in range(5)])

    assert_allclose(series.Groups(groups, 5).means(values), means(values), atol=1e-6)
    wanted = values - means(values)[groups]
    for _ in range(2):
        wanted -= means(wanted.clip(-1, 1))[groups]
    assert_allclose(series.centred(values, groups), wanted, atol=1e-5)


def test_features_become_bytes_and_come_back_transposed():
    values = np.r_[np.inf, -np.inf, 0.5 / FEATURE_ONE, 1.5 / FEATURE_ONE, random(476)].reshape(
        16, 30
    )
    codes = series.quantized(values)
    assert_array_equal(codes, np.rint(values * FEATURE_ONE).clip(-127, 127))
    table = np.empty((24, 16), np.float32)
    dequantize(codes, 3, 20, np.empty(64, np.float32), table.ravel())
    assert_array_equal(table[:20], codes.T[3:23] / FEATURE_ONE)
