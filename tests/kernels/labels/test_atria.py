"""The search for P waves, against plain NumPy."""

import numpy as np
import pytest

from pt_numba._kernels.labels.atria import GUARD, band_pass, find_waves, learn_template

WAVE = np.float32([0, -1, -2, 1, 5, 1, -2, -1, 0])


def test_each_stretch_is_filtered_as_if_flat_beyond_it():
    rng = np.random.default_rng(0)
    steps, taps = rng.normal(size=500).astype("f4"), rng.normal(size=17).astype("f4")
    starts, counts = np.array([3, 100, 300]), np.array([40, 17, 161])
    edges = np.r_[0, np.cumsum(counts + GUARD)]
    band = np.zeros(edges[-1] + 2 * GUARD, "f4")
    band_pass(steps, starts, edges, taps, np.empty(400, "f4"), band)
    parts = [
        np.correlate(steps[a : a + n], taps, "same") for a, n in zip(starts, counts, strict=True)
    ]
    expected = np.concatenate([np.r_[np.zeros(GUARD), part] for part in parts])
    assert band[: edges[-1]] == pytest.approx(expected, abs=1e-4)


def test_the_template_is_the_typical_wave_and_is_found_wherever_it_lies():
    band = np.random.default_rng(0).normal(0, 0.05, (1, 1200)).astype("f4")
    firsts = 100 * np.arange(1, 11)
    stops, middles = firsts + 80, firsts + 10 + 2 * np.arange(10)
    for middle in [*middles[:-1], middles[0] + 50]:
        band[0, middle - 4 : middle + 5] += WAVE
    band[0, middles[-1] - 4 : middles[-1] + 5] -= WAVE
    template, weights = np.empty((1, 9), "f4"), np.ones(1, "f4")
    assert learn_template(band, firsts, stops, np.empty((10, 1, 9), "f4"), template, weights) == 9
    assert template[0] == pytest.approx(WAVE, abs=0.1)
    places = np.zeros((10, 4), "f4")
    find_waves(band, firsts, stops, template, weights, np.empty(200, "f4"), places)
    assert places[0].tolist() == [20, 70, 0, 0]
    assert places[1:9, 0].tolist() == (stops - middles)[1:9].tolist()
    assert not places[9].any()
