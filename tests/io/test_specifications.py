"""What a format's specification allows and few files use, and formats that are not read."""

import datetime

import edfio
import numpy as np
import pytest

from pt_numba._io import ReadError, open_recording
from pt_numba._io.channels import choose_channels
from pt_numba._io.wfdb.annotated import read_annotations, read_signals, wfdb
from tests.io.writers import patch


@pytest.fixture
def header(tmp_path):
    np.arange(900, dtype="<i2").tofile(tmp_path / "r.dat")

    def write(text, name="r"):
        (tmp_path / f"{name}.hea").write_text(text.replace("ECG", "r.dat 16 1 16 0 0 0 0 II"))
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    "text", ["r 1 360\nECG\ngone.dat 16 1 16 0 0 0 0 V5", "r 2 360\n* 0 0 0 0 0 0 0 V5\nECG"]
)
def test_surplus_lines_and_signals_of_format_0_are_not_read(header, text):
    recording = open_recording(header(text))
    assert (recording.channels, recording.length, recording.warnings) == (("II",), 900, [])


@pytest.mark.parametrize("line", ["ECG", "r.dat 16"])
@pytest.mark.parametrize("record", ["mitdb/100", "data/mitdb/100", "/home/a/100", r"C:\ecg\100"])
def test_a_record_name_with_its_folder(header, record, line):
    for signal in (line, record.removesuffix("100") + line):
        recording = open_recording(header(f"{record} 1 360 900\n{signal}", "100"))
        assert (recording.name, recording.length, recording.warnings) == ("100", 900, [])


def test_a_signal_file_in_a_subfolder_wins_over_its_namesake(header, tmp_path):
    (tmp_path / "day2").mkdir()
    np.arange(500, dtype="<i2").tofile(tmp_path / "day2" / "r.dat")
    assert open_recording(header("day2/r 1 360\nday2/ECG")).length == 500


def test_a_record_may_be_named_like_the_count_of_its_segments(header):
    header("r 1 360 900\nECG")
    assert open_recording(header("2/2 1 360\nr 900\nr 900", "2")).length == 1800


def test_a_segment_of_format_0_is_a_gap(header):
    header("r 1 360 900\nECG"), header("null 1 360 50\n* 0 0 0 0 0 0", "null")
    read = open_recording(header("all/3 1 360\nr 900\nnull 50\nr 900", "all")).read(0, 9999)
    assert (len(read), np.flatnonzero(np.isnan(read)).tolist()) == (1850, list(range(900, 950)))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_annotations_count_at_a_rate_with_an_exponent(header):
    record = header("r 1 3.6e2\nECG")
    wfdb.wrann("r", "atr", np.array([100, 500]), ["N", "V"], write_dir=str(record.parent))
    marks = read_annotations(record, "atr", read_signals(record, [0]))
    assert (marks.beats.tolist(), marks.classes.tolist()) == ([100, 500], ["N", "V"])


def test_edf_plus_with_yy_for_the_year(tmp_path):
    signal = edfio.EdfSignal(np.arange(250.0), 250, label="ECG")
    edfio.Edf([signal], recording=edfio.Recording(startdate=datetime.date(2084, 3, 2))).write(
        tmp_path / "r.edf"
    )
    patch(tmp_path / "r.edf", 174, b"yy"), patch(tmp_path / "r.edf", 105, b"2091")
    recording = open_recording(tmp_path / "r.edf")
    assert (recording.start_time, recording.has_date) == (datetime.datetime(2091, 3, 2), True)


ROWS = "".join(f"{n % 17}\n" for n in range(999))


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.txt", f"<?xml version='1.0'?>\n<digits>\n{ROWS}".encode("utf-16"), "XML.*sierraecg"),
        ("a.csv", f"<RestingECG>\n<Data>\n{ROWS}".encode(), "XML.*muse2wfdb"),
        (
            "a.vhdr",
            f"Brain Vision Data Exchange Header File\n{ROWS}".encode(),
            "read_raw_brainvision",
        ),
        ("a", bytes(128) + b"DICM" + bytes(99), "pydicom"),
        ("a.h5", b"\x89HDF\r\n" + bytes(99), "h5py"),
    ],
)
def test_a_known_format_is_named_whatever_the_flags(tmp_path, name, content, said):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ReadError, match=f"{said}.*pt_numba.detect"):
        open_recording(tmp_path / name, channels=[0], sampling_rate=500)


def test_a_long_list_of_channels_starts_with_the_candidates():
    labels = [
        *(f"EEG {n:03}" for n in range(300)),
        "Unit 1234 external bipolar A",
        "Unit 1234 external bipolar B",
    ]
    with pytest.raises(ReadError, match=r"300 \(Unit 1234 external bipolar A\), 301 .*bipolar B"):
        choose_channels("file", labels)
