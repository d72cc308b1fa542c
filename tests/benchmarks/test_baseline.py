"""The baseline's file, the check against it, and its history."""

import json
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.baseline import judge_against
from benchmarks.history import draw_history, read_history
from benchmarks.regression.baseline_file import BASELINE, parse_baseline, write_baseline
from benchmarks.regression.worker import TRACKED_CASES
from benchmarks.speed.machine import machine
from benchmarks.speed.stages import STAGES
from benchmarks.speed.steps import STEPS

FILE = "benchmarks/baseline.json"


def changed(text, **entries):
    return json.dumps(json.loads(text) | entries)


def test_version_1_is_still_read_and_written(sample, sample_text, tmp_path):
    assert sample.ratios["filters"] == [0.25, 0.26, 0.24]
    write_baseline(sample, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(sample_text)


def test_the_committed_baseline_has_every_row():
    rows = parse_baseline(BASELINE.read_bytes(), "committed").ratios
    assert rows.keys() == {*STAGES, *STEPS, *TRACKED_CASES, "candidates", "rest"}


def test_the_machine_is_described_by_the_documented_keys_only(sample):
    assert machine().keys() == sample.machine.keys()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format_version": 2}', "version 2, and this checkout reads up to version 1"),
        ('{"format_version": "1"}', "not a baseline"),
        ('{"format_version": 1}', "lacks source, machine"),
        ("[]", "not a baseline"),
        ("<<<<<<< HEAD", "not JSON"),
    ],
)
def test_other_files_are_refused_by_name(text, message):
    with pytest.raises(ValueError, match=f"^some.json .*{message}"):
        parse_baseline(text, "some.json")


@pytest.mark.parametrize("values", [[1], [1, 0], [1, "2"], [1, float("nan")], 1])
def test_ratios_that_cannot_be_judged_are_refused(sample_text, values):
    with pytest.raises(ValueError, match="two or more positive ratios"):
        parse_baseline(changed(sample_text, ratios={"default": values}), "some.json")


def test_the_check_names_the_row_that_grew(sample):
    ratios = {"filters": [0.35, 0.365, 0.335], "default": [0.8, 0.812, 0.789], "new": [1, 1]}
    verdicts = judge_against(sample, replace(sample, ratios=ratios))
    assert {row: v.word for row, v in verdicts.items()} == {"filters": "slower", "default": "same"}


def test_history_plots_each_committed_baseline_in_order(repository, sample_text, tmp_path):
    first = repository.commit(FILE, sample_text)
    repository.commit("other.txt", "")
    repository.git("rm", FILE)
    repository.git("commit", "-m", "Remove the baseline")
    later = changed(sample_text, ratios={"default": [0.5, 0.7]}, source="simulated ECG")
    second = repository.commit(FILE, later)
    entries = read_history(repository.path)
    assert [entry.commit for entry in entries] == [first, second]

    figure = draw_history(entries)
    figure.savefig(tmp_path / "history.png")
    lines = {axes.get_title(): axes.lines for axes in figure.axes}
    np.testing.assert_allclose(lines["default"][0].get_ydata(), [0.8, 0.6])
    np.testing.assert_allclose(lines["filters"][0].get_ydata(), [0.25, np.nan])
    assert lines["default"][1].get_xdata() == [0.5, 0.5]  # where the input changed


def test_history_says_what_is_wrong(repository):
    repository.commit("other.txt", "")
    with pytest.raises(ValueError, match="no commit holds"):
        read_history(repository.path)
    commit = repository.commit(FILE, '{"format_version": 2}')
    with pytest.raises(ValueError, match=f"{commit}:{FILE} has format version 2"):
        read_history(repository.path)
