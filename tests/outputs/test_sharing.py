"""An output folder is shared: with other runs, and with a user who edits its files."""

import json
import os
import shutil
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import pt_numba
from pt_numba._cli.main import main
from pt_numba._outputs.slots import claim, hold, is_result, release
from tests.ecg_files import results_in, write_cohort


def test_runs_at_once_give_a_recording_one_name(tmp_path, monkeypatch):
    together = threading.Barrier(6)
    monkeypatch.setattr(os, "fsync", lambda _: time.sleep(0.02))

    def run(source):
        together.wait()
        return source, claim(tmp_path, source).name

    with ThreadPoolExecutor(6) as pool:
        pairs = set(pool.map(run, ["a/day.edf", "b/day.edf"] * 3))
    assert len(pairs) == len({name for _, name in pairs}) == 2


def test_a_claim_that_could_not_be_written_changes_no_name(tmp_path, monkeypatch):
    def fill_the_disk(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):  # noqa: PT012
        patch.setattr(os, "fsync", fill_the_disk)
        claim(tmp_path, "a/day.edf")
    (tmp_path / ".pt_numba/night.owner").touch()  # as release 0.2.0 left it
    assert [claim(tmp_path, name).name for name in ("b/day.edf", "night.edf")] == ["day", "night"]


def test_a_name_that_comes_free_is_no_second_name_and_is_not_shared(tmp_path):
    first, second = (claim(tmp_path, f"{folder}/day.edf") for folder in "ab")
    release(first)
    assert claim(tmp_path, "b/day.edf") == second
    assert claim(tmp_path, "c/day.edf").name == first.name
    with pytest.raises(OSError, match="taken meanwhile"):
        hold(first)


def edit(path, keep_time=False):
    """Change one byte, and not the size."""
    status, content = path.stat(), bytearray(path.read_bytes())
    content[-4] ^= 1
    path.write_bytes(content)
    os.utime(path, ns=(0, status.st_mtime_ns + (not keep_time) * 10**10))
    return bytes(content)


def as_release_0_2_left_it(out):
    for path in (out / ".pt_numba").glob("*.sha256"):
        path.unlink()
    receipt = json.loads((out / ".pt_numba/r0.done").read_text())
    del receipt["digests"]
    (out / ".pt_numba/r0.done").write_text(json.dumps(receipt))


@pytest.fixture
def run(tmp_path):
    write_cohort(tmp_path, 1)
    command = ["analyze", str(tmp_path), "--out", str(tmp_path / "out"), "--no-pdf"]
    assert main(command) == 0
    return lambda *flags: main([*command, *flags])


@pytest.mark.parametrize("name", ["r0.beats.csv", "r0.qrs", "r0.summary.json", "cohort.csv"])
@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize("flags", ["--force", "--pause 3", "--channel V9"])
def test_no_rerun_destroys_an_edited_file(tmp_path, run, name, old, flags):
    out = tmp_path / "out"
    if old:
        as_release_0_2_left_it(out)
    edited = edit(out / name, keep_time=not old)
    assert run(*flags.split()) == ("V9" in flags)
    assert run("--pause", "4") == 0
    files = results_in(out)
    assert (edited in files.values(), len(files)) == (True, 5)


def test_each_edit_is_kept_and_told(tmp_path, run, capsys):
    out, edits = tmp_path / "out", []
    for pause in "34":
        edits.append(edit(out / "r0.summary.json"))
        run("--pause", pause)
    kept = [out / f"r0.{tag}.summary.json" for tag in ("edited", "edited-2")]
    assert [path.read_bytes() for path in kept] == edits
    assert (str(kept[1]) in capsys.readouterr().err, all(map(is_result, kept))) == (True, True)


def test_an_edited_report_outlives_no_pdf(tmp_path, run):
    (tmp_path / "out/r0.report.pdf").write_bytes(b"with my notes")
    with pytest.warns(pt_numba.DetectionWarning, match=r"kept as .*r0\.edited\.report\.pdf"):
        pt_numba.analyze(tmp_path / "r0.hea", out=tmp_path / "out", pdf=False)
    assert results_in(tmp_path / "out")["r0.edited.report.pdf"] == b"with my notes"


@pytest.mark.parametrize("old", [False, True])
def test_unedited_files_are_simply_replaced(tmp_path, run, old):
    out = tmp_path / "out"
    names = results_in(out).keys()
    if old:
        as_release_0_2_left_it(out)
    else:  # a copy has other times
        shutil.copytree(out.rename(tmp_path / ".moved"), out, copy_function=shutil.copy)
    run("--pause", "3")
    assert results_in(out).keys() == names
