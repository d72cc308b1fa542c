"""ISHNE Holter files."""

import struct
from datetime import datetime, time

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from pt_numba._io import ReadError, open_recording
from tests.io.writers import cut, noise, patch, read_all, write_ishne

VALUES = noise(1000, 3)


@pytest.fixture
def path(tmp_path):
    return write_ishne(tmp_path / "r.ecg", VALUES)


@pytest.mark.parametrize("count", [1000, 3000, 0])
def test_values_and_header(tmp_path, count):
    path = write_ishne(tmp_path / "r.ecg", VALUES, count, codes=(6, 0, 19), comment=b"Jane Doe!")
    recording, read = read_all(path)
    assert_array_equal(read, VALUES / 400)
    assert (recording.channels, recording.units) == (("II", "channel 1", "AI"), ("mV",) * 3)
    assert (recording.sampling_rate, recording.warnings) == (200, [])
    assert (recording.start_time, recording.has_date) == (datetime(2020, 2, 29, 23, 58, 7), True)
    assert "Doe" not in repr(vars(recording))


def test_chosen_leads_and_a_stretch(path):
    recording = open_recording(path, channels=["v5", 0])
    assert_array_equal(recording.read(10, 20), VALUES[10:20, [2, 0]] / 400)


def test_chunks_are_what_the_detector_reads_in_place(path):
    (chunk,) = open_recording(path).chunks()
    assert chunk.dtype == np.int16
    assert chunk[:, 1].flags.c_contiguous


def test_a_lead_fault_is_a_missing_sample(path):
    patch(path, 522 + 2 * 31, struct.pack("<h", -32768))
    assert np.argwhere(np.isnan(read_all(path)[1])).tolist() == [[10, 1]]


def test_a_start_without_a_date(path):
    patch(path, 138, struct.pack("<3h", -9, -9, -9))
    recording = open_recording(path)
    assert (recording.start_time.time(), recording.has_date) == (time(23, 58, 7), False)


def test_cut_short(path):
    cut(path, 522 + 6 * 700 + 5)
    recording, read = read_all(path)
    assert_array_equal(read, VALUES[:700] / 400)
    assert "cut short: read 700 samples" in recording.warnings[0]


def test_a_given_rate_replaces_the_header_s_with_a_warning(path):
    assert open_recording(path, sampling_rate=200).warnings == []
    recording = open_recording(path, sampling_rate=180)
    assert recording.sampling_rate == 180
    assert recording.warnings == ["--sampling-rate 180 replaces the 200 Hz that the file states"]


@pytest.mark.parametrize(
    ("offset", "data", "cause"),
    [
        (0, b"ANN  1.0", "annotations"),
        (22, struct.pack("<i", 2**31 - 1), "samples at byte"),
        (22, struct.pack("<i", 28), "samples at byte"),
        (22, struct.pack("<i", 6522), "no samples"),
        (156, struct.pack("<h", 30_000), "claims 30000 leads"),
        (272, struct.pack("<h", 0), "rate is 0 Hz.*--sampling-rate"),
    ],
)
def test_a_bad_header_is_refused(path, offset, data, cause):
    patch(path, offset, data)
    with pytest.raises(ReadError, match=cause):
        open_recording(path)
