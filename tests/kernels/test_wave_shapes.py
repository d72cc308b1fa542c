"""What is measured round the network of the waves, against plain NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pt_numba._kernels.wave_shapes import COMPLEX, LIMB, PEAK, REACH, complex_peaks, steepest_limbs
from pt_numba._kernels.waves import BANDS, FRAMES, RIM
from pt_numba._waves.frames import normalised


@pytest.fixture
def slopes():
    return np.random.default_rng(0).normal(size=(50, BANDS * (FRAMES + 2 * RIM))).astype("f4")


def test_beats_lose_their_unit_and_polarity(slopes):
    inner = slopes[:, ::BANDS][:, RIM + PEAK - COMPLEX : RIM + PEAK + COMPLEX + 1].astype(float)
    levels = np.cumsum(inner - inner.mean(axis=1, keepdims=True), axis=1)
    skew = ((levels - levels.mean(axis=1, keepdims=True)) ** 3).sum(axis=1)
    expected = slopes / np.copysign(np.abs(inner).max(axis=1), skew)[:, None]
    values = expected * np.resize([16, 40], slopes.shape[1])
    for gain in (1, -1e6):
        upright, features = normalised(gain * slopes)
        assert_allclose(upright, expected, rtol=1e-5)
        assert_allclose(
            features, (256 * values / np.sqrt(abs(values) + 1)).clip(-2048, 2048), atol=1.01
        )


def test_the_peaks_of_a_complex(slopes):
    def level(frames):
        return sum(size * np.exp(-(((frames - PEAK - at) / 2) ** 2)) for at, size in waves)

    waves, frames = [(-7, 0.2), (0.3, -1), (8, 0.4)], np.arange(-RIM, FRAMES + RIM)
    slopes[:, ::BANDS] = level(frames + 0.5) - level(frames - 0.5)
    onsets, ends = np.float32([[PEAK - 14, PEAK - 3], [PEAK + 14] * 2])
    complex_peaks(slopes[:2], onsets, ends, np.empty(2 * REACH + 1), peaks := np.empty((3, 2)))
    assert_allclose(peaks.T - PEAK, [[-7, 0.3, 8], [np.nan, 0.3, 8]], atol=0.1)


def test_the_steepest_limbs(slopes):
    limits = np.sort(np.random.default_rng(1).uniform(PEAK, FRAMES, (len(slopes), 4)))
    steepest_limbs(slopes, limits, rises := np.empty((len(slopes), 2)))
    levels = np.cumsum(slopes[:, 1::BANDS][:, RIM + PEAK :], axis=1, dtype=float)
    each = np.abs(levels[:, LIMB:] - levels[:, :-LIMB])
    starts = PEAK + np.arange(each.shape[1])
    for side, (first, stop) in enumerate(limits.T.reshape(2, 2, -1, 1)):
        assert_allclose(
            rises[:, side], (each * ((starts >= first) & (starts < stop))).max(1), atol=1e-5
        )
