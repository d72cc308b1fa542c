"""Waves that repeat and stand out, but are no beats: P waves, hum and a flickering last bit."""

import numpy as np
import pytest

import pt_numba
from tests.recordings import heartbeats

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
rates = pytest.mark.parametrize("rate", [128, 200, 360, 1000])


@rates
@pytest.mark.parametrize("start_s", [12, 20, 30])
def test_p_waves_in_a_pause_are_not_learned(rate, start_s):
    seconds, times = start_s + 28, np.arange(0.5, start_s + 27.5, 0.8)
    conducted = (times < start_s) | (times > start_s + 20)
    ecg = heartbeats(times[conducted], seconds, rate)
    since = np.arange(len(ecg))[:, None] / rate - (times[~conducted] - 0.16)
    ecg += 0.1 * np.exp(-0.5 * (since / 0.02) ** 2).sum(1)
    beats = pt_numba.detect(ecg, rate)
    np.testing.assert_allclose(beats.peaks / rate, times[conducted], rtol=0, atol=0.01)
    assert len(beats.unusable) == 0


@rates
def test_beats_as_small_as_those_p_waves_are_learned(rate):
    times = np.arange(0.5, 39.5, 0.8)
    ecg = heartbeats(times, 40, rate, np.where(times < 20, 1, 0.05), noise=0.0005)
    found = pt_numba.detect(ecg, rate).peaks / rate
    np.testing.assert_allclose(found[found > 25], times[times > 25], rtol=0, atol=0.01)


@rates
@pytest.mark.parametrize("hertz", [49.9, 50, 50.2, 60, 60.1])
def test_hum_alone_has_no_beats_even_at_its_cut_ends(rate, hertz):
    for phase in range(3):
        hum = np.sin(2 * np.pi * hertz * np.arange(30 * rate) / rate + phase)
        assert pt_numba.detect(hum, rate).peaks.tolist() == []


@rates
@pytest.mark.parametrize("per_second", [3, 10])
def test_a_flickering_last_bit_has_no_beats(rate, per_second):
    flips = np.random.default_rng(0).random(60 * rate) < per_second / rate
    assert pt_numba.detect(1024 + flips.astype(np.int16), rate).peaks.tolist() == []


@rates
@pytest.mark.parametrize("bpm", [60, 75, 120])
@pytest.mark.parametrize("width_s", [0.001, 0.04])
def test_a_regular_noiseless_pulse_train_is_still_detected(rate, bpm, width_s):
    """A signal generator's test pulses have two levels too."""
    starts = np.rint(np.arange(0.5, 29.5, 60 / bpm) * rate).astype(int)
    pulses = np.zeros(30 * rate, np.int16)
    pulses[starts[:, None] + np.arange(max(round(width_s * rate), 1))] = 1
    peaks = pt_numba.detect(pulses, rate, flat_s=2).peaks
    np.testing.assert_allclose(peaks, starts, rtol=0, atol=0.05 * rate)
