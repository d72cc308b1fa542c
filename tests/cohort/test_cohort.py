import json
import os
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

import pt_numba
from pt_numba._analysis.cohort import local
from pt_numba._analysis.cohort.local import run_on_processes
from pt_numba._analysis.cohort.outcome import Outcome, attempt
from pt_numba._analysis.cohort.planning import find_sources
from pt_numba._analysis.job import Job
from pt_numba._analysis.options import make_options
from pt_numba._cli.main import main
from tests.cohort.mortal_work import work
from tests.ecg_files import results_in, write_cohort


@pytest.fixture
def analyze(capsys):
    def run(*arguments):
        return main(["analyze", *map(str, arguments)]), *capsys.readouterr()

    return run


def test_a_folder_gives_one_table_and_a_bad_file_stops_nothing(tmp_path, analyze):
    records = write_cohort(tmp_path, 3)
    (tmp_path / "a_bad.edf").write_bytes(b"not an EDF file")
    command = (tmp_path, "--out", tmp_path, "--no-pdf", "--workers", 2)
    status, out, err = analyze(*command)
    assert (status, err.count("\n")) == (1, 1)
    assert err.startswith(f"pt-numba: {tmp_path / 'a_bad.edf'}: ")
    assert "3 of 4 recordings analysed" in out
    table = pd.read_csv(tmp_path / "cohort.csv")
    assert list(table["error"].notna()) == [True, False, False, False]
    assert list(table["mean_hr"][1:]) == [pt_numba.analyze(r).summary["mean_hr"] for r in records]

    # The results now lie among the recordings, and must not be taken for more of them.
    (tmp_path / "a_bad.edf").unlink()
    status, out, err = analyze(*command, "--json")
    assert (status, "3 recordings already finished" in err) == (0, True)
    assert [json.loads(line)["source"] for line in out.splitlines()] == list(map(str, records))


def test_a_wildcard_names_each_record_once(tmp_path):
    records = write_cohort(tmp_path, 2)
    pt_numba.analyze(records[0], out=tmp_path, pdf=False)
    notes = []
    sources, complete = find_sources(sorted(map(str, tmp_path.glob("r*"))), notes.append)
    assert ([Path(source).stem for source in sources], complete) == (["r0", "r1"], True)
    assert len(notes) == 3


CHANGES = {
    "signal": lambda folder: os.utime(folder / "r0.dat", ns=(1, 1)),
    "header": lambda folder: os.utime(folder / "r0.hea", ns=(1, 1)),
    "lost output": lambda folder: (folder / "out/r0.qrs").unlink(),
    "touched output": lambda folder: os.utime(folder / "out/r0.beats.csv", ns=(1, 1)),
    "damaged receipt": lambda folder: (folder / "out/.pt_numba/r0.done").write_text("[1]"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_file_is_analysed_again(tmp_path, analyze, change):
    command = (*write_cohort(tmp_path, 1), "--out", tmp_path / "out", "--no-pdf", "--json")
    _, first, _ = analyze(*command)
    before = results_in(tmp_path / "out")
    _, again, err = analyze(*command)
    assert (again, "already finished" in err) == (first, True)
    CHANGES[change](tmp_path)
    assert analyze(*command) == (0, first, "")
    assert results_in(tmp_path / "out") == before


@pytest.mark.parametrize(
    "flags",
    [
        "--no-pdf --force",
        "--no-pdf --pause 3",
        "--no-pdf --rules paper",
        "--no-pdf --preset dog",
        "--no-pdf --channel 0",
        "--no-pdf --sampling-rate 260",
        "",
    ],
)
def test_other_options_are_analysed_again(tmp_path, analyze, flags):
    command = (*write_cohort(tmp_path, 1, seconds=10), "--out", tmp_path / "out")
    analyze(*command, "--no-pdf")
    status, _, err = analyze(*command, *flags.split())
    assert (status, "already finished" in err) == (0, False)


def test_linked_folders_are_followed_once_and_none_is_passed_over_in_silence(tmp_path):
    study = tmp_path / "study"
    for folder in (study / "own", tmp_path / "far", tmp_path / "unrelated"):
        write_cohort(folder, 1, seconds=5)
    links = {"site": "../far", "alias": "own", "own/loop": "..", "up": "..", "drive": "../absent"}
    for name, target in links.items():
        (study / name).symlink_to(target)
    notes = []
    sources, _ = find_sources([str(study)], notes.append)
    assert sources == [str(study / name) for name in ("drive", "own/r0.hea", "site/r0.hea")]
    assert [note.split(": ")[:2] for note in notes] == [[str(study / "up"), "skipped"]]


@pytest.mark.parametrize(
    ("cohort", "damaged", "stays"), [(1, 1, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
)
def test_a_failed_rerun_leaves_no_old_results_beside_its_error(
    tmp_path, analyze, cohort, damaged, stays
):
    (record,), out = write_cohort(tmp_path / "study", 1), tmp_path / "out"
    command = (record.parent if cohort else record, "--out", out, "--no-pdf")
    analyze(*command)
    before = {name: text for name, text in results_in(out).items() if name != "cohort.csv"}
    if damaged:
        record.write_text("r0 one")
    status, _, err = analyze(*command, *([] if damaged else ["--channel", "V9"]))
    assert (status, "outdated" in err, any(out.glob("r0*"))) == (1, not stays, stays)
    assert results_in(out if stays else next(out.glob(".pt_numba/outdated/r0-*"))) == before


def test_a_recording_that_fails_keeps_no_name_from_another(tmp_path, analyze):
    (good,), out = write_cohort(tmp_path / "good", 1), tmp_path / "out"
    (tmp_path / "r0.edf").write_bytes(b"not an EDF file")
    assert analyze(tmp_path / "r0.edf", "--out", out)[0] == 1
    with pytest.raises(ValueError, match=r"r0\.edf"):
        pt_numba.analyze(tmp_path / "r0.edf", out=out)
    assert pt_numba.analyze(good, out=out, pdf=False).files["beats"].name == "r0.beats.csv"


def test_a_worker_that_dies_costs_at_most_its_own_recording(tmp_path):
    options = make_options()
    names = ["always", "fine", "once", "fine too"]
    jobs = {n: Job(name, str(tmp_path / name), options) for n, name in enumerate(names)}
    outcomes = dict(run_on_processes(jobs, 2, work))
    assert outcomes.pop(0) == Outcome(error="always: its worker died twice (status 7)")
    assert outcomes == {n: Outcome({"source": names[n]}) for n in (1, 2, 3)}


def test_a_fault_of_ours_or_another_version_fails_one_job(monkeypatch):
    job = Job("a.edf", "a.edf", make_options())
    assert "the worker has pt_numba" in attempt(replace(job, version="0.0")).error
    monkeypatch.setattr(Job, "run", lambda *_: {}["key"])
    assert attempt(job).error == "a.edf: unexpected KeyError: 'key'"


def test_a_scheduler_without_dask_names_the_extra(tmp_path, analyze, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = analyze(*write_cohort(tmp_path, 1), "--scheduler", "unused")
    assert (status, "`dask` extra" in err) == (1, True)


def test_a_pattern_that_the_shell_left_alone_is_expanded(tmp_path, analyze):
    (folder := tmp_path / "study [2]").mkdir()
    records = write_cohort(folder, 2)
    status, out, _ = analyze(folder / f"*{records[0].suffix}", "--workers", 1, "--json")
    assert status == 0
    assert [json.loads(line)["source"] for line in out.splitlines()] == list(map(str, records))
    status, _, err = analyze(folder / "*.ecg")
    assert (status, "*.ecg" in err) == (1, True)


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    class Worker:
        def __init__(self, _):
            self.pipe, self.send, self.stop = self, id, list
            self.receive = lambda: Outcome({})

    waited_for = []
    monkeypatch.setattr(local, "_Worker", Worker)
    monkeypatch.setattr(local, "wait", lambda pipes: waited_for.append(len(pipes)) or pipes)
    monkeypatch.setattr(local, "sys", SimpleNamespace(platform="win32"))
    assert len(list(run_on_processes(dict.fromkeys(range(200)), 128))) == 200
    assert max(waited_for) == 60
