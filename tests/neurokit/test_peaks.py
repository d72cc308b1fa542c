"""`nk.ecg_peaks` with our method: NeuroKit2's results, any input, labels and marks."""

import inspect
import tracemalloc

import matplotlib.pyplot as plt
import neurokit2 as nk
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import pt_numba
from pt_numba._io.wfdb.annotated import read_marks, read_signals
from pt_numba._neurokit import correction
from tests.neurokit import comparisons

pytestmark = pytest.mark.filterwarnings("ignore:.*cross a stretch of unusable")
OURS = {"sampling_rate": 360, "method": "pt_numba"}


def test_the_results_are_those_of_neurokits_own_wrapper(real_ecg):
    comparisons.compare_all(*real_ecg, seeds=150)


@pytest.mark.parametrize("record", ["119", "203", "232"])
def test_the_correction_of_real_rhythms_is_neurokits(data_dir, record):
    assert comparisons.compare_correction(
        np.unique(read_marks(data_dir / "mitdb" / record, "atr").sample)
    )


def test_the_plot_is_neurokits(real_ecg):
    pictures = []
    for function in (nk.ecg_peaks, inspect.unwrap(nk.ecg_peaks)):
        function(real_ecg[0][:9000], **OURS, correct_artifacts=True, show=True)
        plt.gcf().canvas.draw()
        pictures.append(np.array(plt.gcf().canvas.buffer_rgba()))
        plt.close("all")
    assert_array_equal(*pictures)


def test_an_unchecked_release_runs_its_own_correction(real_ecg, monkeypatch):
    wanted = nk.ecg_peaks(real_ecg[0], **OURS, correct_artifacts=True, labels=True)[1]
    monkeypatch.setattr(nk, "__version__", "9.9")
    monkeypatch.delattr(correction, "correct")
    np.testing.assert_equal(
        nk.ecg_peaks(real_ecg[0], **OURS, correct_artifacts=True, labels=True)[1], wanted
    )


@pytest.mark.parametrize("dtype", [np.int16, np.float32])
def test_a_memory_map_is_not_copied(real_ecg, tmp_path, dtype):
    np.save(tmp_path / "ecg.npy", np.tile(200 * real_ecg[0], 120).astype(dtype))
    ecg = np.load(tmp_path / "ecg.npy", mmap_mode="r")
    nk.ecg_peaks(ecg[:5000], **OURS)
    tracemalloc.start()
    try:
        nk.ecg_peaks(ecg, **OURS, threads=1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 8.2 * len(ecg)  # the frame takes 8


@pytest.mark.filterwarnings("ignore:.*samples are missing")
@pytest.mark.parametrize("function", [nk.ecg_peaks, nk.ecg_process])
def test_no_beat_is_found_under_a_mask(real_ecg, function):
    ecg = np.ma.array(real_ecg[0][:12_000])
    ecg[4000:5000] = np.ma.masked
    info = function(ecg, **OURS)[1]
    peaks = info.get("ECG_R_Peaks_Uncorrected", info["ECG_R_Peaks"])
    assert len(peaks) > 40
    assert not ecg.mask[peaks].any()


@pytest.mark.parametrize("form", [np.asarray, lambda x: pd.DataFrame(x, columns=["II", "V1"])])
def test_several_leads(real_ecg, form):
    leads = np.column_stack([real_ecg[0], -real_ecg[0]])
    leads[:20_000, 0] = 0
    signals, info = nk.ecg_peaks(form(leads), **OURS, show=True)
    plt.close("all")
    assert_array_equal(info["ECG_R_Peaks"], pt_numba.detect(leads, 360).peaks)
    assert signals.shape == (len(leads), 1)


def test_labels_stay_with_their_peaks_through_a_correction(real_ecg):
    beats = pt_numba.review(real_ecg[0], pt_numba.detect(*real_ecg))
    info = nk.ecg_peaks(real_ecg[0], **OURS, labels=True, correct_artifacts=True)[1]
    assert_array_equal(info["ECG_R_Labels_Uncorrected"], beats.labels)
    assert_array_equal(info["RRI"], 1000 * beats.nn)
    assert_array_equal(info["RRI_Time"], beats.times[1:])
    own = dict(zip(beats.peaks, beats.labels, strict=True))
    assert info["ECG_R_Labels"].tolist() == [own.get(peak, "Q") for peak in info["ECG_R_Peaks"]]


def test_with_labels_only_a_long_gap_warns_and_only_of_spectra(real_ecg):
    ecg = real_ecg[0].copy()
    ecg[5000:6000], ecg[20_000:30_000] = np.nan, np.nan
    with pytest.warns(pt_numba.DetectionWarning, match=r"^1 of .*hrv_frequency interpolates"):
        nk.ecg_peaks(ecg, **OURS, labels=True)


def test_our_keywords_do_not_reach_promacs_other_voters(real_ecg, capsys):
    vote = {"method": "promac", "promac_methods": ["neurokit", "pt_numba"]}
    plain = nk.ecg_findpeaks(real_ecg[0][:9000], 360, **vote)
    np.testing.assert_equal(
        nk.ecg_findpeaks(real_ecg[0][:9000], 360, **vote, preset="human"), plain
    )
    assert capsys.readouterr().out == ""  # where ProMAC reports a voter that failed
    with pytest.raises(ValueError, match="no labels"):
        nk.ecg_findpeaks(real_ecg[0][:9000], 360, **vote, labels=True)


@pytest.mark.filterwarnings("ignore")
def test_in_v1_the_positive_mark_lets_neurokit_find_the_s_wave(data_dir):
    right = dict.fromkeys(["neurokit", "main", "positive"], 0)
    for record in range(1, 11):
        ecg = nk.ecg_clean(read_signals(data_dir / "ludb" / str(record), ["v1"]).samples[:, 0], 500)
        mains = pt_numba.detect(ecg, 500).peaks[1:-1]
        s_waves = np.array([s for s in mains if -ecg[s] > ecg[s - 35 : s].max() > -0.05 * ecg[s]])
        for name in right:
            options = {} if name == "neurokit" else {"method": "pt_numba", "mark": name}
            peaks = nk.ecg_peaks(ecg, 500, **options)[1]["ECG_R_Peaks"]
            found = np.array(nk.ecg_delineate(ecg, peaks, 500)[1]["ECG_S_Peaks"], float)
            right[name] += (np.abs(found - s_waves[:, None]) <= 10).any(axis=1).sum()
    assert right["positive"] >= right["neurokit"] - 1 > 35 > 10 * right["main"]
