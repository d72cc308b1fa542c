"""What a release offered is still there, and what it stored still opens.

Each release is taken from git history and run in a process of its own.
"""

import csv
import io
import json
import os
import pickle
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pypdfium2
import pytest

import pt_numba
from integration import release_job
from pt_numba._io.wfdb.annotated import read_marks

ROOT = Path(__file__).resolve().parents[1]
RELEASES = ["afaf252", "9215fe5", "b69eb28"]
KINDS = ["Beats", "Rhythm", "Score", "Analysis", "Stages"]


def run_job(job, folder):
    done = subprocess.run(
        [sys.executable, release_job.__file__, job],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder / "release")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    report = json.loads(done.stdout)
    assert Path(report["package"]).is_relative_to(folder)
    return report["result"]


@pytest.fixture(scope="module", params=RELEASES)
def stored(request, tmp_path_factory, real_ecg):
    """A folder with a release, and all that it stored for a recording with a gap."""
    folder = tmp_path_factory.mktemp("release")
    command = ["git", "-C", ROOT, "archive", "--format=zip", request.param, "pt_numba"]
    zipfile.ZipFile(io.BytesIO(subprocess.check_output(command))).extractall(folder / "release")
    ecg = real_ecg[0].copy()
    ecg[5000:6000] = np.nan
    (folder / "cohort").mkdir()
    for name in ("ecg", "cohort/first", "cohort/second"):
        np.save(folder / f"{name}.npy", ecg)
    assert run_job("store", folder) == 0
    return folder


def load(folder, name):
    return pickle.loads((folder / f"{name}.pickle").read_bytes())


def assert_holds(now, then):
    if isinstance(then, dict):
        for name in then:
            if name == "nn" and then[name] is not None:  # it now leaves out more, such as pauses
                assert np.isfinite(now[name]).sum() > 0.9 * np.isfinite(then[name]).sum()
                np.testing.assert_equal(
                    np.where(np.isnan(now[name]), np.nan, then[name]), now[name]
                )
            else:
                assert_holds(now[name], then[name])
    elif isinstance(then, np.ndarray):
        assert (now.dtype, now.shape, now.tobytes()) == (then.dtype, then.shape, then.tobytes())
    else:
        np.testing.assert_equal(now, then)


def test_every_name_argument_and_flag_is_still_there(stored):
    then, now = set(run_job("surface", stored)), set(release_job.surface())
    assert {"pt_numba.Beats.rr", "pt-numba analyze --rules paper"} <= then
    assert sorted(then - now) == []


@pytest.mark.parametrize("kind", KINDS)
def test_a_pickle_opens_whole_and_can_be_pickled_again(stored, kind):
    result = load(stored, kind)
    assert type(result) is getattr(pt_numba, kind)
    for copy in (result, pickle.loads(pickle.dumps(result))):
        assert_holds(release_job.values(copy), load(stored, "values")[kind])


@pytest.mark.parametrize("kind", ["Beats", "Rhythm", "Analysis"])
def test_a_pickled_result_shows_itself(stored, kind):
    result = load(stored, kind)
    assert repr(result).startswith(f"{kind}(")
    assert "Usable" in result._repr_html_()


def test_a_pickle_opens_before_the_package_is_imported(stored):
    code = "import pickle; print(pickle.load(open('Stages.pickle', 'rb')))"
    shown = subprocess.check_output([sys.executable, "-c", code], cwd=stored, text=True)
    assert shown.startswith("Stages(start_s=10")


def test_pickled_results_still_do_their_work(stored):
    beats, score = load(stored, "Beats"), load(stored, "Score")
    assert beats.rhythm().mean_hr == load(stored, "Rhythm").mean_hr
    assert pt_numba.Score.pool([score, score]).beats == 2 * score.beats
    figure = load(stored, "Stages").plot()
    assert "human preset, holter rules" in figure.get_suptitle()
    plt.close(figure)


def test_the_out_folder_opens(stored):
    peaks, out = load(stored, "Beats").peaks.tolist(), stored / "out"
    assert pd.read_csv(out / "first.beats.csv")["sample"].tolist() == peaks
    marks = read_marks(out / "first", "qrs")
    assert marks.sample[np.array(marks.symbol) != "+"].tolist() == peaks
    assert json.loads((out / "first.summary.json").read_text())["beats"] == len(peaks)
    assert len(pypdfium2.PdfDocument((out / "first.report.pdf").read_bytes())) > 1


@pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
@pytest.mark.parametrize("name", ["first.beats.csv", "first.qrs"])
def test_stored_beats_can_be_handed_back(stored, name):
    then = json.loads((stored / "out/first.summary.json").read_text())
    now = pt_numba.analyze(stored / "ecg.npy", sampling_rate=360, beats=stored / "out" / name)
    beats = load(stored, "Beats")
    assert now.beats.peaks.tolist() == beats.peaks.tolist()
    # The only long intervals are overloads of the amplifier, which the releases took for real.
    assert now.summary["mean_hr"] == pytest.approx(60 / beats.rr[beats.rr < 1.5].mean())
    assert now.summary["v_beats"] == then.get("v_beats", now.summary["v_beats"]) > 0


def test_a_rerun_keeps_what_was_edited(stored, monkeypatch):
    out, edited = shutil.copytree(stored / "out", stored / "edited"), []
    for name in ("first.beats.csv", "cohort.csv"):
        edited.append((out / name).read_bytes().replace(b"1", b"2", 1))
        (out / name).write_bytes(edited[-1])
    monkeypatch.chdir(stored)
    assert release_job.run_command([*release_job.COHORT, "--out", "edited", "--no-pdf"]) == 0
    assert [
        (out / name).read_bytes() for name in ("first.edited.beats.csv", "cohort.csv")
    ] == edited
    assert [path.name for path in out.glob("*edited*")] == ["first.edited.beats.csv"]


def test_a_rerun_takes_over_the_out_folder_and_keeps_every_key_and_column(stored, monkeypatch):
    before = shutil.copytree(stored / "out", stored / "before")
    monkeypatch.chdir(stored)
    assert release_job.run_command(release_job.COHORT) == 0
    after = stored / "out"
    assert sorted(p.name for p in after.iterdir()) == sorted(p.name for p in before.iterdir())
    for name in ("cohort.csv", "first.beats.csv"):
        then, now = (next(csv.reader((f / name).read_text().splitlines())) for f in (before, after))
        assert now[: len(then)] == then
    then, now = (json.loads((f / "first.summary.json").read_text()) for f in (before, after))
    assert then.keys() <= now.keys()
    assert now["pt_numba_version"] == pt_numba.__version__
