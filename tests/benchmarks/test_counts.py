"""The counts of instructions: their verdicts, the rule for accepting one, and a planted rise."""

import json
import platform
import shutil

import pytest

from benchmarks.counts import FILE, check_alike, judge, unexplained_rises
from benchmarks.regression.counting import MUST_COUNT, count
from benchmarks.regression.planting import planted
from benchmarks.regression.workers import copy_working_tree, provide_signals
from benchmarks.speed.inputs import Size


@pytest.mark.parametrize(
    ("new", "status", "last_line"),
    [
        ({"decision": 1020, "review": 500}, 0, "No row has risen by 2%."),
        ({"decision": 1021, "review": 1000}, 1, "Slower: decision (+2.10%)"),
        ({"decision": 1000}, 1, "No row has risen by 2%."),
    ],
)
def test_a_rise_of_over_two_percent_or_a_lost_row_fails(capsys, new, status, last_line):
    assert judge({"decision": 1000, "review": 1000}, new) == status
    assert capsys.readouterr().out.splitlines()[-1] == last_line


def test_counts_of_another_compiler_are_refused():
    stored = {"source": "ECG", "versions": {"numba": "0.68.1"}}
    with pytest.raises(ValueError, match=r"install numba==0\.68\.1"):
        check_alike(stored, stored | {"versions": {"numba": "0.69.0"}})


def test_a_count_may_rise_only_in_a_commit_of_its_own_with_a_reason(repository):
    def commit(counts, *message, beside=None):
        (repository.path / FILE).write_text(json.dumps({"counts": counts}))
        if beside:
            (repository.path / "code.py").write_text(beside)
        repository.git("add", ".")
        repository.git("commit", *(f"-m{paragraph}" for paragraph in message))
        return repository.git("rev-parse", "--short", "HEAD").strip()

    repository.commit(FILE, json.dumps({"counts": {"a": 100}}))
    commit({"a": 90, "b": 5}, "Go faster", beside="1")
    commit({"a": 99, "b": 5}, "Accept a rise", "It buys accuracy.")
    faulty = [
        commit({"a": 100, "b": 5}, "Accept a rise"),
        commit({"a": 120, "b": 5}, "Add a rule", "It buys accuracy.", beside="2"),
        commit({"a": 120}, "Drop a row", beside="3"),
    ]
    assert unexplained_rises(repository.path) == faulty[::-1]


@pytest.mark.skipif(
    not shutil.which("valgrind") or platform.machine() != "x86_64",
    reason="needs valgrind on x86-64",
)
def test_a_planted_five_percent_fails_and_is_named(tmp_path, capsys):
    tree = copy_working_tree(tmp_path / "new")
    provide_signals(tmp_path, Size(8, 200_000))
    before = count(tree, ["stages"])
    with planted(tree, "decision", MUST_COUNT):
        after = count(tree, ["stages"])
    assert judge(before, after) == 1
    assert capsys.readouterr().out.splitlines()[-1].split()[:2] == ["Slower:", "decision"]
    assert after["decision"] == pytest.approx(1.05 * before["decision"], rel=0.005)
    assert after["front-end"] == pytest.approx(before["front-end"], rel=0.001)
