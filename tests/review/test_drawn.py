"""The review of drawn beats, whose classes and times are known."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pt_numba
from pt_numba import Beats, review
from pt_numba._beats import data_of
from pt_numba._data.options import PRESETS
from tests.recordings import drawn_beats, with_ectopy

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
RATE = 250
SINGLE = ("N" * 14 + "V" + "N" * 9 + "S") * 6 + "NNN"


def marked(kinds, rr, rate=RATE, preset="human"):
    """The ECG, and beats at the true samples."""
    per_second = rate * PRESETS[preset].scale
    ecg = drawn_beats(kinds, rr, per_second)
    return ecg, Beats(np.rint(np.cumsum(rr) * per_second), [], rate, len(ecg), preset)


def labels_of(kinds, rr, **options):
    return "".join(review(*marked(kinds, rr, **options)).labels)


def breathing(count, mean=0.8, depth=0.04):
    return mean * (1 + depth * np.sin(2 * np.pi * np.arange(count) / 5.3))


@pytest.mark.parametrize(
    "kinds",
    [
        SINGLE,
        "VN" * 200,
        "N" * 20 + "NNVV" * 60 + "N",
        "N" * 60 + "V" * 1500 + "N" * 20,
        "V" * 150 + "N" * 200,
        "N" * 100 + "S" * 8 + "N" * 100 + "S" * 300 + "N" * 100,
        "S" * 60 + "N" * 300,
    ],
    ids=["single", "bigeminy", "couplets", "long VT", "opens in VT", "S runs", "opens in SVT"],
)
@pytest.mark.parametrize("rate", [128, 500])
def test_ectopic_beats_never_become_the_norm(kinds, rate):
    assert labels_of(kinds, with_ectopy(kinds), rate=rate) == kinds


def test_ectopy_that_outnumbers_the_sinus_beats_is_told_from_block_by_its_p_waves():
    rng = np.random.default_rng(0)
    kinds = "".join("N" + "S" * run for run in rng.integers(2, 7, 80))
    rr = np.where(np.array(list(kinds)) == "N", 1.5, 0.75) * rng.normal(1, 0.02, len(kinds))
    assert labels_of(kinds, rr)[1:] == kinds[1:]
    assert set(labels_of("N" * len(kinds), rr)) == {"N"}


@pytest.mark.parametrize(
    ("kinds", "rr"),
    [
        ("B" * 100, np.full(100, 0.8)),
        ("N" * 200 + "B" * 100, breathing(300)),
        ("N" * 300, breathing(300, 0.95, 0.16)),
        (
            "N" * 400,
            np.interp(np.arange(400), [0, 100, 130, 250, 330], [0.9, 0.9, 0.42, 0.42, 0.9]),
        ),
        ("F" * 600, np.maximum(0.7 * np.random.default_rng(0).lognormal(0, 0.22, 600), 0.33)),
    ],
    ids=["wide", "a lasting block", "sinus arrhythmia", "exercise", "fibrillation"],
)
def test_what_is_not_ectopy_is_normal(kinds, rr):
    assert labels_of(kinds, rr).count("N") >= 0.99 * len(kinds)


@pytest.mark.parametrize("preset", PRESETS)
def test_every_preset_is_reviewed(preset):
    assert labels_of(SINGLE, with_ectopy(SINGLE), rate=1000, preset=preset) == SINGLE


@pytest.mark.parametrize("preset", ["dog", "rabbit", "rat", "mouse"])
def test_an_animals_bursts_of_speed_are_not_runs_of_ectopy(preset):
    rr = np.tile(np.repeat([0.85, 0.7, 0.55], [150, 1, 90]), 5)[:-40]
    rr *= breathing(len(rr), 1, 0.02)
    labels = labels_of("N" * len(rr), rr, rate=1000, preset=preset)
    assert "S" * 6 not in labels  # the first few beats of a burst do come early


@pytest.mark.parametrize("rate", [100, 128, 200, 250, 360, 1000])
def test_times_lie_between_samples(rate):
    rr = breathing(200)
    reviewed = review(*marked("N" * 200, rr, rate))
    assert np.std(reviewed.times - np.cumsum(rr)) < 5e-4
    assert_allclose(reviewed.times, np.cumsum(rr), atol=0.003)
    assert_allclose(reviewed.nn, rr[1:], atol=0.002)


@pytest.mark.parametrize(
    "moved_s",
    [
        lambda rng, count: rng.uniform(-0.04, 0.04, count),
        lambda rng, count: 0.04 * (rng.random(count) < 0.4),
        lambda rng, count: rng.normal(0.07, 0.01, count),
        lambda rng, count: rng.normal(-0.05, 0.01, count),
    ],
    ids=["jittering", "hopping", "late", "early"],
)
def test_another_detectors_marks_give_the_same_labels_and_intervals(moved_s):
    ecg, beats = marked(SINGLE, with_ectopy(SINGLE))
    moved = np.rint(RATE * moved_s(np.random.default_rng(0), len(SINGLE)))
    wanted, got = review(ecg, beats), review(ecg, replace(beats, peaks=beats.peaks + moved))
    assert "".join(got.labels) == SINGLE
    assert_array_equal(got.families, wanted.families)
    assert_allclose(got.nn, wanted.nn, atol=0.001)


def test_a_shape_keeps_its_family_and_its_point_from_batch_to_batch():
    kinds = ("N" * 9 + "V") * 640
    rr = with_ectopy(kinds, 0.7)
    ecg, beats = marked(kinds, rr, 128)
    hops = 5 * (np.random.default_rng(0).random(len(rr)) < np.linspace(0, 1, len(rr)))
    reviewed = review(ecg, replace(beats, peaks=beats.peaks + hops))
    assert_array_equal(reviewed.families, [kind == "V" for kind in kinds])
    assert np.ptp((reviewed.times - np.cumsum(rr))[reviewed.families == 0]) < 0.004


def test_quality_falls_with_noise_and_is_near_zero_in_noise_alone():
    ecg, beats = marked("N" * 200, breathing(200))
    noise = np.random.default_rng(0).normal(size=len(ecg))
    medians = [np.median(review(ecg + s * noise, beats).quality) for s in (0, 0.05, 0.15, 0.4, 99)]
    assert (np.diff(medians) < 0).all()
    assert medians[0] > 0.95
    assert medians[-1] < 0.1


def test_beats_in_heavy_noise_are_not_ectopic_and_spoil_no_interval():
    ecg = drawn_beats("N" * 300, np.full(300, 0.8), RATE)
    noise = np.convolve(np.random.default_rng(0).normal(0, 0.17, 60 * RATE), np.hanning(15), "same")
    ecg[100 * RATE : 160 * RATE] += noise
    reviewed = review(ecg, pt_numba.detect(ecg, RATE))
    assert np.isin(reviewed.labels, ["S", "V"]).sum() <= 2
    assert np.nanmax(np.abs(reviewed.nn - 0.8)) < 0.01
    assert np.isfinite(reviewed.nn).sum() > 215


def test_the_p_wave_is_clear_in_sinus_rhythm_and_not_in_fibrillation():
    kinds = "N" * 200 + "F" * 200
    rr = np.r_[breathing(200), np.random.default_rng(0).uniform(0.6, 1.1, 200)]
    clear = data_of(review(*marked(kinds, rr))).table.p_wave
    assert np.quantile(clear[:200], 0.1) > 0.7
    assert np.quantile(clear[200:], 0.9) < 0.5


def test_a_missed_beat_and_a_pause_leave_nn_while_a_blocked_beat_stays():
    rr = breathing(100)
    rr[[30, 60]] = 1.5, 2.4
    ecg, beats = marked("N" * 100, rr)
    beats = replace(beats, peaks=np.delete(beats.peaks, [80, 83, 84]))
    assert np.flatnonzero(np.isnan(review(ecg, beats).nn)).tolist() == [59, 79, 81]
    # Without the signal, the blocked beat cannot be told from a missed one.
    bare = replace(beats, labels="N" * 97)
    assert np.flatnonzero(np.isnan(bare.nn)).tolist() == [29, 59, 79, 81]


def test_a_deep_sinus_arrhythmia_has_no_missed_beats():
    peaks = np.cumsum(np.tile([130, 125, 140, 190, 250, 220, 170], 20))
    assert np.isfinite(Beats(peaks, [], RATE, peaks[-1] + 1, "dog", labels="N" * 140).nn).all()
