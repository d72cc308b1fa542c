import subprocess
import sys

import numpy as np
import pytest

import pt_numba
from pt_numba.classic import detect
from pt_numba.classic._baseline import without_wander

METHODS = ["fixed_fraction", "mean_threshold", "min_distance", "integral_max", "local_max"]
every_method = pytest.mark.parametrize("method", METHODS)


def strip(rate=360, interval_s=0.8, seconds=20):
    """An R and a T wave for each beat over a little noise, and the samples of the R waves."""
    time = np.arange(round(seconds * rate)) / rate
    peaks = np.round(np.arange(0.4, seconds - 0.3, interval_s) * rate).astype(np.int64)
    since = time[:, None] - time[peaks]
    waves = np.exp(-0.5 * (since / 0.012) ** 2) + 0.2 * np.exp(-0.5 * ((since - 0.22) / 0.04) ** 2)
    return waves.sum(axis=1) + np.random.default_rng(1).normal(0, 0.002, len(time)), peaks


def errors(truth, beats, window_s=0.012):
    return pt_numba.score(truth, beats.peaks, beats.sampling_rate, window_s=window_s).errors


@every_method
@pytest.mark.parametrize("rate", [100, 128, 360, 512.5, 4096])
def test_marks_lie_on_the_r_waves_at_any_rate(method, rate):
    ecg, truth = strip(rate)
    beats = detect(ecg, rate, method=method)
    assert isinstance(beats, pt_numba.Beats)
    assert (beats.peaks.dtype, beats.unusable.shape, beats.length) == (np.int64, (0, 2), len(ecg))
    assert errors(truth, beats) == 0
    assert beats.rhythm().mean_hr == pytest.approx(75, abs=0.1)


@every_method
def test_unit_offset_and_type_do_not_matter(method):
    counts = np.round(1000 * strip()[0]).astype(np.int16)
    expected = detect(counts, 360, method=method).peaks
    huge_offset = counts.astype(np.int64) + 2**62
    for ecg in (counts * 1e300, counts * 1e-300, huge_offset, counts[:, None], counts.tolist()):
        assert np.array_equal(detect(ecg, 360, method=method).peaks, expected)


@every_method
@pytest.mark.parametrize("filling", [np.nan, np.inf, 1000.0, np.ma.masked])
def test_a_gap_is_unusable_and_spoils_no_other_beat(method, filling):
    ecg, truth = strip()
    ecg = np.ma.array(ecg)
    ecg[2020:4030] = filling
    beats = detect(ecg, 360, method=method)
    assert beats.unusable.tolist() == [[2020, 4030]]
    assert errors(truth[(truth < 2020) | (truth >= 4030)], beats) == 0
    assert np.isnan(beats.rr).sum() == 1


@every_method
def test_one_missing_sample_costs_no_beat(method):
    ecg, truth = strip()
    ecg[truth[5] + 6] = np.nan
    assert errors(truth, detect(ecg, 360, method=method)) == 0


@every_method
def test_too_little_signal_is_unusable_throughout(method):
    sliver, dotted = strip()[0][:3600], np.ones(3600)
    sliver[300:], dotted[::100] = np.nan, np.nan
    for ecg in (np.full(3600, 7), np.full(3600, np.nan), sliver, dotted):
        beats = detect(ecg, 360, method=method)
        assert (beats.peaks.tolist(), beats.unusable.tolist()) == ([], [[0, 3600]])


def test_the_default_distance_cannot_follow_a_fast_heart():
    ecg, truth = strip(interval_s=0.5, seconds=19.75)
    assert errors(truth, detect(ecg, 360, method="min_distance"), 0.15) > len(truth) / 3
    assert errors(truth, detect(ecg, 360, method="min_distance", distance_s=0.4)) == 0


@pytest.mark.parametrize("method", ["integral_max", "local_max"])
def test_a_lower_threshold_finds_a_small_beat(method):
    ecg, truth = strip()
    ecg[truth[5] - 20 : truth[5] + 20] *= 0.4
    lower = {"integral_max": 0.1, "local_max": 0.3}[method]
    assert errors(truth, detect(ecg, 360, method=method)) == 1
    assert errors(truth, detect(ecg, 360, method=method, threshold=lower)) == 0


@pytest.mark.parametrize("method", ["fixed_fraction", "local_max"])
@pytest.mark.parametrize("mains", [50, 60])
def test_hum_needs_the_right_mains_frequency(method, mains):
    ecg, truth = strip()
    time = np.arange(len(ecg)) / 360
    ecg += np.minimum(time / 4, 1) * 2 * np.sin(2 * np.pi * mains * time)
    assert errors(truth, detect(ecg, 360, method=method, mains_hz=mains), 0.03) == 0
    assert errors(truth, detect(ecg, 360, method=method, mains_hz=110 - mains), 0.03) > 10


@pytest.mark.parametrize("method", ["fixed_fraction", "local_max"])
def test_a_rate_too_low_for_the_mains_filter_can_do_without(method):
    ecg, truth = strip(64)
    with pytest.raises(ValueError, match=r"aliased to 4 Hz.*mains_hz=None"):
        detect(ecg, 64, method=method)
    assert errors(truth, detect(ecg, 64, method=method, mains_hz=None)) == 0


def test_emd_removes_wander_and_keeps_the_beats():
    ecg, truth = strip()
    wander = 2 * np.sin(2 * np.pi * 0.25 * np.arange(len(ecg)) / 360)
    left = without_wander(ecg + wander, 360) - ecg
    assert left[720:-720].std() < 0.1 * wander.std()
    assert errors(truth, detect(ecg + wander, 360, method="local_max", emd=True)) == 0


def test_emd_without_its_library_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "PyEMD", None)
    with pytest.raises(ImportError, match=r"pt_numba\[emd\]"):
        detect(np.zeros(3600), 360, method="local_max", emd=True)
    assert len(detect(strip()[0], 360, method="local_max").peaks) == 25


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"method": "best"}, ValueError, "method must be one of 'fixed_fraction'.*got 'best'"),
        ({"sampling_rate": "360"}, TypeError, "sampling_rate must be a number"),
        ({"ecg": np.zeros((3600, 2))}, ValueError, r"one lead, got shape \(3600, 2\)"),
        ({"ecg": np.zeros((1, 3600))}, ValueError, "transposed"),
        ({"ecg": np.arange(719)}, ValueError, "at least 2 s .* got 719 samples"),
        ({"ecg": []}, ValueError, "at least 2 s"),
        ({"ecg": ["a"] * 3600}, TypeError, "numeric"),
        ({"distance_s": 0.6}, TypeError, "'distance_s' .* takes threshold, mains_hz, emd"),
        ({"method": "mean_threshold", "emd": False}, TypeError, "takes no options"),
        ({"preset": "mouse"}, TypeError, "unknown keyword 'preset'"),
        ({"lead": 0}, TypeError, "unknown keyword 'lead'"),
        ({"method": "min_distance", "distance_s": 600}, ValueError, "distance_s must be from"),
        ({"threshold": np.nan}, ValueError, "threshold must be from"),
        ({"mains_hz": 55}, ValueError, "mains_hz must be 50 or 60"),
        ({"emd": "no"}, TypeError, "emd must be True or False"),
    ],
)
def test_a_bad_argument_is_named_even_on_a_flat_line(change, error, words):
    with pytest.raises(error, match=words):
        detect(**{"ecg": np.zeros(3600), "sampling_rate": 360, "method": "local_max"} | change)


def test_the_recipes_come_with_the_package_and_cost_it_no_import():
    code = "import sys, pt_numba; pt_numba.classic.detect; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numba", "scipy", "PyEMD"} & set(modules)
