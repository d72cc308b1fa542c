"""Telling formats apart, and finding the recordings of a folder."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
from scipy.io import savemat

import pt_numba
from pt_numba._cli.main import main
from pt_numba._io import ReadError, find_recordings, open_recording
from tests.io.writers import noise, write_ishne, write_timed_edf, write_wfdb

VALUES = noise(200, 1)


@pytest.fixture
def folder(tmp_path):
    write_wfdb(tmp_path, VALUES, "r.1")
    (tmp_path / "r.1.atr").write_bytes(b"\0\0")
    (tmp_path / "r.1.csv").write_text("ECG\n" + "1\n2\n" * 50)
    (tmp_path / "other.hea").write_text("other 1 250\nother_e.dat 16\n")
    (tmp_path / "other_e.dat").write_bytes(bytes(100))
    return tmp_path


@pytest.mark.parametrize(
    ("given", "name"),
    [(f"r.1{end}", "r.1") for end in ("", ".hea", ".dat", ".atr")] + [("other_e.dat", "other")],
)
def test_a_record_by_its_name_or_any_of_its_files(folder, given, name):
    recording = open_recording(folder / given)
    assert (recording.name, recording.format) == (name, "WFDB")


def test_a_table_beside_a_record_of_its_name_is_a_table(folder):
    assert open_recording(folder / "r.1.csv", sampling_rate=250).files == (folder / "r.1.csv",)


def test_a_copied_header_does_not_swap_the_signal_file(folder):
    for suffix in ("hea", "dat"):
        (folder / f"copy.{suffix}").write_bytes((folder / f"r.1.{suffix}").read_bytes())
    (folder / "copy.dat").write_bytes(bytes(400))
    with pytest.raises(ReadError, match=r"copy\.dat: binary data, and no WFDB header"):
        open_recording(folder / "copy.dat")


def test_content_outweighs_the_name(tmp_path):
    assert open_recording(write_ishne(tmp_path / "a.edf", VALUES)).format == "ISHNE"
    assert open_recording(write_timed_edf(tmp_path / "b.csv", VALUES, [0, 1])).format == "EDF+"


@pytest.mark.parametrize("suffix", ["hea", "dat", "edf", "bdf", "ecg", "mat", "npy", "xyz"])
@pytest.mark.parametrize(
    "content", [b"", bytes(2000), np.random.default_rng(0).bytes(2000)], ids=len
)
def test_empty_and_unknown_files(tmp_path, suffix, content):
    path = tmp_path / f"r.{suffix}"
    path.write_bytes(content)
    with pytest.raises(ReadError) as error:
        open_recording(path, sampling_rate=250)
    assert str(error.value).startswith(f"{path}: ")
    assert str(error.value).isprintable()


def test_what_is_no_file(tmp_path):
    with pytest.raises(ReadError, match="is a folder"):
        open_recording(tmp_path)
    with pytest.raises(ReadError, match="no such file"):
        open_recording(tmp_path / "typo")
    with pytest.raises(ReadError, match="typo: No such file"):
        find_recordings(tmp_path / "typo")


def test_an_error_survives_the_trip_from_a_worker():
    assert str(pickle.loads(pickle.dumps(ReadError("f", "two\nlines")))) == "f: two lines"


def test_one_entry_for_each_recording(folder):
    inner = folder / "inner"
    inner.mkdir()
    write_wfdb(inner, VALUES, "part")
    (inner / "all.hea").write_text("all/2 1 250\npart 200\n~ 5\n")
    (inner / "m.hea").write_text("m 1 250\nm.mat 16+24\n")
    for name in ("m.mat", "alone.mat"):
        savemat(inner / name, {"val": VALUES.T.astype("i2")}, format="4")
    write_ishne(folder / "holter.001", VALUES)
    (folder / "holter.ann").write_bytes(b"ANN  1.0")
    for name in ("alone.info", "bad.hea", "bad.dat", "BAD.EDF", "._x.edf", "README.txt", "RECORDS"):
        (inner / name).write_text("?")
    assert [path.relative_to(folder).as_posix() for path in find_recordings(folder)] == [
        "holter.001",
        *(f"inner/{name}" for name in ("BAD.EDF", "all.hea", "alone.mat", "bad.hea", "m.hea")),
        *("other.hea", "r.1.csv", "r.1.hea"),
    ]


def test_a_local_record_needs_no_heavy_library(folder):
    code = (
        "import sys; from pt_numba._io import open_recording;"
        "list(open_recording(sys.argv[1]).chunks());"
        "print({'wfdb', 'pandas', 'edfio', 'soundfile'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, str(folder / "r.1")]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize("count", [3, 20, 249])
@pytest.mark.parametrize("name", ["few.csv", "few.npy", "few.hea"])
def test_a_few_samples_are_no_recording(tmp_path, capsys, name, count):
    values = noise(count, 1)
    np.savetxt(tmp_path / "few.csv", values, "%d", header="ECG", comments="")
    np.save(tmp_path / "few.npy", values)
    write_wfdb(tmp_path, values, "few")
    with pytest.raises(ValueError, match=f"only {count} samples at 250 Hz; a recording lasts"):
        pt_numba.analyze(tmp_path / name, sampling_rate=250)
    for command, out in (("analyze", tmp_path / "out"), ("plot", tmp_path / "out.png")):
        assert main([command, str(tmp_path / name), "--sampling-rate", "250", "--out", str(out)])
        assert f"only {count} samples" in capsys.readouterr().err
