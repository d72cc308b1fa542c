"""Labels on drawn beats whose classes are known, and their independence of how samples arrive."""

import inspect

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import pt_numba
from pt_numba._data.options import PRESETS
from pt_numba._detect import stream
from tests.recordings import drawn_beats, with_ectopy

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
RATE = 250


def labels_of(kinds, rr, rate=RATE, scale=1.0, **options):
    ecg = drawn_beats(kinds, rr, rate * scale)
    beats = pt_numba.detect(ecg, rate, labels=True, **options)
    assert len(beats.peaks) == len(kinds)
    return "".join(beats.labels)


PATTERNS = {
    "single": ("N" * 14 + "V" + "N" * 9 + "S") * 6 + "NNN",
    "bigeminy": "N" * 6 + "NV" * 400 + "N",
    "couplets": "N" * 20 + "NNNNV" * 3 + "NNVV" * 60 + "N",
    "ten minutes of tachycardia": "N" * 60 + "V" * 1500 + "N" * 20,
}


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("rate", [128, 200, 500])
def test_ectopic_beats_never_become_the_norm(pattern, rate):
    kinds = PATTERNS[pattern]
    assert labels_of(kinds, with_ectopy(kinds), rate) == kinds


@pytest.mark.parametrize("rate", [250, 360, 500])
def test_couplets_that_the_rules_took_for_noise_are_soon_learned(rate):
    kinds = "N" * 20 + "NNVV" * 60 + "N"
    beats = pt_numba.detect(drawn_beats(kinds, with_ectopy(kinds), rate), rate)
    assert len(beats.peaks) in (len(kinds) - 1, len(kinds))


def test_bigeminy_that_opens_with_a_ventricular_beat_is_soon_understood():
    kinds = "VN" * 100
    assert labels_of(kinds, with_ectopy(kinds))[10:] == kinds[10:]


def test_a_wide_complex_is_normal_where_it_is_the_usual_one():
    assert labels_of("B" * 100, np.full(100, 0.8)) == "N" * 100


def test_sinus_arrhythmia_is_no_ectopy():
    rr = 0.95 * (1 + 0.16 * np.sin(2 * np.pi * np.arange(300) / 5.3))
    assert labels_of("N" * 300, rr) == "N" * 300


@pytest.mark.parametrize("mean", [0.5, 0.8])
def test_the_short_intervals_of_fibrillation_are_no_ectopy(mean):
    rr = np.maximum(mean * np.random.default_rng(0).lognormal(0, 0.22, 600), 0.33)
    assert labels_of("F" * 600, rr).count("N") >= 590


@pytest.mark.parametrize(
    "options",
    [{"rules": "paper"}, {"mark": "positive"}, *({"preset": p} for p in PRESETS)],
    ids=str,
)
def test_every_preset_and_rule_set_labels(options):
    kinds, scale = PATTERNS["single"], PRESETS[options.get("preset", "human")].scale
    assert labels_of(kinds, with_ectopy(kinds), 1000, scale, **options) == kinds


def test_beats_in_heavy_noise_are_unclassified_rather_than_ectopic():
    ecg = drawn_beats("N" * 300, np.full(300, 0.8), RATE)
    noise = np.convolve(np.random.default_rng(0).normal(0, 0.17, 60 * RATE), np.hanning(15), "same")
    ecg[100 * RATE : 160 * RATE] += noise
    labels = pt_numba.detect(ecg, RATE, labels=True).labels
    assert (labels == "Q").sum() > 3 * np.isin(labels, ["S", "V"]).sum()


def test_a_lead_that_is_flat_or_noise_does_not_spoil_the_labels():
    kinds = PATTERNS["single"]
    ecg = drawn_beats(kinds, with_ectopy(kinds), RATE)
    leads = np.column_stack(
        [np.zeros_like(ecg), np.random.default_rng(0).normal(size=len(ecg)), ecg]
    )
    assert "".join(pt_numba.detect(leads, RATE, labels=True).labels) == kinds


@pytest.fixture(scope="module")
def troubled(real_ecg):
    leads = np.column_stack([real_ecg[0], np.roll(real_ecg[0], 3) ** 2])
    leads[20_000:31_000], leads[50_000:52_000, 0], leads[70_000:70_900] = np.nan, 1.0, 0.0
    return leads


@pytest.mark.parametrize("rules", ["holter", "paper"])
@pytest.mark.parametrize("leads", [1, 2])
@pytest.mark.parametrize("most", [40, 3000, 50_000])
def test_any_chunking_gives_the_same_labels_and_no_peak_changes(troubled, rules, leads, most):
    ecg, rng = troubled[:, :leads], np.random.default_rng(most)
    whole = pt_numba.detect(ecg, 360, rules=rules, labels=True)
    assert_array_equal(whole.peaks, pt_numba.detect(ecg, 360, rules=rules).peaks)
    assert {"N", "V"} <= set(whole.labels)
    detector, labels = pt_numba.Detector(360, rules=rules, labels=True), []
    for chunk in np.split(ecg, np.cumsum(rng.integers(1, most, 3 * len(ecg) // most))):
        detector.push(chunk)
        labels.append(detector.take_labels())
    detector.finish()
    assert_array_equal(np.concatenate([*labels, detector.take_labels()]), whole.labels)


@pytest.mark.parametrize("threads", [1, 3])
def test_blocks_threads_unit_and_polarity_change_no_label(troubled, monkeypatch, threads):
    wanted = pt_numba.detect(troubled, 360, labels=True).labels
    monkeypatch.setattr(stream, "BLOCK_SAMPLES", 1)
    beats = pt_numba.detect(troubled * [-(2.0**40), 2.0**-30], 360, labels=True, threads=threads)
    assert_array_equal(beats.labels, wanted)


def test_a_label_comes_within_20_s_of_its_beat_even_before_a_gap(troubled):
    peaks, detector, count = (
        pt_numba.detect(troubled, 360).peaks,
        pt_numba.Detector(360, labels=True),
        0,
    )
    for stop in range(36, len(troubled), 36):
        detector.push(troubled[stop - 36 : stop])
        count += len(detector.take_labels())
        assert count >= np.searchsorted(peaks, stop - 20 * 360)


def test_nn_is_rr_between_two_normal_beats():
    spans, labels = np.array([[450, 460]]), np.array(list("NNVNNN"))
    beats = pt_numba.Beats(np.arange(6) * 100, spans, 100.0, 600, labels=labels)
    assert_array_equal(beats.nn, [1, np.nan, np.nan, 1, np.nan])


def test_without_labels_asking_for_them_is_an_error(real_ecg):
    beats = pt_numba.detect(*real_ecg)
    assert beats.labels is None
    assert "peaks" in dict(inspect.getmembers(beats))
    with pytest.raises(ValueError, match="labels=True"):
        _ = beats.nn
    with pytest.raises(ValueError, match="labels=True"):
        pt_numba.Detector(360).take_labels()
    with pytest.raises(TypeError, match="labels must be True or False"):
        pt_numba.detect(*real_ecg, labels="no")


@pytest.mark.parametrize("length", [0, 5, 5000])
def test_no_beats_give_no_labels(length):
    beats = pt_numba.detect(np.zeros(length), RATE, labels=True)
    assert (beats.labels.shape, beats.nn.shape) == ((0,), (0,))
