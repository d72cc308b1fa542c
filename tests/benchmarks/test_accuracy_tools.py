"""The parts of benchmarks/ that build the accuracy page, on made-up data."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.accuracy import files
from benchmarks.accuracy.__main__ import PAGE
from benchmarks.accuracy.evaluation import Evaluation
from benchmarks.accuracy.rival_cache import rival_peaks
from benchmarks.accuracy.rmssd import normal_minutes, rmssd_errors_ms
from benchmarks.accuracy.tables import blocks
from benchmarks.support import rivals
from benchmarks.support.markdown import fill
from groundtruth import datasets
from pt_numba._io.wfdb.annotated import wfdb
from pt_numba._scoring import score

RECORD = datasets.Record("r", np.zeros(25_000), 100.0, np.arange(50, 25_000, 100))


def evaluation(false_beats):
    """Of one beat a record, always found."""
    scores = {name: score([0], [0, *[900] * n], 100) for name, n in false_beats.items()}
    return Evaluation({"mitdb": scores}, {}, list(scores.values()), [1.0, 2.0, math.inf])


def test_one_worse_record_is_caught_though_the_total_improves(tmp_path):
    path = tmp_path / "errors.csv"
    files.write_record_errors({"holter": evaluation({"100": 1, "101": 9, "102": 0})}, path)
    now = {"holter": evaluation({"100": 2, "101": 0, "103": 0})}
    assert files.regressions(files.read_record_errors(path), now) == [
        "holter mitdb 100: 1 -> 2",
        "holter mitdb 102: 0 -> absent",
        "holter mitdb 103: absent -> 0",
    ]


def test_files_of_another_format_or_other_releases_are_refused(tmp_path):
    path = tmp_path / "file"
    path.write_text("# format_version: 2\n")
    with pytest.raises(ValueError, match="format_version: 1"):
        files.read_record_errors(path)
    figures = dict.fromkeys(rivals.RIVALS, evaluation({"100": 1}).figures())
    files.write_rival_figures(figures, path)
    assert files.read_rival_figures(path) == figures
    path.write_text(path.read_text().replace(rivals.PINS["sleepecg"], "0.0.1"))
    with pytest.raises(ValueError, match="other rivals or releases"):
        files.read_rival_figures(path)


def test_filling_keeps_the_prose_and_needs_its_markers():
    page = "above\n<!-- begin a -->\nold\n<!-- end a -->\nbelow\n"
    filled = fill(page, {"a": "new"})
    assert filled == "above\n<!-- begin a -->\n\nnew\n\n<!-- end a -->\nbelow\n"
    assert fill(filled, {"a": "new"}) == filled
    with pytest.raises(ValueError, match="begin b"):
        fill(page, {"b": "new"})


def test_the_page_marks_the_best_detector_and_owns_up_to_failures():
    rival = replace(evaluation({"100": 1}).figures(), failures={"mitdb": 1})
    tables = blocks({"holter": evaluation({"124": 1, "200": 2})}, {"other": rival})
    page = fill(PAGE.read_text(encoding="utf-8"), tables)
    assert "| `mitdb` | 2 | 3 | **1** |" in page
    assert "| 150.000 % | 100.000 % |" in page
    assert "other on 1 of `mitdb`" in page


@pytest.mark.filterwarnings("ignore::DeprecationWarning:wfdb")
def test_normal_minutes_leave_out_ectopics_fibrillation_and_the_last_part(tmp_path):
    marks = [(sample, "V" if sample == 7050 else "N", "") for sample in RECORD.reference]
    marks += [(1, "+", "(N"), (12_500, "+", "(AFIB"), (13_000, "+", "(N")]
    samples, symbols, notes = map(list, zip(*sorted(marks), strict=True))
    wfdb.wrann("r", "atr", np.array(samples), symbols, aux_note=notes, write_dir=str(tmp_path))
    assert [(beats[0], len(beats)) for beats in normal_minutes(tmp_path, RECORD)] == [
        (50, 60),
        (18_050, 60),
    ]


def test_rmssd_ignores_a_constant_delay_but_not_a_hopping_mark():
    beats = RECORD.reference[:60]
    assert rmssd_errors_ms([beats], RECORD.reference + 7, RECORD) == [0]
    assert rmssd_errors_ms([beats], beats + np.arange(60) % 2, RECORD) == [pytest.approx(20)]
    assert rmssd_errors_ms([beats], beats[:2], RECORD) == [math.inf]


def test_a_rival_runs_once_for_each_signal_and_its_failure_is_kept(tmp_path, monkeypatch):
    calls = []

    def find(signal, rate):
        calls.append(rate)
        return [9, 1 // int(signal[0] + 1)]

    monkeypatch.setitem(rivals.RIVALS, "fake", rivals.Rival("", (), find))
    breaking = replace(RECORD, signal=RECORD.signal - 1)
    for _ in range(2):
        assert rival_peaks("fake", RECORD, tmp_path).tolist() == [1, 9]
        assert rival_peaks("fake", breaking, tmp_path) is None
    assert calls == [100, 100]


def test_a_rival_of_another_release_is_not_run(tmp_path, monkeypatch):
    monkeypatch.setitem(rivals.PINS, "wfdb", "0.0.1")
    with pytest.raises(ImportError, match=r"pip install wfdb==0\.0\.1"):
        rival_peaks("xqrs", RECORD, tmp_path)


def test_missing_data_is_explained(tmp_path, monkeypatch):
    monkeypatch.delenv("PT_NUMBA_DATA", raising=False)
    with pytest.raises(FileNotFoundError, match="PT_NUMBA_DATA is unset"):
        datasets.load("mitdb")
    with pytest.raises(FileNotFoundError, match="physiozoo: no such folder"):
        datasets.load("animals", tmp_path)
    with pytest.raises(ValueError, match="one of mitdb"):
        datasets.load("mit", tmp_path)
