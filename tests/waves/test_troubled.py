"""Waves that are not there, or cannot be read, and hearts and recorders unlike LUDB's."""

import numpy as np
import pytest

import pt_numba
from groundtruth.datasets import FIRST_TEST_MOTION
from pt_numba import Beats, delineate
from pt_numba._io.wfdb.annotated import read_annotations, read_signals

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
RATE, LENGTH = 360, 180 * 360


@pytest.fixture(scope="module")
def opening(data_dir):
    """The first minutes of a record, its reference beats without labels, and their classes."""

    def read(name):
        signals = read_signals(data_dir / "mitdb" / name, [0])
        marks = read_annotations(data_dir / "mitdb" / name, "atr", signals)
        inside = marks.beats < LENGTH
        beats = Beats(marks.beats[inside], [], RATE, LENGTH)
        return signals.samples[:LENGTH, 0], beats, marks.classes[inside]

    return read


@pytest.fixture(scope="module")
def motion(data_dir):
    noise = read_signals(data_dir / "nstdb/em", [0]).samples[FIRST_TEST_MOTION:, 0][:LENGTH]
    return noise / noise.std()


def share(waves, column):
    return np.isfinite(waves[column]).mean()


@pytest.mark.parametrize(("name", "least"), [("200", 0.5), ("214", 0.8), ("233", 0.8)])
def test_a_ventricular_beat_is_wide_and_has_no_p_wave(opening, name, least):
    ecg, beats, classes = opening(name)
    waves = delineate(ecg, beats)
    ventricular, normal = waves[classes == "V"], waves[classes == "N"]
    assert share(ventricular, "p_peak_s") < 0.05
    assert share(normal, "p_peak_s") > least
    assert share(ventricular, "qt_ms") > 0.8
    assert np.nanmedian(ventricular["qrs_ms"]) > 120


@pytest.mark.parametrize("name", ["210", "219", "221"])
def test_atrial_fibrillation_has_no_p_wave(opening, name):
    waves = delineate(*opening(name)[:2])
    assert share(waves, "p_peak_s") < 0.01
    assert share(waves, "qt_ms") > 0.9


@pytest.mark.parametrize("kind", ["white", "motion"])
def test_marks_in_noise_get_no_waves(motion, kind):
    noise = motion if kind == "motion" else np.random.default_rng(0).standard_normal(LENGTH)
    waves = delineate(noise, Beats(np.arange(200, LENGTH, 300), [], RATE, LENGTH))
    assert max(share(waves, column) for column in ("p_peak_s", "qrs_ms", "t_peak_s")) < 0.03


def test_slight_motion_is_read_through_and_heavy_motion_is_not(opening, motion):
    ecg, beats, _ = opening("103")
    height = np.ptp(ecg[:RATE])
    clean, slight, heavy = (delineate(ecg + k * height * motion, beats) for k in (0, 0.05, 0.5))
    assert share(slight, "qt_ms") > 0.95
    assert np.nanmedian(np.abs(slight["qt_ms"] - clean["qt_ms"])) < 8
    assert share(heavy, "qt_ms") < 0.35


def test_a_false_mark_between_beats_gets_no_waves(opening):
    ecg, beats, _ = opening("103")
    false = beats.peaks[5:-5:10] + RATE // 2
    mixed = Beats(np.r_[beats.peaks, false], [], RATE, LENGTH)
    found = np.isfinite(delineate(ecg, mixed)["qrs_ms"])
    assert not found[np.isin(mixed.peaks, false)].any()
    assert found[~np.isin(mixed.peaks, false)].mean() > 0.98


@pytest.mark.parametrize("bpm", [40, 120, 160])
def test_the_t_wave_is_found_at_any_heart_rate(bpm):
    rr = 60 / bpm
    since = (np.arange(30 * RATE) / RATE)[:, None] - np.arange(0.5, 29.5, rr)
    t_at, t_width = 0.29 * rr**0.5, 0.045 * rr**0.5
    shape = [(-0.15 * min(rr, 1) ** 0.3, 0.018, 0.12), (0, 0.01, 1), (t_at, t_width, 0.3)]
    ecg = sum(size * np.exp(-0.5 * ((since - at) / sd) ** 2).sum(axis=1) for at, sd, size in shape)
    beats = pt_numba.detect(ecg, RATE)
    waves = delineate(ecg, beats)[1:-1]
    assert np.abs(waves["t_peak_s"] - beats.times[1:-1] - t_at).max() < 0.012
    assert np.abs(waves["t_end_s"] - waves["t_peak_s"] - 2.2 * t_width).max() < 0.025
    assert np.abs(waves["p_peak_s"] - beats.times[1:-1] - shape[0][0]).max() < 0.012
