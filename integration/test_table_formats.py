"""Tables as real devices and programs write them."""

from datetime import datetime

import numpy as np
import pytest

import pt_numba
from pt_numba._io import ReadError, open_recording
from pt_numba._io.wfdb.annotated import read_marks

# The rate, the channels, the samples and the missing ones among them.
READ_AS_THEY_ARE = {
    "apple_watch/ecg_2021-12-17.csv": (513.625, ("Lead I",), 15_409, 0),
    "bme590_csv/test_data1.csv": (360, ("channel 0",), 10_000, 0),
    "bme590_csv/test_data28.csv": (360, ("channel 0",), 10_000, 1),
    "bme590_csv/test_data30.csv": (250, ("channel 0",), 10_000, 1),
    "bme590_csv/test_data31.csv": (720, ("channel 0",), 10_000, 0),
    "c-labpl/ecg_data_1.csv": (256.3, ("ecg_measurement",), 2719, 0),
    "opensignals/SampleECG.txt": (1000, ("A2 (ECG)",), 22_350, 0),
    "rdsamp_csv/samples.csv": (360, ("MLII", "V1"), 3600, 0),
}


def samples(recording):
    return np.concatenate(list(recording.chunks()))


@pytest.fixture
def formats(data_dir):
    return data_dir / "formats"


@pytest.mark.parametrize("name", READ_AS_THEY_ARE)
def test_files_that_need_no_flag(formats, name):
    recording = open_recording(formats / name)
    values = samples(recording)
    found = (recording.sampling_rate, recording.channels, len(values), np.isnan(values).sum())
    assert found == READ_AS_THEY_ARE[name]
    assert "Anonymous" not in str(recording.warnings)


def test_the_beats_of_a_table_are_those_of_its_record(formats, data_dir):
    marks = read_marks(data_dir / "mitdb" / "100", "atr")
    reference = marks.sample[np.isin(marks.symbol, ["N", "A"]) & (marks.sample < 10_000)]
    recording = open_recording(formats / "bme590_csv/test_data28.csv")
    peaks = pt_numba.detect(samples(recording), recording.sampling_rate).peaks
    # The file ends within the last complex, which may or may not be marked.
    np.testing.assert_allclose(peaks[peaks < 9950], reference[:-1], atol=3)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("apple_watch/ecg_2021-12-17.csv", datetime(2021, 12, 17, 12, 58, 58)),
        ("opensignals/SampleECG.txt", datetime(2016, 6, 11, 7, 3, 47, 290_000)),
        ("rdsamp_csv/samples.csv", None),
    ],
)
def test_start_times(formats, name, start):
    assert open_recording(formats / name).start_time == start


@pytest.mark.parametrize(
    ("name", "twin"),
    [("ad8232/ECG_exp_pac_2.TXT",) * 2, ("xlsx/OrigEcg.xlsx", "xlsx/OrigEcg.csv")],
)
def test_files_without_a_rate_ask_for_it(formats, name, twin):
    with pytest.raises(ReadError, match="--sampling-rate"):
        open_recording(formats / twin)
    values = samples(open_recording(formats / name, sampling_rate=250))
    np.testing.assert_allclose(values[:, 0], np.loadtxt(formats / twin), rtol=1e-12)


def test_a_holters_numbered_leads_are_taken_without_its_counter_and_time(formats):
    path = formats / "holter_csv/test_small.csv"
    recording = open_recording(path)
    assert recording.channels == ("channel_1", "channel_2", "channel_3")
    assert "--channel" in recording.warnings[0]
    assert recording.sampling_rate == 180
    expected = np.loadtxt(path, delimiter=",", skiprows=1)[:, 2:]
    np.testing.assert_array_equal(samples(recording), expected)
