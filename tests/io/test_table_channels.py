"""Which columns of a table are taken, and what is said about them."""

import json

import numpy as np
import pytest

from pt_numba._io import ReadError
from pt_numba._io.table.reader import open_table

ROWS = np.arange(400)
ECG = np.round(500 * np.sin(ROWS / 5))
OTHER = np.round(90 + 30 * np.cos(ROWS / 9))
TIME = ROWS / 250


@pytest.fixture
def opened(tmp_path):
    def write_and_open(top, columns, channels=None, separator=","):
        path = tmp_path / "table.csv"
        table = np.column_stack(columns)
        np.savetxt(path, table, "%g", separator, header=top, comments="", encoding="utf-8")
        return open_table(path, channels, 250)

    return write_and_open


@pytest.mark.parametrize(
    ("top", "other"),
    [
        *[("ABP,II", OTHER), ("EEG Fpz,EKG", OTHER), ("ECG rate,ECG", OTHER)],
        *[("a,b\nmmHg,mV", OTHER), ("Resp,value", OTHER), ("x,y", ROWS % 256)],
        *[("", ROWS), ("", ROWS % 16), ("", TIME), ("", ROWS // 20), ("", ROWS * 0 + 3)],
        *[("", ROWS // 50 % 2), ("sample,samples", ROWS), ("0,1,2", None)],
    ],
)
def test_other_columns_are_never_taken(opened, top, other):
    recording = opened(top, [ROWS, TIME, ECG] if other is None else [other, ECG])
    np.testing.assert_array_equal(recording.read(0, 999), ECG[:, None])


@pytest.mark.parametrize(
    ("top", "columns"),
    [("", [TIME, ECG, OTHER]), ("t,ch1,ch2", [TIME, ECG, OTHER]), ("ABP radial", [OTHER])],
)
def test_an_unclear_channel_asks_for_the_flag(opened, top, columns):
    with pytest.raises(ReadError, match="--channel"):
        opened(top, columns)


def test_times_and_counters_alone_are_no_signal(opened):
    with pytest.raises(ReadError, match="no signal"):
        opened("", [ROWS, TIME])


@pytest.mark.parametrize("request_", ["right", "RIGHT", 1, "1"])
def test_a_channel_by_name_or_by_index_among_the_signals(opened, request_):
    recording = opened("time,left,right", [TIME, OTHER, ECG], [request_])
    assert recording.channels == ("right",)
    np.testing.assert_array_equal(recording.read(0, 999), ECG[:, None])


def test_channels_come_in_the_order_asked(opened):
    recording = opened("left,right", [OTHER, ECG], ["right", "left"])
    np.testing.assert_array_equal(recording.read(0, 999), np.column_stack([ECG, OTHER]))


def test_a_flat_lead_is_still_a_lead(opened):
    assert opened("I,II", [ECG, 0 * ECG]).channels == ("I", "II")
    assert opened("", [TIME, 0 * ECG]).read(0, 999).shape == (400, 1)


def test_opensignals_names_its_sensors(opened):
    device = {"column": ["nSeq", "A1", "A2"], "label": ["A1", "A2"], "sensor": ["EDA", "ECG"]}
    top = f"# OpenSignals Text File Format\n# {json.dumps({'id': device})}\n# EndOfHeader"
    for channels in (None, ["A2"]):
        recording = opened(top, [ROWS % 16, OTHER, ECG], channels, "\t")
        assert recording.channels == ("A2 (ECG)",)
        np.testing.assert_array_equal(recording.read(0, 999), ECG[:, None])


@pytest.mark.parametrize(
    "top",
    [
        *["Jane Quill", "Quill, Jane", "Name,Jane Quill", "ECG Quill", "ECG,Jane Quill"],
        *["Patient,Jane Quill,Date", "Jane Mary Quill", "# Quill\nfs=1\nfs=2", "ECG\nJane Quill"],
        *["Name,Jane Quill\nAge,54", "Quill,Jane,F", "Lead,Quill", "Jane A Quill"],
    ],
)
@pytest.mark.parametrize("columns", [[ECG], [TIME, ECG], [TIME, ECG, OTHER]])
def test_a_name_above_the_table_is_never_repeated(opened, top, columns):
    separator = "," if "," in top else " "  # so that the name falls into columns
    try:
        recording = opened(top, columns, separator=separator)
        recording.read(0, 999)
        said = str([recording.channels, recording.units, recording.warnings])
    except ReadError as error:
        said = error.cause
    assert "Quill" not in said
    assert "Jane" not in said
