"""`delineate` takes any beats and any samples, and marks nothing that it cannot see."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.lib.recfunctions import structured_to_unstructured as as_matrix
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import resample_poly

import pt_numba
from pt_numba import Beats, delineate
from pt_numba._beats import data_of
from pt_numba._data.options import PRESETS
from pt_numba._data.source import ArraySource
from pt_numba._data.spans import inside
from pt_numba._io.wfdb.annotated import read_signals
from pt_numba._review import batches, review_source
from pt_numba._rhythm import Concluded
from pt_numba._waves import table
from pt_numba._waves.averages import average, keeper_for
from tests.recordings import hostile_case

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
RATE = 360
BOUNDS = ["p_onset_s", "p_end_s", "qrs_onset_s", "qrs_end_s", "t_onset_s", "t_end_s"]
TIMES = [name for name in table.COLUMNS if name.endswith("_s")]


@pytest.fixture(scope="module")
def sinus(data_dir):
    """A clean minute of a record that nothing was fitted on, its beats and its waves."""
    ecg = read_signals(data_dir / "mitdb/103", [0]).samples[60 * RATE : 120 * RATE, 0]
    beats = pt_numba.detect(ecg, RATE)
    return ecg, beats, delineate(ecg, beats)


def assert_in_order(waves):
    times = as_matrix(waves[TIMES])
    assert not (times < np.fmax.accumulate(times, axis=1)).any()


def assert_near(waves, expected, ms, scale=1.0):
    """Nine in ten of each onset and end."""
    errors = np.abs(as_matrix(waves[BOUNDS]) / scale - as_matrix(expected[BOUNDS]))[1:-1]
    assert (errors < ms / 1000).mean(axis=0).min() > 0.9


def test_a_clean_recording_gets_every_wave_and_its_intervals(sinus):
    _, beats, waves = sinus
    assert len(waves) == len(beats.peaks)
    assert np.isfinite(as_matrix(waves[1:-1])).mean(axis=0).min() > 0.9
    assert_in_order(waves)
    assert_allclose(waves["qrs_peak_s"][1:-1], beats.times[1:-1], atol=0.004)
    assert_allclose(waves["pr_ms"], 1000 * (waves["qrs_onset_s"] - waves["p_onset_s"]))
    assert_allclose(waves["qrs_ms"], 1000 * (waves["qrs_end_s"] - waves["qrs_onset_s"]))
    assert_allclose(waves["qt_ms"], 1000 * (waves["t_end_s"] - waves["qrs_onset_s"]))
    assert_allclose(waves["qtc_ms"][1:], waves["qt_ms"][1:] / beats.rr ** (1 / 3), rtol=0.003)
    assert_allclose(waves["qtc_bazett_ms"][1:], waves["qt_ms"][1:] / beats.rr**0.5, rtol=0.004)
    assert np.isnan(waves["qtc_ms"][0])


@pytest.mark.parametrize(
    "changed",
    [
        lambda ecg: -ecg,
        lambda ecg: ecg * 1e-30,
        lambda ecg: ecg * 1e200,
        lambda ecg: ecg + 1e6,
        lambda ecg: np.rint(ecg * 200).astype(np.int16),
        lambda ecg: np.rint(ecg * 200 + 1024).astype(np.uint16),
        lambda ecg: ecg.astype(np.float32),
        lambda ecg: ecg.tolist(),
        lambda ecg: np.column_stack([np.zeros(len(ecg)), ecg, np.full(len(ecg), np.nan), -ecg]),
    ],
)
def test_polarity_unit_type_and_dead_leads_change_nothing(sinus, changed):
    ecg, beats, waves = sinus
    assert_allclose(
        as_matrix(delineate(changed(ecg), beats)[TIMES]), as_matrix(waves[TIMES]), atol=5e-4
    )


@pytest.mark.parametrize("rate", [90, 128, 200, 250, 1000])
def test_any_rate_gives_the_same_times(sinus, rate):
    ecg, beats, waves = sinus
    ecg = resample_poly(ecg, rate, RATE, padtype="edge")
    found = delineate(ecg, Beats(np.rint(beats.times * rate), [], rate, len(ecg)))
    assert_near(found, waves, 10)
    assert abs(np.nanmedian(found["qrs_peak_s"] - waves["qrs_peak_s"])) < 0.001


@pytest.mark.parametrize("preset", ["neonate", "rabbit"])
def test_a_preset_scales_the_times(sinus, preset):
    ecg, beats, waves = sinus
    scale = PRESETS[preset].scale
    assert_near(
        delineate(ecg, Beats(beats.peaks, [], RATE / scale, len(ecg), preset)), waves, 1, scale
    )


def test_a_rodent_gets_no_t_wave(sinus):
    ecg, beats, waves = sinus
    found = delineate(ecg, Beats(beats.peaks, [], RATE / 0.25, len(ecg), "rat"))
    assert np.isnan(as_matrix(found[["t_onset_s", "t_peak_s", "t_end_s", "qt_ms"]])).all()
    assert_allclose(found["pr_ms"], waves["pr_ms"] / 4)


@pytest.mark.parametrize("late_ms", [-50, 30, 70])
def test_marks_beside_the_complex_find_the_same_waves(sinus, late_ms):
    ecg, beats, waves = sinus
    found = delineate(ecg, replace(beats, peaks=beats.peaks + late_ms * RATE // 1000))
    assert_near(found, waves, 10)
    assert_allclose(found["qrs_peak_s"][1:-1], waves["qrs_peak_s"][1:-1], atol=0.002)


@pytest.mark.parametrize("count", range(4))
def test_a_few_beats(sinus, count):
    ecg, beats, waves = sinus
    found = delineate(ecg, replace(beats, peaks=beats.peaks[5 : 5 + count]))
    assert found.dtype == waves.dtype
    assert_array_equal(found[BOUNDS], waves[BOUNDS][5 : 5 + count])


@pytest.mark.parametrize("length", [0, 1, 30])
def test_a_few_samples(sinus, length):
    found = delineate(sinus[0][:length], Beats([0][:length], [], RATE, length))
    assert len(found) == min(length, 1)
    assert np.isnan(found["qrs_onset_s"]).all()


def test_a_wave_that_an_edge_cuts_is_not_marked(sinus):
    ecg, beats, _ = sinus
    start, stop = beats.peaks[3] - RATE // 8, beats.peaks[12] + RATE // 4
    found = delineate(ecg[start:stop], Beats(beats.peaks[3:13] - start, [], RATE, stop - start))
    assert np.flatnonzero(np.isnan(found["pr_ms"])).tolist() == [0]
    assert np.flatnonzero(np.isnan(found["qt_ms"])).tolist() == [9]
    assert np.isfinite(found["qrs_ms"]).all()


@pytest.mark.parametrize("how", ["missing", "masked", "flat", "declared"])
def test_nothing_is_marked_in_a_gap_whether_the_beats_know_of_it_or_not(sinus, how):
    ecg, beats, waves = sinus
    ecg, gap = (
        np.ma.array(ecg, copy=True),
        [beats.peaks[20] + RATE // 4, beats.peaks[25] - RATE // 8],
    )
    if how == "declared":
        beats = replace(beats, unusable=[gap])
    else:
        ecg[slice(*gap)] = {"missing": np.nan, "masked": np.ma.masked, "flat": 0.0}[how]
    found = delineate(ecg if how == "masked" else ecg.data, beats)
    assert np.isnan(as_matrix(found[21:25])).all()
    assert np.isnan([found["qt_ms"][20], found["pr_ms"][25]]).all()
    assert np.isfinite([found["pr_ms"][20], found["qt_ms"][25]]).all()
    assert_array_equal(found[BOUNDS][28:-1], waves[BOUNDS][28:-1])


def test_a_lead_with_a_gap_leaves_the_marks_to_the_other(sinus):
    ecg, beats, waves = sinus
    leads = np.column_stack([ecg, ecg])
    leads[beats.peaks[20] + RATE // 4 :, 0] = np.nan
    assert_near(delineate(leads, beats), waves, 1)


def test_a_given_label_v_takes_the_p_wave_away(sinus):
    ecg, beats, waves = sinus
    labels = np.where(np.arange(len(waves)) == 7, "V", "")
    found = delineate(ecg, replace(beats, labels=labels))
    assert np.isnan(found["p_peak_s"][6:9]).tolist() == [False, True, False]
    assert found["qt_ms"][7] == waves["qt_ms"][7]


def test_blocks_and_batches_change_nothing(sinus, monkeypatch):
    ecg, beats, waves = sinus
    monkeypatch.setattr(batches, "_BLOCK_SAMPLES", 1)
    monkeypatch.setattr(table, "_AT_ONCE", 7)
    assert_array_equal(as_matrix(delineate(ecg, beats)), as_matrix(waves))


def test_beats_of_another_recording_are_refused(sinus):
    ecg, beats, _ = sinus
    with pytest.raises(TypeError, match="must be a Beats"):
        delineate(ecg, beats.peaks)
    for given in (beats, pt_numba.review(ecg, beats)):
        with pytest.raises(ValueError, match="belong to a recording of"):
            delineate(ecg[:-1], given)


@pytest.mark.parametrize("seed", range(12))
def test_any_trouble_leaves_the_marks_in_order_and_in_usable_time(seed, real_ecg):
    ecg, rate, options = hostile_case(seed, real_ecg)
    beats = pt_numba.detect(ecg, rate, **options)
    if seed % 2:
        anywhere = np.random.default_rng(seed).integers(len(ecg), size=len(beats.peaks) // 4)
        beats = replace(beats, peaks=np.r_[beats.peaks, anywhere, 0, len(ecg) - 1], labels=None)
    keeper = keeper_for(data_of(beats))
    reviewed = Concluded.of(review_source(ArraySource(ecg, rate), data_of(beats), keeper=keeper))
    assert not any((ms <= 0).any() for ms in average(reviewed, keeper.waveforms).intervals.values())
    waves = delineate(ecg, beats)
    assert len(waves) == len(beats.peaks)
    assert_in_order(waves)
    samples = as_matrix(waves[TIMES]) * rate
    samples = samples[~np.isnan(samples)]
    assert ((samples >= 0) & (samples < len(ecg))).all()
    assert not inside(samples, beats.unusable).any()
