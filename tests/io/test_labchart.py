"""LabChart's MATLAB export, built as ADInstruments describes it."""

from datetime import datetime

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from pt_numba._io import ReadError, open_recording
from tests.io.writers import labchart_variables as export
from tests.io.writers import noise, patch, read_all

BREATH, A, B = noise(900, 3).T
START = datetime(2024, 3, 1, 23, 59, 55, 250_000)


def save_7_3(path, variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            is_text = isinstance(value, list)
            file[name] = np.atleast_2d([[*map(ord, x)] for x in value] if is_text else value).T
    patch(path, 0, b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


WRITERS = {
    "4": lambda path, variables: savemat(path, variables, format="4"),
    "7": lambda path, variables: savemat(path, variables, do_compression=True),
    "7.3": save_7_3,
}
TWO_BLOCKS = [[BREATH[:300], A[:600], B[:600]], [BREATH[:150], A[600:], None]]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "r.mat"


@pytest.mark.parametrize("version", WRITERS)
def test_channels_and_blocks_are_taken_apart(path, version):
    WRITERS[version](path, export(TWO_BLOCKS, (0, 10)))
    recording, read = read_all(path)
    expected = np.full((2300, 2), np.nan)
    expected[:600], expected[2000:, 0] = np.c_[A, B][:600], A[600:]
    assert_array_equal(read, expected)
    assert_array_equal(recording.read(590, 2010), expected[590:2010])
    assert (recording.sampling_rate, recording.start_time) == (200, START)
    assert (recording.channels, recording.units) == (("ECG", "V5"), ("V", "V"))
    assert ["discontinuous" in warning for warning in recording.warnings] == [True]


def test_16_bit_data_has_a_scale_for_each_block(path):
    variables = export(TWO_BLOCKS, (0, 3))
    variables["data"] = variables["data"].astype(np.int16)
    variables |= {"scaleunits": [[0.5, 0.25]] * 3, "scaleoffset": [[7.0, -3.0]] * 3}
    savemat(path, variables, format="4")
    expected = np.r_[(A[:600] + 7) / 2, (A[600:] - 3) / 4]
    assert_allclose(read_all(path, channels=["ECG"])[1][:, 0], expected)


@pytest.mark.parametrize("second", [np.nan, -50, 1e6])
def test_a_block_without_a_likely_time_is_not_spliced_on(path, second):
    savemat(path, export(TWO_BLOCKS, (0, second)))
    recording, read = read_all(path, channels=["ECG"])
    assert_array_equal(read[:, 0], np.r_[A[:600], np.full(50, np.nan), A[650:]])
    assert ["no RR interval" in warning for warning in recording.warnings] == [True]


def test_a_block_at_another_rate_is_left_out_with_a_warning(path):
    savemat(path, export(TWO_BLOCKS[::-1], (-9, 0), rates=[[50] * 3, [100, 200, 200]]))
    recording, read = read_all(path)
    assert_array_equal(read, np.c_[A, B][:600])
    assert recording.start_time == START
    assert recording.warnings == ["blocks at another rate than 200 Hz are not read"]


def test_unnamed_channels_are_offered_and_an_empty_one_is_not_taken(path):
    titles = ("Channel 1", "Channel 2", "Channel 3")
    savemat(path, export([[None, A, None]], titles=titles))
    assert_array_equal(read_all(path)[1][:, 0], A)
    with pytest.raises(ReadError, match="no samples"):
        open_recording(path, channels=[0], sampling_rate=200)
    savemat(path, export([[BREATH, A, B]], titles=("a", "b", "c")))
    with pytest.raises(ReadError, match=r"--channel .* 1 \(b\)"):
        open_recording(path)


@pytest.mark.parametrize(
    "damage", [{"dataend": [[1e9]] * 3}, {"datastart": [[np.nan]] * 3}, {"samplerate": [1, 2]}]
)
def test_a_damaged_export_is_refused(path, damage):
    savemat(path, export(TWO_BLOCKS[:1]) | damage)
    with pytest.raises(ReadError, match="LabChart export that is damaged"):
        open_recording(path)
