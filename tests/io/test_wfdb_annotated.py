import math
from pathlib import Path

import numpy as np
import pytest

from pt_numba._io import ReadError
from pt_numba._io.wfdb.annotated import find_records, read_annotations, read_signals, wfdb
from tests.io.writers import noise, write_wfdb

# wfdb's writer makes calls that pandas deprecates.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:wfdb")


@pytest.fixture
def record(tmp_path):
    """Ten seconds in 125 Hz frames: pressure with one sample a frame, and two leads with four."""
    np.tile(np.arange(9, dtype="<i2"), 1250).tofile(tmp_path / "r.dat")
    (tmp_path / "r.hea").write_text(
        "r 3 125 1250\n"
        "r.dat 16 1/mmHg 16 0 0 0 0 ABP\n"
        "r.dat 16x4 1/mV 16 0 0 0 0 II\n"
        "r.dat 16x4 1/mV 16 0 0 0 0 V\n"
    )
    annotate(tmp_path / "r", [100, 200], "NN")
    return tmp_path / "r"


def annotate(record, samples, symbols, **fields):
    folder = str(record.parent)
    wfdb.wrann(record.name, "atr", np.array(samples), list(symbols), write_dir=folder, **fields)


def annotations(record, channel="ABP"):
    return read_annotations(record, "atr", read_signals(record, [channel]))


def test_channels_are_read_at_their_own_rate_in_the_order_asked_for(record):
    signals = read_signals(record, ["v", "1"])
    assert (signals.names, signals.rate, signals.samples.shape) == (("V", "II"), 500, (5000, 2))
    assert signals.samples[:4].tolist() == [[5, 1], [6, 2], [7, 3], [8, 4]]


@pytest.mark.parametrize(
    ("channels", "words"),
    [
        (["III"], r"no channel 'III'; give --channel one of 0 \(ABP\), 1 \(II\), 2 \(V\)"),
        ([3], "no channel '3'"),
        (["-1"], "no channel '-1'"),
        (["II", 1], "twice"),
        (["ABP", "II"], "one rate, got ABP 125 Hz, II 500 Hz"),
    ],
)
def test_a_wrong_choice_of_channels_is_explained(record, channels, words):
    with pytest.raises(ReadError, match=rf"r\.hea: .*{words}"):
        read_signals(record, channels)


def test_a_name_that_two_channels_share_is_refused(record):
    header = record.with_suffix(".hea")
    header.write_text(header.read_text().replace(" V\n", " II\n"))
    with pytest.raises(ReadError, match="several channels are named 'II'"):
        read_signals(record, ["II"])


def test_annotations_count_frames_unless_they_state_their_own_rate(record):
    assert annotations(record, "II").beats.tolist() == [400, 800]
    annotate(record, [1002, 2002], "NN", fs=1000)
    assert annotations(record, "II").beats.tolist() == [501, 1001]
    assert annotations(record, "ABP").beats.tolist() == [125, 250]


def test_only_beats_count_and_flutter_becomes_spans(record):
    annotate(record, range(100, 1100, 100), "N~[!]Vx/[!")
    marks = annotations(record)
    assert marks.beats.tolist() == [100, 600, 800]
    assert marks.flutter == [(300, 501), (900, math.inf)]


@pytest.mark.parametrize(
    ("samples", "symbols", "notes", "words"),
    [
        ([100], "~", None, "no beat annotations"),
        ([100, 2500], "NN", None, "to 20.0 s, but the signal lasts 10.0 s"),
        ([0, 100], '"N', ["## remark", ""], "opening note"),
    ],
)
def test_annotations_that_cannot_be_scored_are_refused(record, samples, symbols, notes, words):
    annotate(record, samples, symbols, aux_note=notes)
    with pytest.raises(ReadError, match=rf"r\.atr: .*{words}"):
        annotations(record)


@pytest.mark.parametrize(
    ("extension", "keep", "words"),
    [
        ("atr", 2, r"r\.atr: cut short"),
        ("atr", 0, r"r\.atr: cut short"),
        ("atr", None, r"r\.atr: No such file"),
        ("dat", 1000, "r: the signal is cut short"),
        ("dat", 0, r"r\.dat: it holds no samples"),
        ("dat", None, r"r\.dat: No such file"),
        ("hea", 0, r"r\.hea: the header is empty"),
    ],
)
def test_a_damaged_or_missing_file_is_named(record, extension, keep, words):
    path = record.with_suffix(f".{extension}")
    if keep is None:
        path.unlink()
    else:
        path.write_bytes(path.read_bytes()[:keep])
    with pytest.raises(ReadError, match=words):
        annotations(record)


@pytest.mark.parametrize("lost", ["a", "b"])
def test_a_record_that_has_lost_a_segment_is_refused(tmp_path, lost):
    for name in "ab":
        write_wfdb(tmp_path, noise(500, 1, 8), name)
    (tmp_path / "all.hea").write_text("all/2 1 250 1000\na 500\nb 500\n")
    assert read_signals(tmp_path / "all", [0]).samples.shape == (1000, 1)
    (tmp_path / f"{lost}.dat").unlink()
    with pytest.raises(ReadError, match="all: the signal is cut short"):
        read_signals(tmp_path / "all", [0])


def test_a_compressed_record_that_is_cut_short_is_refused(tmp_path):
    fields = {"fmt": ["516"], "adc_gain": [200], "baseline": [0], "write_dir": str(tmp_path)}
    wfdb.wrsamp("r", 250, ["mV"], ["II"], d_signal=noise(50_000, 1, 12), **fields)
    assert read_signals(tmp_path / "r", [0]).samples.shape == (50_000, 1)
    path = tmp_path / "r.dat"
    path.write_bytes(path.read_bytes()[:30_000])
    with pytest.raises(ReadError, match="r: the signal is cut short"):
        read_signals(tmp_path / "r", [0])


@pytest.mark.parametrize("name", ["r", "r.hea", "r.dat", "r.atr", "."])
def test_a_record_is_found_by_name_file_or_folder(record, name):
    assert find_records(record.parent / name, "atr") == [record]


def test_what_is_not_a_record_is_explained(record):
    (record.parent / "empty").mkdir()
    (record.parent / "table.csv").touch()
    for name, annotator, words in [
        ("empty", "atr", "no WFDB header"),
        ("table.csv", "atr", "there is no table.hea"),
        ("r.missing", "atr", "no such folder, file or record"),
        (".", "qrs", "no record here has a .qrs file"),
    ]:
        with pytest.raises(ReadError, match=words):
            find_records(record.parent / name, annotator)


@pytest.mark.parametrize("name", ["memory:", "physionet:x", "a b [1]"])
def test_a_folder_named_like_a_url_or_a_pattern_is_just_a_folder(record, monkeypatch, name):
    monkeypatch.chdir(record.parent)
    Path(name).mkdir()
    for path in list(Path().glob("r.*")):
        path.rename(name / path)
    (found,) = find_records(Path(f"{name}//r"), "atr")
    assert annotations(found).beats.tolist() == [100, 200]


def test_scoring_names_no_flag_for_the_rate_since_it_has_none(tmp_path):
    write_wfdb(tmp_path, noise(100, 1), rate=10)
    with pytest.raises(ReadError, match=r"the sampling rate is 10 Hz.* Hz$"):
        read_signals(tmp_path / "r", [0])
