"""`nk.ecg_process`, `nk.ecg_delineate` and `nk.ecg_quality` with our method."""

import sys
import tracemalloc

import matplotlib.pyplot as plt
import neurokit2 as nk
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal, assert_equal

import pt_numba
from pt_numba._io.wfdb.annotated import read_signals
from pt_numba._neurokit import columns, correction
from pt_numba._simulation import simulate
from tests.neurokit import comparisons

pytestmark = pytest.mark.filterwarnings(
    "ignore:.*(cross a stretch of unusable|are missing|dropouts)"
)
RATE = 360
OURS = {"sampling_rate": RATE, "method": "pt_numba"}
WAVES = [
    *(f"ECG_{wave}_{mark}" for wave in "PT" for mark in ("Onsets", "Peaks", "Offsets")),
    *("ECG_R_Onsets", "ECG_Q_Peaks", "ECG_S_Peaks", "ECG_R_Offsets"),
]


@pytest.fixture(autouse=True)
def _tidy():
    yield
    plt.close("all")


@pytest.fixture
def ecg(real_ecg):
    """With ventricular beats."""
    return real_ecg[0][110 * RATE : 150 * RATE]


@pytest.fixture(scope="module")
def sinus():
    return simulate(40, RATE, 1)[0]


def table(info):
    return pd.DataFrame({key: info[key] for key in WAVES}, dtype=float)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int16])
def test_columns_types_and_keys_are_the_defaults(sinus, dtype):
    raw = pd.Series((200 * sinus[:3600]).astype(dtype), np.arange(3600) / 7)
    default = nk.ecg_process(raw, RATE)
    for correct in (True, False):
        ours = nk.ecg_process(raw, **OURS, correct_artifacts=correct)
        comparisons.compare_layout(ours, default)
    assert_array_equal(ours[0]["ECG_Raw"], raw)
    assert not np.shares_memory(ours[0]["ECG_Raw"], raw)
    signals, info = nk.ecg_process(raw, **OURS, labels=True)
    assert list(signals) == [*default[0], "RRI", "RRI_Time"]
    assert info.keys() > {*default[1], "ECG_R_Labels", "ECG_R_Labels_Uncorrected", "RRI"}


@pytest.mark.parametrize("correct", [True, False])
def test_rate_and_phase_are_neurokits(ecg, correct):
    broken = ecg.copy()
    broken[5000:6500] = np.nan
    comparisons.compare_rate_and_phase(*nk.ecg_process(broken, **OURS, correct_artifacts=correct))


@pytest.mark.parametrize("seed", range(20))
def test_phase_is_neurokits_for_waves_that_lack_touch_or_lie_at_the_ends(seed):
    rng = np.random.default_rng(seed)
    peaks = np.sort(rng.choice(40, 8, replace=False))
    waves = {key: rng.integers(0, 40, 8).astype(float) for key in ("ECG_P_Peaks", "ECG_T_Offsets")}
    for samples in waves.values():
        samples[rng.choice(8, 2)] = np.nan
    wanted = nk.ecg_phase(np.zeros(40), peaks, waves)
    pd.testing.assert_frame_equal(pd.DataFrame(columns.phases(peaks, waves, 40)), wanted)


def test_ecg_process_is_its_steps(ecg):
    signals, info = nk.ecg_process(ecg, **OURS, correct_artifacts=False)
    marks, waves = nk.ecg_delineate(signals, info, **OURS)
    pd.testing.assert_frame_equal(signals[marks.columns], marks)
    assert_equal(waves, {key: info[key] for key in waves})
    assert_array_equal(signals["ECG_Quality"], nk.ecg_quality(signals["ECG_Clean"], info, **OURS))


def test_the_waves_are_those_of_delineate(ecg):
    wanted = pt_numba.delineate(ecg, pt_numba.detect(ecg, RATE))
    marks, waves = nk.ecg_delineate(ecg, None, RATE, "pt_numba")
    for wave, name in (("P", "p"), ("R", "qrs"), ("T", "t")):
        for key, column in (("Onsets", "onset"), ("Offsets", "end")):
            found = waves[f"ECG_{wave}_{key}"]
            assert_allclose(found, RATE * wanted[f"{name}_{column}_s"], atol=0.5, rtol=0)
    for key, samples in waves.items():
        known = [sample for sample in samples if sample is not np.nan]
        assert len(known) > 10
        assert np.flatnonzero(marks[key]).tolist() == sorted(set(known))


@pytest.mark.parametrize("lead_in_ms", [15, 30, 60, 120])
def test_a_beat_at_the_very_start_keeps_each_wave_with_its_peak(sinus, lead_in_ms):
    start = pt_numba.detect(sinus, RATE).peaks[3] - lead_in_ms * RATE // 1000
    info = nk.ecg_process(sinus[start : start + 3600], **OURS)[1]
    peaks, waves = info["ECG_R_Peaks"], table(info)
    assert len(waves) == len(peaks)
    before = (peaks - waves["ECG_P_Peaks"]).dropna() / RATE
    assert len(before) >= len(peaks) - 2
    assert before.between(0.05, 0.3).all()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("labels", [False, True])
def test_any_number_of_beats(sinus, labels):
    counts = set()
    for length in (0, 1, *range(100, 2600, 200)):
        signals, info = nk.ecg_process(sinus[:length], **OURS, labels=labels)
        counts.add(count := len(info["ECG_R_Peaks"]))
        assert (len(signals), len(table(info))) == (length, count)
        assert signals["ECG_Rate"].isna().all() == (count < 4)
    assert counts >= {0, 1, 2, 3, 4, 7}


def test_any_peaks_get_an_entry_each_in_their_order(ecg):
    signals, info = nk.ecg_peaks(ecg, **OURS)
    peaks = info["ECG_R_Peaks"]
    wanted = table(nk.ecg_delineate(ecg, peaks, **OURS)[1])
    for form in (list(peaks), pd.Series(peaks * 1.0), signals, signals["ECG_R_Peaks"], info):
        assert_array_equal(table(nk.ecg_delineate(ecg, form, **OURS)[1]), wanted)
    mixed = table(nk.ecg_delineate(ecg, [*peaks[::-1], np.nan, peaks[5]], **OURS)[1])
    assert_array_equal(mixed, np.vstack([wanted[::-1], np.full(10, np.nan), wanted.loc[5]]))
    assert table(nk.ecg_delineate(ecg, [], **OURS)[1]).empty
    with pytest.raises(ValueError, match="sample indices from 0"):
        nk.ecg_delineate(ecg[:1000], peaks, **OURS)
    with pytest.raises(TypeError, match="presett"):
        nk.ecg_delineate(ecg, peaks, **OURS, presett="dog")


def test_check_drops_only_outlying_marks(real_ecg):
    peaks = pt_numba.detect(*real_ecg).peaks
    plain, checked = (
        table(nk.ecg_delineate(real_ecg[0], peaks, **OURS, check=check)[1]) for check in (0, True)
    )
    outlying = plain.sub(peaks, axis=0).apply(nk.standardize).abs() > 3
    assert outlying.to_numpy().any()
    assert_array_equal(checked, plain.mask(outlying))


def test_with_the_mark_on_a_small_r_the_deep_wave_is_s(data_dir):
    ecg = read_signals(data_dir / "ludb" / "1", ["v1"]).samples[:, 0]
    deep = pt_numba.detect(ecg, 500).peaks[1:-1]
    info = nk.ecg_process(ecg, 500, "pt_numba", mark="positive", correct_artifacts=False)[1]
    assert (info["ECG_R_Peaks"][1:-1] < deep - 5).all()
    assert_allclose(info["ECG_S_Peaks"][1:-1], deep, atol=5)
    assert np.isnan(info["ECG_Q_Peaks"][1:-1]).all()


def test_quality_is_the_reviews_and_zero_where_unusable(sinus):
    broken = sinus.copy()
    broken[5000:6500] = np.nan
    beats = pt_numba.review(broken, pt_numba.detect(broken, RATE))
    quality = nk.ecg_quality(broken, beats.peaks, RATE, "pt_numba")
    assert_array_equal(quality[beats.peaks], beats.quality)
    assert not quality[5000:6500].any()
    noisy = sinus + np.random.default_rng(0).normal(0, 0.3, len(sinus))
    assert nk.ecg_quality(noisy, beats.peaks, **OURS).mean() < quality[:4000].mean() - 0.1
    assert not nk.ecg_quality(np.zeros(3600), [500, 900], **OURS).any()


def test_labels_turn_the_correction_off(ecg):
    info = nk.ecg_process(ecg, **OURS, labels=True)[1]
    assert_array_equal(info["ECG_R_Peaks"], info["ECG_R_Peaks_Uncorrected"])
    assert info["ECG_fixpeaks_ectopic"] == info["ECG_fixpeaks_longshort"] == []
    corrected = nk.ecg_process(ecg, **OURS, labels=True, correct_artifacts=True)[1]
    assert_array_equal(corrected["ECG_R_Peaks"], nk.ecg_process(ecg, **OURS)[1]["ECG_R_Peaks"])
    assert not np.isin(info["ECG_R_Peaks"], corrected["ECG_R_Peaks"]).all()


def test_a_moved_peak_has_no_waves_and_the_others_keep_theirs(ecg):
    signals, info = nk.ecg_process(ecg, **OURS)
    plain = nk.ecg_process(ecg, **OURS, correct_artifacts=False)[1]
    assert not np.isin(info["ECG_R_Peaks"], plain["ECG_R_Peaks"]).all()
    wanted = table(plain).set_index(plain["ECG_R_Peaks"]).reindex(info["ECG_R_Peaks"])
    assert_array_equal(table(info), wanted)
    assert_array_equal(table(nk.ecg_delineate(signals, info, **OURS)[1]), wanted)


@pytest.mark.parametrize("function", [nk.ecg_peaks, nk.ecg_process])
@pytest.mark.parametrize("gap_s", [0.25, 1, 2, 5])
def test_correction_neither_fills_a_gap_nor_moves_the_beats_beside_it(sinus, function, gap_s):
    broken, start = sinus.copy(), pt_numba.detect(sinus, RATE).peaks[20] - 45
    broken[start : start + round(gap_s * RATE)] = np.nan
    info = function(broken, **OURS, correct_artifacts=True)[1]
    found = info["ECG_R_Peaks_Uncorrected"]
    assert not np.array_equal(nk.signal_fixpeaks(found, RATE, method="Kubios")[1], found)
    assert_array_equal(info["ECG_R_Peaks"], found)


def test_correction_away_from_a_gap_stands():
    found, mended = np.array([10, 20, 26, 40, 50, 90, 100]), np.array([10, 20, 30, 40, 60, 75, 100])
    undone = correction.undone_at_gaps(found, mended, np.array([[55, 85]]))
    assert undone.tolist() == [10, 20, 30, 40, 50, 90, 100]


def test_single_missing_samples_cost_no_wave(sinus):
    broken = sinus.copy()
    broken[50::100] = np.nan
    whole, holed = (table(nk.ecg_process(x, **OURS)[1]) for x in (sinus, broken))
    assert holed["ECG_T_Peaks"].count() == whole["ECG_T_Peaks"].count() > 30


@pytest.mark.filterwarnings("ignore")
def test_neurokits_other_functions_take_the_result(sinus):
    signals, info = nk.ecg_process(sinus[:3600], **OURS, labels=True)
    peaks = info["ECG_R_Peaks"]
    nk.ecg_plot(signals, info)
    assert len(plt.gcf().axes[2].collections) == 4  # P, Q, S and T
    assert len(nk.ecg_segment(signals, peaks, RATE)) == len(peaks)
    events = nk.ecg_analyze(nk.epochs_create(signals, peaks[2:4], RATE, -0.1, 1), RATE)
    assert events["ECG_Phase_Ventricular"].tolist() == [1, 1]
    nk.ecg_delineate(signals, peaks, **OURS, show=True, show_type="bounds_T", window_end=0.6)
    assert plt.gca().get_legend_handles_labels()[1] == ["ECG_T_Onsets", "ECG_T_Offsets"]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("private_plots", [True, False])
def test_an_unknown_release_gets_the_same_results_and_plots(ecg, monkeypatch, private_plots):
    frame = pd.DataFrame({"ECG": ecg[:3600]})
    wanted = nk.ecg_process(ecg, **OURS)
    monkeypatch.setattr(nk, "__version__", "9.9")
    for name in () if private_plots else ("ecg_peaks", "ecg_delineate"):
        monkeypatch.delattr(sys.modules[f"neurokit2.ecg.{name}"], f"_{name}_plot")
    comparisons.assert_same(nk.ecg_process(ecg, **OURS), wanted)
    for function in (nk.ecg_peaks, nk.ecg_delineate):
        plt.close("all")
        function(frame, **OURS, show=True)
        assert plt.gca().lines


@pytest.mark.parametrize("labels", [False, True])
def test_memory_is_little_more_than_the_frame(real_ecg, labels):
    ecg = np.tile(real_ecg[0], 3)
    ecg[1000:1100] = np.nan
    nk.ecg_process(ecg[:9000], **OURS, labels=labels)
    tracemalloc.start()
    try:
        signals, _ = nk.ecg_process(ecg, **OURS, labels=labels)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1.2 * signals.memory_usage().sum()
