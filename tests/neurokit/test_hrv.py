"""With `labels=True`, every route to NeuroKit2's HRV is normal-to-normal."""

import inspect
import io
import warnings

import matplotlib.pyplot as plt
import neurokit2 as nk
import numpy as np
import pandas as pd
import pytest

import pt_numba
from pt_numba._io.wfdb.annotated import read_signals
from pt_numba._neurokit import columns
from pt_numba._neurokit.info import of_beats
from tests.neurokit import comparisons

pytestmark = pytest.mark.filterwarnings("ignore")  # NeuroKit2's, about short and missing intervals
RATE = 360


@pytest.fixture(scope="module")
def processed(data_dir):
    """Two minutes of a record in which one beat in four is ventricular."""
    ecg = read_signals(data_dir / "mitdb/119", [0]).samples[: 120 * RATE, 0]
    return nk.ecg_process(ecg, RATE, "pt_numba", labels=True)


def rmssd(given):
    return nk.hrv_time(given, RATE)["HRV_RMSSD"].item()


def wanted(info, *stretches):
    """The RMSSD of the NN intervals that lie wholly within stretches of rows."""
    peaks = info["ECG_R_Peaks"]
    steps = [np.diff(info["RRI"][(peaks[:-1] >= a) & (peaks[1:] < b)]) for a, b in stretches]
    return pytest.approx(np.sqrt(np.nanmean(np.concatenate(steps) ** 2)))


def test_the_frame_the_pair_and_ecg_analyze_agree_with_info(processed):
    signals, info = processed
    assert comparisons.rmssd_by_route(signals, info) == [wanted(info, (0, np.inf))] * 4
    assert rmssd(info) < 50 < 300 < rmssd(info["ECG_R_Peaks"])
    for function in (nk.hrv_frequency, nk.hrv_nonlinear):
        pd.testing.assert_frame_equal(function(signals, RATE), function(info, RATE))


@pytest.mark.parametrize("correct", [False, True])
def test_so_does_the_frame_of_ecg_peaks(processed, correct):
    pair = nk.ecg_peaks(processed[0]["ECG_Clean"], RATE, "pt_numba", correct, labels=True)
    assert rmssd(pair[0]) == rmssd(pair) == rmssd(processed[1])


def test_slices_and_epochs(processed):
    signals, info = processed
    starts = [-1000, 9000, 30_000]  # the outer epochs are padded
    truth = [wanted(info, (start, start + 40 * RATE)) for start in starts]
    epochs = nk.epochs_create(signals, [start + 1080 for start in starts], RATE, -3, 37)
    assert nk.ecg_intervalrelated(epochs, RATE)["HRV_RMSSD"].tolist() == truth
    part = signals[9000 : 9000 + 40 * RATE]
    for given in (part, part.reset_index(drop=True), (part, info), (part, RATE)):
        assert rmssd(given) == truth[1]


def test_joined_rows_are_not_taken_for_neighbours(processed):
    signals, info = processed
    late = info["ECG_R_Peaks"][np.flatnonzero(info["ECG_R_Labels"] == "V")[-8]]
    early, later = (0, 12_000), (late, len(signals))
    for order in ((early, later), (later, early)):
        joined = pd.concat([signals[a:b] for a, b in order], ignore_index=True)
        assert rmssd(joined) == wanted(info, early, later)
        assert nk.hrv_frequency(joined, RATE)["HRV_HF"].item() > 0


def test_a_file_keeps_the_intervals_even_for_neurokit_alone(processed):
    signals, info = processed
    stored = pd.read_csv(io.StringIO(signals[:15_000].to_csv()))
    assert rmssd(stored) == wanted(info, (0, 15_000))
    pt_numba.unregister()
    try:
        assert rmssd(stored) == wanted(info, (0, 15_000))
    finally:
        pt_numba.register()


FILLINGS = {
    "zero": lambda frame: frame.fillna(0),
    "minus one": lambda frame: frame.fillna(-1),
    "mean": lambda frame: frame.fillna(frame.mean()),
    "zero in RRI alone": lambda frame: frame.fillna({"RRI": 0}),
    "zero in RRI_Time alone": lambda frame: frame.fillna({"RRI_Time": 0}),
    "forwards": lambda frame: frame.ffill(),
    "backwards": lambda frame: frame.bfill(),
    "line": lambda frame: frame.interpolate(),
}


@pytest.mark.parametrize("fill", FILLINGS.values(), ids=FILLINGS)
def test_what_fills_the_empty_rows_is_no_interval(processed, fill):
    signals, info = processed
    filled = fill(signals)
    pd.testing.assert_frame_equal(nk.hrv_time(filled, RATE), nk.hrv_time(signals, RATE))
    assert rmssd(filled[9000:30_000]) == wanted(info, (9000, 30_000))


def test_nor_is_a_zero_in_info(processed):
    info = processed[1]
    assert rmssd(info | {"RRI": np.nan_to_num(info["RRI"])}) == rmssd(info)


def cautions(function, *arguments, **options):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        function(*arguments, **options)
    return " ".join(str(w.message) for w in said if w.category is pt_numba.DetectionWarning)


@pytest.mark.parametrize(
    "name", ["hrv_time", "hrv_frequency", "hrv_nonlinear", "hrv_rsa", "ecg_intervalrelated"]
)
def test_few_nn_intervals_bring_our_caution(name):
    function, clean = getattr(nk, name), breathing()[0]
    troubled = breathing(ectopic=range(3, 140, 6))[0]
    assert cautions(function, clean, sampling_rate=100) == ""
    assert "only 68.9 % of the intervals are NN" in cautions(function, troubled, sampling_rate=100)
    assert "too few for HRV" in cautions(function, clean[:3900], sampling_rate=100)


@pytest.mark.parametrize(("name", "paced"), [("107", True), ("100", False)])
def test_so_does_a_pacemaker(data_dir, name, paced):
    ecg = read_signals(data_dir / "mitdb" / name, [0]).samples[: 600 * RATE, 0]
    assert ("pacemaker" in cautions(nk.ecg_process, ecg, RATE, "pt_numba", labels=True)) == paced


def test_rows_that_no_longer_hold_intervals_are_refused(processed):
    signals, _ = processed
    shifted = nk.epochs_create(signals, [9000], RATE, -5, 30, baseline_correction=True)
    with pytest.raises(ValueError, match="baseline_correction"):
        nk.ecg_intervalrelated(shifted, RATE)
    with pytest.raises(ValueError, match="two columns RRI"):
        rmssd(pd.concat([signals, signals], axis=1))


def test_the_plot_of_hrv_shows_the_nn_intervals(processed):
    nk.hrv(processed[1], show=True)
    low, high = plt.gcf().axes[0].get_xlim()
    plt.close("all")
    assert 700 < low < high < 1100


def breathing(ectopic=(), seconds=120):
    """A heart that swings by 80 ms with each breath, in one frame with the breath."""
    times = [0.5]
    while times[-1] < seconds - 2:
        times.append(times[-1] + 0.8 - 0.04 * np.sin(2 * np.pi * times[-1] / 6))
    peaks, labels = np.rint(np.array(times) * 100).astype(int), np.full(len(times), "N")
    peaks[list(ectopic)] -= 30
    labels[list(ectopic)] = "V"
    beats = pt_numba.Beats(peaks, [], 100, seconds * 100, labels=labels)
    rate = nk.signal_rate(peaks, 100, beats.length)
    ecg = {"ECG_Rate": rate, "ECG_R_Peaks": columns.marks(peaks, beats.length)}
    breath = nk.rsp_process(-np.cos(2 * np.pi * np.arange(beats.length) / 600), 100)[0]
    signals = pd.concat([pd.DataFrame(ecg | columns.normal_intervals(beats)), breath], axis=1)
    return signals, of_beats(beats) | {"sampling_rate": 100}


def test_without_ectopy_rsa_is_neurokits_own():
    signals, _ = breathing()
    bare = signals.drop(columns=["RRI", "RRI_Time"])
    theirs = inspect.unwrap(nk.hrv_rsa)(bare, sampling_rate=100)
    assert nk.hrv_rsa(signals, sampling_rate=100) == pytest.approx(theirs, rel=1e-3)
    assert nk.hrv_rsa(bare, sampling_rate=100) == theirs
    courses = (nk.hrv_rsa(given, None, None, 100, True) for given in (signals, bare))
    pd.testing.assert_frame_equal(*courses, rtol=1e-2)


def test_ectopic_beats_leave_rsa_as_it_was():
    truth = nk.hrv_rsa(breathing()[0], sampling_rate=100)
    signals, info = breathing(ectopic=range(10, 140, 17))
    bare = signals.drop(columns=["RRI", "RRI_Time"])
    ours = nk.hrv_rsa(signals, sampling_rate=100)
    naive = nk.hrv_rsa(bare, sampling_rate=100)
    for key in ("RSA_P2T_Mean", "RSA_PorgesBohrer", "RSA_Gates_Mean"):
        assert ours[key] == pytest.approx(truth[key], rel=0.08)
        assert abs(ours[key] - truth[key]) < abs(naive[key] - truth[key]) / 2
    for given in ((signals, None, info), (bare, None, info), ((signals, info),)):
        assert nk.hrv_rsa(*given) == ours
    assert nk.hrv_rsa(signals, None, info["ECG_R_Peaks"], 100) == ours
    assert nk.bio_analyze(signals, 100)["RSA_P2T_Mean"].item() == ours["RSA_P2T_Mean"]
    part = signals[3000:9000]
    assert nk.hrv_rsa(part, None, info) == nk.hrv_rsa(part, sampling_rate=100)
    with pytest.raises(ValueError, match="does not fit"):
        nk.hrv_rsa(bare[3000:9000], None, info)


def test_bigeminy_is_said_to_have_no_hrv_and_costs_no_other_epoch():
    signals, _ = breathing(ectopic=range(1, 60, 2))
    epochs = nk.epochs_create(signals, [0, 7000], 100, 0, 40)
    with pytest.warns(nk.misc.NeuroKitWarning, match="0 of 49 intervals are normal-to-normal"):
        result = nk.ecg_analyze(epochs, 100)
    assert result["HRV_RMSSD"].isna().tolist() == [True, False]
    with pytest.raises(ValueError, match="normal-to-normal"):
        nk.hrv_time(epochs["1"], 100)
    with pytest.warns(nk.misc.NeuroKitWarning, match="no NN interval for"):
        nk.hrv_rsa(signals, sampling_rate=100)


def test_anothers_table_of_beats_is_left_to_neurokit():
    intervals = np.random.default_rng(0).normal(800, 30, 20)
    times = np.cumsum(intervals) / 1000
    table = pd.DataFrame(
        {"ECG_R_Peaks": np.rint(times * RATE), "RRI": intervals, "RRI_Time": times}
    )
    assert nk.hrv_time(table)["HRV_MeanNN"].item() == pytest.approx(intervals.mean())
