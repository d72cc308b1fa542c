"""What the Holter rules learn from a signal, and what they refuse to."""

import numpy as np
import pytest

import pt_numba
from pt_numba._core.lead import Lead
from pt_numba._kernels.grid import TOP
from tests.kernels.front import run_front
from tests.recordings import heartbeats, steady

RATE = 200


def run(ecg):
    """The state at the end, and the samples of the beats."""
    front = run_front(ecg, RATE, rules="holter")
    lead = Lead(front.grid, "holter")
    beats = lead.locate(front.block, lead.decide(front.block, front.count, front.gaps))
    return lead.state, beats["time"]


def height(ecg):
    return run_front(ecg, RATE, rules="holter").cells[TOP].max()


def bumps(times, seconds, width_s):
    clock = np.arange(seconds * RATE) / RATE
    return np.exp(-0.5 * ((clock[:, None] - times) / width_s) ** 2).sum(1)


def test_learning_takes_spk_from_the_beats_and_loses_none():
    ecg, truth = steady(4, RATE)
    state, beats = run(ecg)
    assert state["spk"] == pytest.approx(height(ecg), rel=0.05)
    np.testing.assert_array_equal(beats, truth)


def test_a_wave_that_repeats_is_preferred_to_a_taller_one_that_does_not():
    ecg, truth = steady(4, RATE)
    state, beats = run(ecg + 100 * bumps([1.7], 4, 0.004))
    assert state["spk"] == pytest.approx(height(ecg), rel=0.3)
    assert {truth[0], truth[-1]} <= set(beats)


def test_the_complex_is_preferred_to_a_taller_t_wave():
    ecg, truth = steady(8, RATE)
    _, beats = run(ecg + 1.5 * bumps(truth / RATE + 0.28, 8, 0.04))
    np.testing.assert_array_equal(beats, truth)


@pytest.mark.parametrize("hertz", [0.3, 17, 50, 60])
def test_nothing_is_learned_from_a_steady_tone(hertz):
    clock = np.arange(20 * RATE) / RATE
    tone = np.sin(2 * np.pi * hertz * clock) * np.sin(np.pi * clock / 20)
    _, beats = run(tone + np.random.default_rng(0).normal(0, 0.01, len(clock)))
    assert beats.tolist() == []


@pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
@pytest.mark.parametrize("seed", range(4))
def test_minutes_of_white_noise_are_unusable_and_hold_hardly_a_beat(seed):
    beats = pt_numba.detect(np.random.default_rng(seed).normal(size=600 * 360), 360)
    assert np.diff(beats.unusable).sum() > 0.9 * beats.length
    assert len(beats.peaks) < 10


@pytest.mark.parametrize("gain", [0.02, 50])
def test_relearning_follows_a_change_of_gain(gain):
    ecg, truth = steady(40, RATE)
    ecg[round(20.2 * RATE) :] *= gain
    state, beats = run(ecg)
    assert state["spk"] == pytest.approx(height(ecg[30 * RATE :]), rel=0.1)
    np.testing.assert_array_equal(beats[beats > 25 * RATE], truth[truth > 25 * RATE])


def test_a_shape_that_lasts_becomes_the_usual_one():
    ecg, truth = steady(40, RATE)
    other = -bumps(truth / RATE, 40, 0.012) + np.random.default_rng(0).normal(0, 0.005, len(ecg))
    state, beats = run(np.where(np.arange(len(ecg)) < 20.2 * RATE, ecg, other))
    np.testing.assert_array_equal(beats, truth)
    first, second = (run(signal)[0]["template"] for signal in (ecg, other))
    assert np.correlate(state["template"], second, "full").max() > 0.98
    assert np.correlate(state["template"], first, "full").max() < 0.9


@pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
def test_a_pause_becomes_unusable_after_a_minute_and_until_beats_come():
    def detect(pause_s):
        times = np.r_[np.arange(0.5, 20, 0.8), 20 + pause_s + np.arange(0, 20, 0.8)]
        beats = pt_numba.detect(heartbeats(times, pause_s + 40, RATE), RATE)
        np.testing.assert_array_equal(beats.peaks, np.rint(times * RATE))
        return beats.unusable / RATE

    assert len(detect(55)) == 0
    ((start, stop),) = detect(120)
    assert 79.7 <= start < 85
    assert 136 < stop < 140
