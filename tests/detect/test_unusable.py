"""The kinds of unusable span, in one lead and in several."""

import dataclasses

import numpy as np
import pytest

import pt_numba
from pt_numba._detect.unusable import KINDS, Unusable, combine
from tests.recordings import heartbeats, steady

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")


def combined(*leads):
    logs = [Unusable() for _ in leads]
    for log, spans in zip(logs, leads, strict=True):
        for start, stop, kind in spans:
            log.add_kinds(np.array([[start, stop]]), np.array([KINDS.index(kind)]))
    spans, kinds = combine(logs, np.empty((0, 2), int), 1000, shortest_flutter=20)
    return [(*span, kind) for span, kind in zip(spans.tolist(), kinds.tolist(), strict=True)]


def test_spans_that_touch_take_the_kind_of_most_of_their_time():
    assert combined([(0, 10, "noise"), (10, 90, "missing"), (85, 99, "flat")]) == [
        (0, 99, "missing")
    ]


def test_the_lead_that_shows_most_names_the_kind():
    off = [(0, 100, "missing")]
    assert combined(off, [(50, 200, "flat")]) == [(50, 100, "flat")]
    assert combined(off, [(50, 200, "ventricular")]) == [(50, 100, "ventricular")]
    assert combined(off, []) == []


def test_noise_does_not_swallow_flutter():
    spans = [(0, 500, "noise"), (500, 530, "ventricular"), (530, 900, "noise")]
    assert combined(spans) == [(0, 499, "noise"), (500, 530, "ventricular"), (531, 900, "noise")]


def test_a_moment_of_flutter_is_only_noise():
    assert combined([(500, 510, "ventricular")]) == [(500, 510, "noise")]


def test_each_kind_is_told_from_the_signal_whole_or_in_chunks():
    ecg, _ = steady(200, 250)
    time = np.arange(5000) / 250
    fillings = [np.nan, 0, np.random.default_rng(0).normal(size=5000), np.sin(2 * np.pi * 5 * time)]
    for start, filling in zip(range(5000, 45_000, 10_000), fillings, strict=True):
        ecg[start : start + 5000] = filling
    beats, detector = pt_numba.detect(ecg, 250), pt_numba.Detector(250)
    long = np.diff(beats.unusable).ravel() > 4000
    assert tuple(beats.unusable_kinds[long]) == KINDS
    for chunk in np.array_split(ecg, 77):
        detector.push(chunk)
    detector.finish()
    np.testing.assert_array_equal(detector.unusable_kinds, beats.unusable_kinds)


def test_spans_without_kinds_are_noise():
    beats = pt_numba.Beats(np.array([5, 500]), np.array([[10, 20]]), 250.0, 1000)
    assert beats.unusable_kinds.tolist() == ["noise"]
    assert len(dataclasses.replace(beats, unusable=np.empty((0, 2), int)).unusable_kinds) == 0


def test_a_pause_needs_one_lead_that_is_readable_throughout():
    times = np.delete(np.arange(0.5, 59, 0.8), np.s_[30:36])
    leads = np.column_stack([heartbeats(times, 60, 250, seed=seed) for seed in (0, 1)])
    leads[25 * 250 :][:20, 0] = np.nan
    assert len(pt_numba.detect(leads, 250).rhythm().pauses) == 1
    leads[27 * 250 :][:20, 1] = np.nan
    assert len(pt_numba.detect(leads, 250).rhythm().pauses) == 0


def test_flutter_in_one_lead_is_no_pause_in_another():
    times = np.delete(np.arange(0.5, 59, 0.8), np.s_[30:45])
    leads = np.column_stack([heartbeats(times, 60, 250, seed=seed) for seed in (0, 1)])
    leads[6100:9000, 0] += np.sin(2 * np.pi * 5 * np.arange(2900) / 250)
    beats = pt_numba.detect(leads, 250)
    assert "ventricular" in beats.unusable_kinds
    assert len(beats.rhythm().pauses) == 0


@pytest.mark.parametrize(("silence", "pauses"), [(59.5, [59.5]), (60.5, []), (64, [])])
def test_no_pause_is_longer_than_a_minute(silence, pauses):
    times = np.r_[np.arange(1, 30, 0.8), 29.8 + silence + np.arange(0, 30, 0.8)]
    beats = pt_numba.detect(heartbeats(times, times[-1] + 1, 250), 250)
    assert len(beats.peaks) == len(times)
    assert beats.rhythm().pauses["duration_s"].tolist() == pauses
