"""The binary sample files, against the libraries that define their formats."""

import struct
from datetime import datetime

import bioread
import edfio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import loadmat

import pt_numba
from pt_numba._io import ReadError, find_recordings, open_recording
from pt_numba._io.wfdb.annotated import wfdb
from tests.io.writers import read_all

LEADS_12 = "i ii iii avr avl avf v1 v2 v3 v4 v5 v6"
CUT_SHORT = "wfdb/multi-segment/p000878/p000878-2137-10-26-16-57"
# Each record's ECG rate and leads.
RECORDS = {
    "physionet_atm/with_hea/100m": (360, "MLII V5"),
    "wfdb/03700181": (500, "MCL1"),
    "wfdb/3000003_0003": (125, "II V"),
    "wfdb/a103l": (250, "II V"),
    "wfdb/a103l-no-len": (250, "II V"),
    "wfdb/mixedsignals": (249.89, "II III V"),
    "wfdb/s0010_re": (1000, f"{LEADS_12} vx vy vz"),
    "wfdb/test01_00s": (500, "ECG 1 ECG 2 ECG 3 ECG 4"),
    "wfdb/test01_00s_frame": (1000, "ECG_2"),
    "wfdb/test01_00s_skew": (500, "ECG_1 ECG_2 ECG_3 ECG_4"),
    "wfdb/test01_00s_skewframe": (1000, "ECG_2"),
    "wfdb/v102s": (250, "II V"),
    "wfdb/multi-segment/041s/041s": (500, "III I V"),
    "wfdb/multi-segment/fixed1/v102s": (250, "II V"),
    "wfdb/multi-segment/s25047/s25047-2704-05-04-10-44": (125, "II V"),
}
REFUSED = {
    "physionet_atm/mat_only_10s/100m.mat": "--sampling-rate",
    "wfdb/multi-segment/s25047/s25047-2704-05-04-10-44n.hea": "no channel is labelled as ECG",
    "wfdb/test_edfann.edf": "holds no signal",
}


@pytest.fixture
def formats(data_dir):
    return data_dir / "formats"


def beats_of(recording):
    detector = pt_numba.Detector(recording.sampling_rate)
    return np.concatenate([*map(detector.push, recording.chunks()), detector.finish()])


@pytest.mark.parametrize("name", RECORDS)
def test_wfdb_records(formats, name):
    recording, read = read_all(formats / name)
    assert (recording.sampling_rate, " ".join(recording.channels)) == RECORDS[name]
    reference = wfdb.rdrecord(
        str(formats / name), channel_names=list(recording.channels), smooth_frames=False
    )
    assert_allclose(read, np.column_stack(reference.e_p_signal))
    start = recording.start_time
    assert (start and start.time()) == reference.base_time
    assert (start.date() if recording.has_date else None) == reference.base_date
    assert len(recording.warnings) == name.endswith("frame")


def test_a_record_with_most_segments_absent(formats):
    recording, read = read_all(formats / CUT_SHORT)
    reference = wfdb.rdrecord(str(formats / CUT_SHORT), sampto=7500, channels=[1])
    assert_allclose(read[:, :1], reference.p_signal)
    assert "cut short" in recording.warnings[0]


def test_edf(formats):
    path = formats / "edf" / "opensignals.edf"
    recording, read = read_all(path)
    assert_allclose(read[:, 0], edfio.read_edf(path.read_bytes()).signals[0].data, atol=1e-12)
    assert (recording.sampling_rate, recording.warnings) == (1000, [])
    assert recording.start_time == datetime(2025, 10, 20, 21, 10, 29)


def test_ishne_beats_lie_where_its_annotations_do(formats):
    recording = open_recording(formats / "ishne" / "1-300m.ecg")
    assert (recording.channels, recording.length) == (("X", "Y", "Z"), 300_000)
    assert recording.start_time == datetime(2008, 11, 5, 5, 9)
    assert "cut short" in recording.warnings[0]
    # After the header: the first mark's position, then a label and an interval for each mark.
    content = (formats / "ishne" / "1-300m.ann").read_bytes()
    (first,) = struct.unpack_from("<I", content, 522)
    marks = first + np.frombuffer(content, "<u2", offset=526)[1::2].cumsum()
    marks = marks[marks < recording.length]
    distances = np.abs(marks[:, None].astype(int) - beats_of(recording)).min(axis=1)
    assert len(marks) > 1000
    assert np.mean(distances <= 0.15 * 200) > 0.99


@pytest.mark.parametrize("name", ["formats/physionet_atm/mat_only_10s/100m.mat", "cudb/cu01m.mat"])
def test_mat_alone(data_dir, name):
    _, read = read_all(data_dir / name, sampling_rate=250)
    assert_array_equal(read, loadmat(data_dir / name)["val"].T)


def test_the_info_file_and_the_header_of_an_export_agree(formats, tmp_path):
    folder = formats / "physionet_atm" / "with_hea"
    for name in ("100m.mat", "100m.info"):
        (tmp_path / name).write_bytes((folder / name).read_bytes())
    recording, read = read_all(tmp_path / "100m.mat")
    assert (recording.sampling_rate, recording.channels) == (360, ("MLII", "V5"))
    assert_array_equal(read, read_all(folder / "100m.mat")[1])
    assert len(beats_of(recording)) == 13


@pytest.mark.parametrize("name", REFUSED)
def test_what_cannot_be_read_as_it_is(formats, name):
    with pytest.raises(ReadError, match=REFUSED[name]):
        open_recording(formats / name)


def test_each_sample_is_found_once_and_is_tested_here(formats):
    folders = ("edf", "ishne", "physionet_atm", "wfdb")
    found = [path for folder in folders for path in find_recordings(formats / folder)]
    expected = [f"{name}.hea" for name in [*RECORDS, CUT_SHORT]]
    expected += [*REFUSED, "edf/opensignals.edf", "ishne/1-300m.ecg"]
    assert sorted(found) == sorted(formats / name for name in expected)


@pytest.fixture
def acq(data_dir):
    return data_dir.with_name("cases") / "files" / "biopac.acq"


def test_no_interval_spans_the_start_of_an_appended_segment(acq):
    recording, read = read_all(acq)
    assert np.flatnonzero(np.isnan(read)).tolist() == list(range(3881, 3881 + 250))
    assert (recording.length, recording.start_time) == (7901, None)
    assert "resumed 1 time" in recording.warnings[-1]
    unusable = pt_numba.detect(read, 1000).unusable
    assert any(start <= 3881 < stop for start, stop in unusable)


@pytest.mark.parametrize("origin", [0, -2000])
@pytest.mark.parametrize(("kind", "gap"), [("apnd", 56_119), ("flag", 0)])
def test_dated_segments_lie_where_their_markers_say(acq, monkeypatch, origin, kind, gap):
    whole = bioread.read(str(acq))
    whole.event_markers = [
        bioread.biopac.EventMarker(
            0, (origin + at) % 2**32, "", None, None, 1_700_000_000_000 + since, code
        )
        for at, since, code in [(0, 0, "apnd"), (900, -5000, "flag"), (3881, 60_000, kind)]
    ]
    monkeypatch.setattr(bioread, "read_headers", lambda _: whole)
    recording, read = read_all(acq)
    expected = np.insert(whole.channels[0].data, 3881, np.full(gap, np.nan))
    assert_allclose(read[:, 0], expected, atol=1e-12)
    assert recording.start_time == datetime(2023, 11, 14, 22, 13, 20)
    assert "UTC" in recording.warnings[-1]
