"""WFDB records of one segment, against wfdb's own reader."""

from datetime import datetime, time

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pt_numba._io import ReadError, open_recording
from pt_numba._io.wfdb.annotated import wfdb
from tests.io.writers import cut, noise, pack, read_all, stored, write_wfdb

BITS = {8: 8, 16: 16, 24: 24, 32: 32, 61: 16, 80: 8, 160: 16, 212: 12, 310: 10, 311: 10}
WRITTEN_BY_WFDB = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.fixture(autouse=True)
def _small_chunks(monkeypatch):
    monkeypatch.setattr("pt_numba._io.recording.CHUNK_VALUES", 100)


def reference(header, channels=None):
    record = wfdb.rdrecord(str(header.with_suffix("")), channels=channels, smooth_frames=False)
    return np.column_stack(record.e_p_signal)


def write_flac(folder, values, format="516"):
    wfdb.wrsamp(
        "r",
        250,
        ["mV"] * 2,
        ["I", "II"],
        d_signal=values,
        fmt=[format] * 2,
        adc_gain=[200] * 2,
        baseline=[3] * 2,
        write_dir=str(folder),
    )
    return folder / "r.hea"


@pytest.mark.parametrize("leads", [1, 2, 3])
@pytest.mark.parametrize("format", BITS)
def test_every_format_and_any_stretch_of_it(tmp_path, format, leads):
    values = noise(301, leads, BITS[format])
    values[150, -1] = -(1 << BITS[format] - 1)
    header = write_wfdb(tmp_path, values, format=format, gain="51.5(-7)/uV")
    recording, read = read_all(header)
    assert_allclose(read, reference(header))
    assert np.isnan(read).sum() == (format != 8)
    assert (recording.units, recording.warnings) == (("uV",) * leads, [])
    assert max(chunk.size for chunk in recording.chunks()) <= 100
    for start, stop in [(1, 2), (101, 250), (299, 999), (5, 5), (400, 500)]:
        assert_array_equal(recording.read(start, stop), read[start:stop])


@WRITTEN_BY_WFDB
@pytest.mark.parametrize(("format", "bits"), [("508", 8), ("516", 16), ("524", 24)])
def test_flac(tmp_path, format, bits):
    values = noise(301, 2, bits)
    values[7, 0] = -(1 << bits - 1)
    header = write_flac(tmp_path, values, format)
    recording, read = read_all(header)
    assert_allclose(read, reference(header))
    assert_array_equal(recording.read(77, 200), read[77:200])


@WRITTEN_BY_WFDB
def test_flac_that_is_cut_short(tmp_path, monkeypatch):
    monkeypatch.setattr("pt_numba._io.recording.CHUNK_VALUES", 1 << 20)
    values = noise(40_000, 2)
    header = write_flac(tmp_path, values)
    cut(tmp_path / "r.dat", 100_000)
    recording = open_recording(header)
    read = stored(recording)
    assert 16_000 < len(read) == recording.length < 25_000
    assert_array_equal(read, values[: len(read)])
    assert "cut short" in recording.warnings[0]


def test_skew_offset_several_files_and_several_samples_to_a_frame(tmp_path):
    values = noise(200, 5, 12)
    values[50, 1] = -2048
    (tmp_path / "a.dat").write_bytes(b"prolog" + pack(values, 212))
    (tmp_path / "b.dat").write_bytes(pack(noise(200, 2), 16))
    header = tmp_path / "r.hea"
    header.write_text(
        "r 4 125 200\n"
        "a.dat 212+6 10/mmHg 12 0 0 0 0 ABP\n"
        "a.dat 212x2:3+6 200 12 0 0 0 0 I\n"
        "a.dat 212x2+6 200 12 5 0 0 0 II\n"
        "b.dat 16x2 0 12 0 0 0 0 V\n"
    )
    recording, read = read_all(header)
    assert (recording.sampling_rate, recording.channels) == (250, ("I", "II", "V"))
    assert [file.name for file in recording.files] == ["r.hea", "a.dat", "b.dat"]
    # The last three frames of lead I are not stored. wfdb blanks three samples and invents three.
    assert_allclose(read[:-6], reference(header, [1, 2, 3])[:-6])
    assert np.isnan(read[-6:]).tolist() == [[True, False, False]] * 6
    assert_array_equal(recording.read(33, 397), read[33:397])
    cut(tmp_path / "b.dat", 400)
    recording, short = read_all(header)
    read[200:, 2] = np.nan
    assert_array_equal(short, read)
    assert "cut short after 200 samples" in recording.warnings[0]


@pytest.mark.parametrize(("format", "size", "held"), [(16, 403, 100), (212, 302, 100), (310, 6, 2)])
def test_a_file_that_is_cut_short_is_read_as_far_as_it_goes(tmp_path, format, size, held):
    values = noise(300, 2, 10)
    header = write_wfdb(tmp_path, values, format=format)
    cut(tmp_path / "r.dat", size)
    recording, read = read_all(header)
    assert_array_equal(read, values[:held] / 200)
    assert len(recording.warnings) == 1
    assert f"cut short: read {held} samples" in recording.warnings[0]


def with_record_line(folder, line):
    header = write_wfdb(folder, noise(600, 1))
    header.write_text("\r\n".join([line, *header.read_text().splitlines()[1:]]))
    return header


@pytest.mark.parametrize(
    ("line", "rate", "length", "warning"),
    [
        ("r 1 1e3", 1000, 600, ""),
        ("r 1 62.5/999(4) 0", 62.5, 600, ""),
        ("r 1", 250, 600, "states no rate"),
        ("r 1 250 100", 250, 100, "past the end"),
    ],
)
def test_rate_and_length(tmp_path, line, rate, length, warning):
    recording, _ = read_all(with_record_line(tmp_path, line))
    assert (recording.sampling_rate, recording.length) == (rate, length)
    assert [warning in each for each in recording.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("8:26:04.5 26/10/1994", datetime(1994, 10, 26, 8, 26, 4, 500_000)),
        ("0:0:0 01/02/2003", datetime(2003, 2, 1)),
        ("19:46:25", time(19, 46, 25)),
        ("46:25 31/02/2003", time(0, 46, 25)),
        ("0:0:0 0/0/0", None),
        ("25:00:00", None),
    ],
)
def test_start_time(tmp_path, text, start):
    recording = open_recording(with_record_line(tmp_path, f"r 1 250 600 {text}"))
    found = recording.start_time
    assert (found if recording.has_date else found and found.time()) == start


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("Jane Doe, born 1950", "not a WFDB header"),
        ("r 1 abc 600\nr.dat 16", "record line is damaged"),
        ("r 1 -360 600\nr.dat 16", "rate is -360 Hz"),
        ("r 1 1e999 600\nr.dat 16", "rate is inf Hz"),
        ("r 0 250 600", "holds no signal"),
        ("r 999999999 250 600\nr.dat 16", "claims 999999999 channels"),
        ("r 2 250 600\nr.dat 16", "claims 2 signals"),
        ("r 1 250 999999999999999\nr.dat 16", "more than 366 days"),
        ("r 1 250 600\nr.dat 17", "17 is not a WFDB signal format"),
        ("r 1 250 600\nr.dat 516", "not a FLAC file"),
        ("r 1 250 600\nr.dat 16+99999999999", "holds no samples"),
        ("r 1 250 600\n../r.dat 16", "line of signal 0 is damaged"),
        ("r 1 250 600\nother.dat 16", "other.dat: No such file"),
        ("r 2 250\nr.dat 16 200 12 0 0 0 0 I\nr.dat 16x999999999", "samples a frame"),
        ("r 2 250\nr.dat 16 200 12 0 0 0 0 I\nr.dat 80", "several formats"),
        ("r 1 250 0\n~ 0 200 12 0 0 0 0 I", "multi-segment"),
    ],
)
def test_a_bad_header_is_refused(tmp_path, content, cause):
    header = write_wfdb(tmp_path, noise(600, 1))
    header.write_text(content)
    with pytest.raises(ReadError, match=cause) as error:
        open_recording(header)
    assert str(tmp_path) in str(error.value)
    assert "Jane" not in str(error.value)


def test_a_path_is_never_a_pattern_or_a_url(tmp_path):
    folder = tmp_path / "visit [1] é"
    folder.mkdir()
    values = noise(10, 1)
    assert_array_equal(stored(open_recording(write_wfdb(folder, values))), values)
