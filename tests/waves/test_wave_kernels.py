"""The kernels that mark the waves, against plain versions."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose

from pt_numba._kernels import waves
from pt_numba._waves.marking import _weights


def plain_log_odds(features, weights, biases):
    values = None
    for dilation, layer, bias in zip((0, *waves.DILATIONS), weights, biases, strict=True):
        if dilation:
            padded = np.pad(values, [(dilation, dilation), (0, 0)])
            inputs = np.hstack([padded[k * dilation :][: waves.FRAMES] for k in range(3)])
        else:
            inputs = sliding_window_view(features, 48)[:: waves.BANDS][: waves.FRAMES]
        matrix = layer.reshape(24, 16, 2).transpose(0, 2, 1).reshape(48, 16).astype(np.int64)
        values = np.clip((inputs @ matrix + bias.reshape(-1, 16)) >> 12, 0, 32 * 256)
    return values[:, :8] / 256 - 16


def test_the_network():
    shape = (5, (waves.FRAMES + 2 * waves.RIM) * waves.BANDS)
    features = np.random.default_rng(0).integers(-600, 600, shape, np.int16)
    found = np.empty((len(features), 24), np.float32)
    waves.find_marks(features, *_weights(), np.zeros(waves.ROOM, np.int16), found)
    for row, (places, widths, tops) in zip(features, found.reshape(-1, 3, 8), strict=True):
        log_odds, frames = plain_log_odds(row, *_weights()), np.arange(waves.FRAMES)[:, None]
        odds = (1 + (log_odds - log_odds.max(axis=0)) / 64) ** 64
        near = odds * (np.abs(frames - log_odds.argmax(axis=0)) <= 12)
        assert_allclose(tops, log_odds.max(axis=0))
        assert_allclose(widths, odds.sum(axis=0), rtol=1e-4)
        assert_allclose(places, (near * frames).sum(axis=0) / near.sum(axis=0), atol=1e-3)


def test_resampling():
    rng = np.random.default_rng(0)
    steps, taps = rng.standard_normal(200, np.float32), rng.standard_normal(48, np.float32)
    places, starts, slopes = np.array([30, 150]), np.array([-30, 0, 34]), np.empty((2, 3), "f4")
    waves.resample(steps, places, starts, taps, slopes)
    windows = sliding_window_view(steps, 16)[places[:, None] + starts]
    assert_allclose(slopes, (windows * taps.reshape(3, 16)).sum(axis=2), atol=1e-5)
