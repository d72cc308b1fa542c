"""Getting a revision out of git, and running it in worker processes."""

import itertools
from importlib import import_module
from operator import attrgetter

import numpy as np
import pytest

from benchmarks.regression.git import export_package
from benchmarks.regression.planting import SITES, planted
from benchmarks.regression.worker import TRACKED_CASES, save_signals
from benchmarks.regression.workers import take_turns
from benchmarks.speed.cases import CASES, Signal

INIT = "pt_numba/__init__.py"
# A revision with the public function and none of the internals.
BARE = """
import types

print("a stray line")

def detect(ecg, rate, **options):
    return types.SimpleNamespace(peaks=ecg[:0])
"""


def tree_of(folder, name, source):
    signal = Signal(np.ones((1, 100)), 360)
    save_signals({CASES[case].signal: signal for case in TRACKED_CASES}, folder)
    (folder / name / "pt_numba").mkdir(parents=True)
    (folder / name / INIT).write_text(source)
    return folder / name


def test_export_gives_the_revision_and_leaves_the_checkout_alone(repository, tmp_path):
    repository.commit(INIT, "first")
    repository.git("tag", "-a", "v1", "-m", "v1")
    repository.commit(INIT, "second")
    (repository.path / INIT).write_text("edited")

    def files():
        return {path: path.read_bytes() for path in repository.path.rglob("*") if path.is_file()}

    before = files()
    for revision, text in {"v1": "first", "HEAD~1": "first", "HEAD": "second"}.items():
        export_package(revision, tmp_path / revision, repository.path)
        assert (tmp_path / revision / INIT).read_text() == text
    assert files() == before


@pytest.mark.parametrize("revision", ["nonesuch", "", "--all", "HEAD~9", "HEAD^{tree}", "a" * 40])
def test_a_bad_revision_is_named(repository, tmp_path, revision):
    repository.commit(INIT, "")
    with pytest.raises(ValueError, match="names no commit") as caught:
        export_package(revision, tmp_path / "old", repository.path)
    assert repr(revision) in str(caught.value)


def test_a_revision_from_before_the_package_is_refused(repository, tmp_path):
    repository.commit("other.txt", "")
    with pytest.raises(ValueError, match="holds no pt_numba package"):
        export_package("HEAD", tmp_path / "old", repository.path)


def test_jobs_that_a_revision_cannot_do_are_left_out_with_the_reason(tmp_path):
    trees = [tree_of(tmp_path, name, BARE) for name in ("old", "new")]
    (old, new), left_out = take_turns(trees, 3)
    unable = {"push", "neurokit", "nk-correct", "nk-clean", "nk-process"}
    assert left_out.keys() == {"stages", "candidates", "steps", *unable}
    assert "no attribute 'Detector'" in left_out["push"]
    assert old.keys() == new.keys() == {*TRACKED_CASES, "calibration"} - unable
    assert len(old["default"]) == len(new["default"]) == 3


@pytest.mark.parametrize(
    ("source", "message"),
    [("", "cannot time detect: the old code"), ("1 / 0", "the old code ended with an error")],
)
def test_a_revision_that_cannot_detect_is_an_error(tmp_path, source, message):
    with pytest.raises(RuntimeError, match=message):
        take_turns([tree_of(tmp_path, "old", source)], 1)


@pytest.mark.parametrize(("file", "site"), SITES.values(), ids=SITES)
def test_every_site_for_a_slowdown_exists(file, site):
    module = import_module(f"pt_numba.{file[:-3].replace('/', '.').removesuffix('.__init__')}")
    assert callable(attrgetter(site)(module))


def test_a_planted_function_takes_a_fifth_longer_until_the_plant_is_removed(tmp_path, monkeypatch):
    source = "def read(clock):\n    return [clock() for _ in range(999)][-1]\n"
    path = tree_of(tmp_path, "new", "") / "pt_numba" / "_detect" / "stream.py"
    path.parent.mkdir()
    path.write_text(source)
    clock, module = itertools.count().__next__, {}  # one tick a reading
    monkeypatch.setattr("benchmarks.regression.clock.busy_time", clock)
    with planted(tmp_path / "new", "front-end", 0.2):
        exec(path.read_text(), module)
    assert module["read"](clock) == 999
    assert clock() == 1201
    assert path.read_text() == source
