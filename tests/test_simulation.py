import numpy as np
import pytest

from pt_numba._simulation import simulate


@pytest.fixture(scope="module")
def hour():
    return simulate(3600, 250, seed=1)


def test_the_seed_decides_the_recording():
    first, again, other = (simulate(30, 360, seed) for seed in (1, 1, 2))
    assert np.array_equal(first[0], again[0])
    assert np.array_equal(first[1], again[1])
    assert not np.array_equal(first[1], other[1])


@pytest.mark.parametrize("rate", [50, 128, 512.5, 4096])
def test_every_sampling_rate_gives_the_same_beats(rate):
    ecg, peaks = simulate(60, rate, seed=3)
    assert (ecg.shape, ecg.dtype, peaks.dtype) == ((round(60 * rate),), np.float64, np.int64)
    times = simulate(60, 10_000, seed=3)[1] / 10_000
    assert peaks / rate == pytest.approx(times, abs=0.5 / rate + 0.5 / 10_000)


def test_marks_lie_on_the_largest_wave(hour):
    ecg, peaks = hour
    around = ecg[peaks[:, None] + np.arange(-40, 41)]
    largest = np.abs(around - np.median(around, axis=1, keepdims=True)).argmax(axis=1)
    assert np.mean(np.abs(largest - 40) <= 2) > 0.99


def test_the_rhythm_varies_and_has_premature_beats(hour):
    rr = np.diff(hour[1]) / 250
    assert 0.25 < rr.min() < rr.max() < 2
    assert np.ptp(np.bincount(hour[1] // (60 * 250))) > 10
    assert 0.02 < np.mean(rr[1:] < 0.82 * rr[:-1]) < 0.06


def test_the_baseline_wanders_and_noise_comes_in_bursts(hour):
    seconds = hour[0].reshape(-1, 250)
    noise = np.median(np.abs(np.diff(seconds)), axis=1)
    assert np.ptp(np.median(seconds, axis=1)) > 0.5
    assert noise.max() > 3 * np.median(noise)


@pytest.mark.parametrize("duration_s", [0.001, 0.3, 1, 2])
def test_very_short_recordings(duration_s):
    ecg, peaks = simulate(duration_s, 360)
    assert len(ecg) == round(duration_s * 360)
    assert np.all((peaks > 0) & (peaks < len(ecg)))


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="duration_s"):
        simulate(-1, 360)
    with pytest.raises(TypeError, match="sampling_rate"):
        simulate(1, "360")
