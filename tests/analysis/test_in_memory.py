"""`analyze` on arrays, pandas objects and MNE's `Raw`."""

from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

import pt_numba
from pt_numba._analysis import job
from pt_numba._io.memory import open_in_memory
from pt_numba._simulation import simulate

RATE = 250
ECG, PEAKS = simulate(60, RATE, seed=3)
OTHER = simulate(60, RATE, seed=4)[0]
NOISE = np.random.default_rng(0).normal(size=len(ECG))


def analyze(data, **options):
    return pt_numba.analyze(data, sampling_rate=RATE, **{"pdf": False} | options)


def is_right(result, peaks=PEAKS):
    return pt_numba.score(peaks, result.beats.peaks, RATE).errors == 0


def test_an_array_gives_what_its_file_gives(tmp_path):
    np.save(tmp_path / "ecg.npy", ECG)
    result, stored = analyze(ECG, out=tmp_path, pdf=True), analyze(tmp_path / "ecg.npy")
    different = {key for key, value in stored.summary.items() if result.summary[key] != value}
    assert different == {"source", "format"}
    assert result.files["report"].read_bytes().startswith(b"%PDF")


FORMS = {
    "list": ECG.tolist,
    "counts": lambda: np.rint(800 + 200 * ECG).astype(">u2"),
    "leads": lambda: np.array([ECG, -ECG]).T,
    "series": lambda: pd.Series(ECG, dtype="Float64"),
    "unnamed": lambda: pd.DataFrame(np.c_[ECG, ECG]),
    "named": lambda: pd.DataFrame({"time": range(len(ECG)), "note": "x", "II": ECG, "EEG": NOISE}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_array(form):
    assert is_right(analyze(FORMS[form]()))


def test_a_memory_map_and_a_mask(tmp_path):
    ECG.tofile(tmp_path / "ecg.bin")
    assert is_right(
        pt_numba.analyze(path=np.memmap(tmp_path / "ecg.bin", float, "r"), sampling_rate=RATE)
    )
    masked = np.ma.masked_array(ECG, np.arange(len(ECG)) // 1000 == 5)
    assert analyze(masked).beats.unusable_kinds.tolist() == ["missing"]


def test_an_index_of_times_gives_the_start_and_is_checked():
    index = pd.date_range("2024-02-26 09:41:30", periods=len(ECG), freq="4ms", tz="Europe/Oslo")
    assert analyze(pd.Series(ECG, index)).summary["start_time"] == "2024-02-26T09:41:30.000"
    with pytest.warns(pt_numba.DetectionWarning, match="its index spans 59.996 s.* over 50 s"):
        pt_numba.analyze(pd.Series(ECG, index), sampling_rate=300)


def test_other_samples_never_get_an_arrays_results(tmp_path):
    ecg = ECG.copy()
    first = analyze(ecg, out=tmp_path)
    written = first.files["beats"].read_bytes()
    ecg[:] = OTHER
    second = analyze(ecg, out=tmp_path)
    assert first.files["beats"].read_bytes() == written != second.files["beats"].read_bytes()
    np.testing.assert_array_equal(second.beats.peaks, analyze(OTHER).beats.peaks)


def test_a_rerun_finds_its_edits_and_measurements_from_any_folder(tmp_path, monkeypatch):
    (tmp_path / "mine.csv").write_text(f"action,start_s,stop_s,value\nlabel,{PEAKS[9] / RATE},,Q\n")
    first = analyze(np.c_[ECG, ECG], out=tmp_path / "out", edits=tmp_path / "mine.csv")
    assert analyze(np.c_[ECG, ECG], out=tmp_path / "out", channels=1).beats.labels[9] == "Q"
    analyze(np.c_[ECG, ECG], out=tmp_path / "out")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr(job, "measure")
    again = analyze(np.array([ECG, ECG]).T, out="out")
    assert (again.files["beats"].name, again.beats.labels[9]) == (first.files["beats"].name, "Q")


def test_beats_can_be_handed_back(tmp_path):
    table = analyze(ECG, out=tmp_path).files["beats"]
    pd.read_csv(table).drop(index=9).to_csv(table, index=False)
    with pytest.warns(pt_numba.DetectionWarning, match="so it is kept"):
        assert len(analyze(ECG, out=tmp_path, beats=tmp_path).beats.peaks) == len(PEAKS) - 1


@pytest.mark.parametrize(
    ("data", "options", "error", "cause"),
    [
        (np.array([ECG, ECG]), {}, ValueError, "transposed"),
        (ECG[:100], {}, ValueError, "only 100 samples"),
        ([], {}, ValueError, "no samples"),
        (ECG, {"channels": 1}, ValueError, "no channel '1'; give channels="),
        (ECG, {"beats": "atr"}, ValueError, "needs a local record"),
        (["a.edf", "b.edf"], {}, TypeError, "numeric"),
        (None, {}, TypeError, "a Path, an array or an MNE Raw, got NoneType"),
        (pd.DataFrame({"a": ECG, "b": ECG}), {}, ValueError, "choose with channels= from"),
        (pd.DataFrame({"a": ECG, "b": "x"}), {"channels": "b"}, ValueError, "holds no numbers"),
    ],
)
def test_bad_samples_are_refused(data, options, error, cause):
    with pytest.raises(error, match=cause):
        analyze(data, **options)


def raw_of(types, names=("Cz", "chest"), signals=(NOISE, ECG)):
    mne = pytest.importorskip("mne")
    mne.set_log_level("ERROR")
    raw = mne.io.RawArray(np.array(signals) / 1000, mne.create_info(list(names), RATE, types))
    return raw.set_meas_date(datetime(2024, 2, 26, 23, 59, 50, tzinfo=UTC))


def test_a_raws_ecg_is_found_by_type_by_name_or_as_asked():
    by_name = raw_of("eeg", ("odd", "EKG"))
    for raw, channels in (raw_of(["eeg", "ecg"]), None), (by_name, None), (raw_of("eeg"), "chest"):
        result = pt_numba.analyze(raw, channels=channels)
        assert is_right(result)
        assert result.summary["channels"] == raw.ch_names[1:]
    with pytest.raises(ValueError, match=r"choose with channels= from 0 \(Cz\), 1 \(Fz\)"):
        pt_numba.analyze(raw_of("eeg", ("Cz", "Fz")))


def test_a_bad_channel_is_left_out():
    raw = raw_of("ecg")
    raw.info["bads"] = ["Cz"]
    with pytest.warns(pt_numba.DetectionWarning, match="'Cz': marked as bad"):
        assert pt_numba.analyze(raw).summary["channels"] == ["chest"]


def test_a_cropped_raw_on_disk_keeps_its_clock_name_and_voltage(tmp_path):
    mne = pytest.importorskip("mne")
    raw_of(["eeg", "ecg"]).save(tmp_path / "sub-01.a_raw.fif")
    raw = mne.io.read_raw(tmp_path / "sub-01.a_raw.fif").crop(20)
    result = pt_numba.analyze(raw, out=tmp_path)
    assert is_right(result, analyze(ECG[20 * RATE :]).beats.peaks)
    assert result.summary["start_time"] == "2024-02-27T00:00:10.000"
    assert result.files["report"].name.startswith("sub-01_a_raw-")
    assert not raw.preload
    recording = open_in_memory(raw, None, None)
    assert recording.units == ("mV",)
    assert recording.read(0, 9)[:, 0] == pytest.approx(ECG[20 * RATE :][:9], rel=1e-5)


@pytest.mark.parametrize("dated", [True, False])
def test_a_cropped_raws_annotations_are_its_epochs(dated):
    mne = pytest.importorskip("mne")
    raw = raw_of(["eeg", "ecg"]) if dated else raw_of(["eeg", "ecg"]).set_meas_date(None)
    with pytest.raises(ValueError, match="no annotations"):
        pt_numba.analyze(raw, epochs="annotations")
    raw.set_annotations(mne.Annotations([15, 25], [30, 35], ["rest", "task"])).crop(10)
    for given in ("annotations", raw.annotations):
        epochs = pt_numba.analyze(raw, epochs=given).epochs
        assert epochs[["start_s", "description"]].tolist() == [(5, "rest"), (15, "task")]
