"""EDF and BDF files, against edfio's own reader."""

import re
from datetime import date, datetime, time

import edfio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pt_numba._io import ReadError, open_recording
from tests.io.writers import cut, noise, patch, read_all, write_timed_edf

VALUES = noise(400, 1)


@pytest.fixture(autouse=True)
def _small_chunks(monkeypatch):
    monkeypatch.setattr("pt_numba._io.recording.CHUNK_VALUES", 250)


@pytest.fixture
def plain(tmp_path):
    return write_timed_edf(tmp_path / "r.edf", VALUES, range(4), "EDF+C")


@pytest.mark.parametrize("annotations", [None, [edfio.EdfAnnotation(1, None, "Jane Doe")]])
@pytest.mark.parametrize("kind", ["Edf", "Bdf"])
def test_values_are_edfio_s(tmp_path, kind, annotations):
    rng = np.random.default_rng(0)
    signals = [
        getattr(edfio, f"{kind}Signal")(
            rng.normal(3, 1, rate * 6), rate, label=label, physical_dimension="mV"
        )
        for label, rate in [("EEG Fpz-Cz", 100), ("ECG I", 128), ("SpO2", 1), ("ECG II", 128)]
    ]
    path = tmp_path / "named.otherwise"
    getattr(edfio, kind)(signals, annotations=annotations, data_record_duration=2).write(path)
    recording, read = read_all(path)
    reference = getattr(edfio, f"read_{kind.lower()}")(path.read_bytes()).signals
    assert_allclose(read, np.column_stack([reference[1].data, reference[3].data]), atol=1e-9)
    assert recording.format == kind.upper() + "+" * bool(annotations)
    assert (recording.channels, recording.units) == (("ECG I", "ECG II"), ("mV", "mV"))
    assert (recording.sampling_rate, recording.warnings) == (128, [])
    assert_array_equal(recording.read(255, 513), read[255:513])


@pytest.mark.parametrize("day", [date(2031, 5, 6), None])
def test_start_time_and_anonymised_date(tmp_path, day):
    clock = time(23, 59, 1, 250_000)
    edfio.Edf(
        [edfio.EdfSignal(VALUES[:, 0], 100, label="ECG")],
        recording=edfio.Recording(startdate=day),
        starttime=clock,
        annotations=[],
    ).write(tmp_path / "r.edf")
    recording = open_recording(tmp_path / "r.edf")
    assert recording.start_time.time() == clock
    assert (recording.start_time.date() if recording.has_date else None) == day


@pytest.mark.parametrize("variant", ["EDF+D", "BDF+D", "EDF+C"])
def test_gaps_are_missing_samples(tmp_path, variant):
    path = write_timed_edf(tmp_path / "r.edf", VALUES, [0.5, 1.5, 7.75, 9.5], variant)
    recording, read = read_all(path)
    expected = np.full((1000, 1), np.nan)
    expected[np.r_[0:200, 725:825, 900:1000]] = VALUES
    assert_array_equal(read, expected)
    assert recording.start_time == datetime(2021, 3, 2, 10, 20, 30, 500_000)
    assert "600 samples" in recording.warnings[0]
    for start, stop in [(150, 730), (300, 400), (724, 901), (950, 2000)]:
        assert_array_equal(recording.read(start, stop), expected[start:stop])


@pytest.mark.parametrize(
    ("onsets", "warnings"), [([0, 1.004, 1.997, 3.001], 0), ([0, 0.9, 2, 3], 1)]
)
def test_jitter_in_the_times_is_no_gap(tmp_path, onsets, warnings):
    recording, read = read_all(write_timed_edf(tmp_path / "r.edf", VALUES, onsets))
    assert_array_equal(read, VALUES)
    assert len(recording.warnings) == warnings


@pytest.mark.parametrize(
    ("onsets", "cause"),
    [
        ([0, 1, 2, 10**15], "gaps add up to"),
        ([0, 5, 2, 3], "record 3 starts no later"),
        ([0, 1, "x", 3], "record 3 states no time"),
    ],
)
def test_impossible_times_are_refused(tmp_path, onsets, cause):
    with pytest.raises(ReadError, match=cause):
        open_recording(write_timed_edf(tmp_path / "r.edf", VALUES, onsets))


@pytest.mark.parametrize("count", [b"4       ", b"-1      "])
def test_cut_short(plain, count):
    patch(plain, 236, count)
    cut(plain, -10)
    recording, read = read_all(plain)
    assert_array_equal(read, VALUES[:300])
    assert "cut short" in recording.warnings[0]


def test_a_broken_calibration_only_costs_the_unit(plain):
    patch(plain, 488, b"-32768  ")
    recording, read = read_all(plain)
    assert_array_equal(read, VALUES)
    assert recording.units == ("",)


@pytest.mark.parametrize(
    ("offset", "text", "cause"),
    [
        (184, "512     ", "claims 512 bytes for 2 signals"),
        (236, "99999999", "more than 366 days"),
        (236, "Jane Doe", "data records is damaged"),
        (244, "0       ", "duration 0 s"),
        (244, "nan     ", "duration nan s"),
        (244, "1e-300  ", "sampling rate is"),
        (252, "9999", "claims 9999 channels"),
        (272, "EDF Annotations ", "only annotations"),
        (696, "99999999", "data records of 200000030 bytes"),
        (696, "-5      ", "-5 samples"),
        (696, "Jane Doe", "signals is damaged"),
        (696, "9000    ", "no complete data record"),
    ],
)
def test_a_bad_header_is_refused(plain, offset, text, cause):
    patch(plain, offset, text.encode())
    with pytest.raises(ReadError, match=cause) as error:
        open_recording(plain)
    assert "Jane" not in str(error.value)


@pytest.mark.parametrize("size", [100, 500])
def test_a_header_that_is_cut_short(plain, size):
    cut(plain, size)
    with pytest.raises(ReadError, match="ends inside its EDF header"):
        open_recording(plain)


def test_fields_that_are_padded_with_nul(plain):
    expected, _ = read_all(plain)
    content = plain.read_bytes()
    padded = re.sub(rb"(?<!DF) ", b"\0", content[:768])
    plain.with_suffix(".rec").write_bytes(padded + content[768:])
    recording, read = read_all(plain.with_suffix(".rec"))
    assert_array_equal(read, VALUES)
    for fact in ("sampling_rate", "channels", "units", "start_time", "format", "warnings"):
        assert getattr(recording, fact) == getattr(expected, fact)


@pytest.mark.parametrize(
    ("rate", "fields"),
    [
        (1000, {244: "1,000"}),
        (1000, {244: "1.000", 696: "1,000"}),
        (1000, {244: "1,0", 696: "1.000"}),
        (1000, {504: "-32,768", 520: "32,767"}),
        (250, {184: "768,000", 236: "4,000", 244: "1,000", 696: "250,000"}),
        (250, {236: "4.0", 696: "250.0", 472: "-32768,0", 488: "32767,00"}),
    ],
)
def test_numbers_in_a_local_form(tmp_path, rate, fields):
    values = noise(4 * rate, 1)
    path = write_timed_edf(tmp_path / "r.edf", values, range(4), "EDF+C")
    for offset, text in fields.items():
        patch(path, offset, text.ljust(8).encode())
    recording, read = read_all(path)
    assert_array_equal(read, values)
    assert (recording.sampling_rate, recording.units, recording.warnings) == (rate, ("uV",), [])
