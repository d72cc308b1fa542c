"""The waves against cardiologists' marks, on records that nothing was fitted on."""

import numpy as np
import pytest

from benchmarks.accuracy import waves
from benchmarks.accuracy.__main__ import PAGE
from groundtruth import waves as sets

# The least F1, and the largest SD in ms.
TARGETS = [(0.975, 14), (0.975, 13), (0.995, 8), (0.995, 10), (0.99, 24), (0.99, 22)]


def test_ludb(data_dir):
    assert not set(sets.LUDB_HELD_OUT) & {*sets.LUDB_FITTED, *sets.LUDB_VALIDATION}
    scores = waves.boundary_scores(sets.ludb_leads(data_dir, sets.LUDB_HELD_OUT), waves.ours)
    for (name, score), (least_f1, most_sd) in zip(scores.items(), TARGETS, strict=True):
        assert score.beats > 1500, name
        assert score.f1 >= least_f1, name
        assert 1000 * score.timing_std_s <= most_sd, name
        assert abs(1000 * score.timing_mean_s) <= 4, name


def test_qtdb(data_dir):
    pr, qt = waves.median_errors_ms(sets.qtdb_leads(data_dir), waves.ours)
    assert pr <= 14
    assert qt <= 16


def test_the_scoring_sees_a_late_mark_and_a_missing_one(data_dir):
    def spoilt(lead, _):
        marks = {name: getattr(lead, wave)[:, k] for name, (wave, k, _) in waves.BOUNDARIES.items()}
        return marks | {"T end": marks["T end"] + 10, "P onset": np.empty(0)}

    leads = list(sets.ludb_leads(data_dir, [141]))
    scores = waves.boundary_scores(leads, spoilt)
    assert scores["T end"].timing_mean_s == pytest.approx(0.02)
    assert (scores["P onset"].f1, scores["P end"].f1) == (0, 1)
    assert waves.median_errors_ms(leads, spoilt) == [np.inf, pytest.approx(20)]


def test_the_rivals_rows_are_kept_from_the_page(monkeypatch):
    page = PAGE.read_text(encoding="utf-8")
    monkeypatch.setattr(waves, "_row", lambda name, *_: [name])
    kept = waves.waves_table(None, page).splitlines()[3:]
    assert len(kept) == len(waves.NEUROKIT_METHODS)
    assert set(kept) <= set(page.splitlines())
