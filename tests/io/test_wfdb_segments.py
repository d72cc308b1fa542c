"""Multi-segment WFDB records."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pt_numba._io import ReadError, open_recording
from pt_numba._io.wfdb.annotated import wfdb
from tests.io.writers import cut, noise, read_all, write_wfdb

A, B = noise(100, 2, 8, seed=1), noise(200, 2, 8, seed=2)


def write_master(folder, *segments):
    total = sum(int(segment.split()[1]) for segment in segments)
    header = folder / "all.hea"
    header.write_text("\n".join([f"all/{len(segments)} 2 250 {total}", *segments]))
    return header


@pytest.fixture
def folder(tmp_path):
    write_wfdb(tmp_path, A, "a", labels=["II", "V"])
    write_wfdb(tmp_path, B, "b", format=80, labels=["ABP", "II"], gain="50(3)")
    lines = [f"~ 0 200 12 0 0 0 0 {label}" for label in ("V", "ABP", "II")]
    (tmp_path / "layout.hea").write_text("\n".join(["layout 3 250 0", *lines]))
    return tmp_path


def test_signals_are_matched_by_name_and_gaps_are_missing(folder):
    header = write_master(folder, "layout 0", "~ 30", "a 100", "~ 50", "b 200", "~ 20")
    header.write_text(header.read_text().replace(" 2 250", " 3 250"))
    recording, read = read_all(header)
    assert (recording.channels, recording.length, recording.warnings) == (("V", "II"), 400, [])
    assert_allclose(read, wfdb.rdrecord(str(folder / "all"), channels=[0, 2]).p_signal)
    assert {file.name for file in recording.files} == {path.name for path in folder.iterdir()}
    for start, stop in [(0, 10), (20, 140), (135, 140), (179, 390)]:
        assert_array_equal(recording.read(start, stop), read[start:stop])


def test_a_change_of_unit_is_converted(folder):
    write_wfdb(folder, A, "c", labels=["II", "V"], gain="0.2/uV")
    _, read = read_all(write_master(folder, "a 100", "c 100"))
    assert_allclose(read, np.vstack([A, A]) / 200)


def test_a_lost_segment_never_shifts_time(folder):
    write_wfdb(folder, A, "c", labels=["II", "V"])
    write_wfdb(folder, A, "d", labels=["II", "V"])
    cut(folder / "c.dat", 160)
    (folder / "d.dat").unlink()
    recording, read = read_all(write_master(folder, "gone 10", "c 100", "d 100", "a 100"))
    expected = np.full((310, 2), np.nan)
    expected[10:50], expected[210:] = A[:40] / 200, A / 200
    assert_array_equal(read, expected)
    assert recording.warnings == [
        "segments that are missing or cut short are read as gaps (3 of them)"
    ]


def test_segments_lost_from_the_end_cut_the_record_short(folder):
    recording, read = read_all(write_master(folder, "a 100", "gone 9000000", "~ 50"))
    assert_array_equal(read, A / 200)
    assert "cut short" in recording.warnings[0]


@pytest.mark.parametrize(
    ("segments", "cause"),
    [
        (["a 100", "~ 2000000000", "a 100"], "gaps add up to 92.59 days"),
        (["a 100", "~ 999999999999999"], "more than 366 days"),
        (["a 100", "all 100"], "cannot be made of segments"),
        (["gone 0", "a 100"], "gone.hea is missing"),
        (["layout 0", "~ 100"], "no segment holds samples of V, II"),
        (["a 100", "fast 100"], "sampling rate is not the record's"),
        (["a 100", "one 100"], "signals are not those"),
    ],
)
def test_a_bad_record_is_refused(folder, segments, cause):
    write_wfdb(folder, A, "fast", rate=500)
    write_wfdb(folder, A[:, :1], "one")
    with pytest.raises(ReadError, match=cause):
        open_recording(write_master(folder, *segments))
