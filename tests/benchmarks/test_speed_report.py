"""From the times of a run to the pages and the chart, and the checks before any timing."""

import shutil

import numpy as np
import pytest

from benchmarks.regression.git import ROOT
from benchmarks.report import publish
from benchmarks.speed.analysis import PARTS
from benchmarks.speed.cases import CASES, TIMED_RIVALS, Signal
from benchmarks.speed.inputs import Inputs, Size
from benchmarks.speed.measuring import Result, Run, check_peaks
from benchmarks.speed.stages import STAGES, Stopwatch, wrapped
from benchmarks.speed.startup import PROCESSES
from benchmarks.speed.tables import STAGE_LABELS, blocks

ERRORS = dict.fromkeys(["default", "threads-2", "paper", *TIMED_RIVALS], 500)


@pytest.fixture
def run():
    results = dict.fromkeys(
        [*CASES, *STAGE_LABELS, *PARTS], Result([1, 2, 1], 10**6, 3600, 2 * 10**6)
    )
    results["sleepecg"] = Result([7, 16, 6], 10**6, 1800, 0)  # half as much ECG
    results["ten-days"] = Result([12, 24, 12], 10**7, 36_000, 0)
    return Run(
        "simulated ECG", results, dict.fromkeys(PROCESSES, (0.5, 0.3)) | {"numpy": [0.25, 0.1]}
    )


@pytest.fixture
def checkout(tmp_path):
    (tmp_path / "docs").mkdir()
    shutil.copy(ROOT / "docs" / "performance.md", tmp_path / "docs")
    return tmp_path


@pytest.mark.parametrize(
    "row",
    [
        "`detect`, speed over sleepecg | 14.0x | 12.0 to 16.0 |",
        "Ten times the length, time over once | 12.0x | 12.0 to 12.0 |",
        "Extra memory of `detect` | 2.00 MB |  |",
        "A `push` of 100 ms, on average | 27.8 µs",
        "only imports NumPy | 2.50x | 2.00 to 3.00 |",
    ],
)
def test_figures_are_ratios_within_rounds(run, row):
    assert row in blocks(run)["figures"].replace("\N{MULTIPLICATION SIGN}", "x")


def test_the_readme_gets_the_headline_rows_between_its_markers(run, checkout):
    (checkout / "README.md").write_text("a\n<!-- speed:start -->\nstale\n<!-- speed:end -->\nb\n")
    publish(run, ERRORS, checkout, checkout)
    readme = (checkout / "README.md").read_text(encoding="utf-8")
    assert readme.startswith("a\n<!-- speed:start -->\n\n| Figure")
    assert readme.endswith("<!-- speed:end -->\nb\n")
    assert "Measured on simulated ECG" in readme
    assert "stale" not in readme
    assert "int16" not in readme


def test_a_readme_without_markers_is_left_alone(run, checkout):
    (checkout / "README.md").write_text("plain\n")
    publish(run, ERRORS, checkout, checkout)
    assert (checkout / "README.md").read_text() == "plain\n"
    assert blocks(run)["stages"] in (checkout / "docs/performance.md").read_text(encoding="utf-8")
    assert (checkout / "docs/speed.png").read_bytes().startswith(b"\x89PNG")


def test_without_the_databases_the_ecg_is_simulated_and_wrong_peaks_are_refused(monkeypatch):
    monkeypatch.delenv("PT_NUMBA_DATA", raising=False)
    inputs = Inputs(Size(2, 3600))
    assert "simulated ECG" in inputs.source.description
    (peaks,) = CASES["default"].run(inputs["day"])
    check_peaks("threads-2", [peaks], inputs)
    with pytest.raises(ValueError, match="different peaks"):
        check_peaks("threads-2", [peaks + 1], inputs)
    with pytest.raises(ValueError, match="found 0 beats a minute"):
        check_peaks("default", [peaks[:0]], inputs)


@pytest.mark.parametrize("stage", STAGES)
def test_a_wrapped_stage_changes_no_peak_and_is_put_back(real_ecg, stage):
    signal, stopwatch = Signal(real_ecg[0][None], real_ecg[1]), Stopwatch()
    original = getattr(*STAGES[stage])
    with wrapped(stage, lambda *call: stopwatch(stage, *call)):
        watched = CASES["default"].run(signal)
    assert list(stopwatch) == [stage]
    assert getattr(*STAGES[stage]) is original
    np.testing.assert_array_equal(watched, CASES["default"].run(signal))
