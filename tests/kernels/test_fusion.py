"""What the vote among leads must do, whatever its weights. Times are samples at 200 Hz."""

from types import SimpleNamespace

import numpy as np
import pytest

from pt_numba._data.spans import SpanLog
from pt_numba._detect.fusion import Fusion
from pt_numba._detect.lead import Grid
from pt_numba._kernels.found import BEAT
from tests.kernels.front import plan_for

PLAN, RR = plan_for(200, "holter"), 160
TIMES = np.arange(1, 61) * RR
SURE, DOUBTFUL = PLAN["clear_evidence"], 0.5


def lead(times, evidence=SURE, unusable=None, correlation=1.0):
    beats, log = np.zeros(len(times), BEAT), SpanLog()
    beats["time"], beats["evidence"], beats["correlation"] = times, evidence, correlation
    if unusable:
        log.add(np.array([unusable]))
    return SimpleNamespace(beats=np.sort(beats), unusable=log)


def fused(*leads, cuts=()):
    """The peaks, with the leads' beats handed over up to each cut in turn."""
    fusion, peaks, start = Fusion(Grid(PLAN), [one.unusable for one in leads]), [], 0
    for stop in [*cuts, 10**9]:
        for index, one in enumerate(leads):
            beats = one.beats[(one.beats["time"] >= start) & (one.beats["time"] < stop)]
            peaks += fusion.add(index, beats, stop, final=stop == 10**9).tolist()
        start = stop
    return peaks


def noise(seed):
    rng = np.random.default_rng(seed)
    times = np.cumsum(rng.integers(PLAN["refractory"], RR, 90))
    return lead(times, rng.uniform(-0.5, 1.5, len(times)))


def test_leads_that_agree_give_each_beat_once_and_all_from_one_lead():
    evidence = np.random.default_rng(0).uniform(SURE - 0.5, SURE, (3, len(TIMES)))
    peaks = fused(*(lead(TIMES + shift, e) for shift, e in zip((0, 7, -5), evidence, strict=True)))
    assert len(set(peaks - TIMES)) == 1


@pytest.mark.parametrize("unusable", [None, (0, 10**6)])
@pytest.mark.parametrize("order", [1, -1])
def test_a_silent_lead_takes_no_beat_from_a_good_one(unusable, order):
    assert fused(*[lead(TIMES), lead([], unusable=unusable)][::order]) == TIMES.tolist()


def test_a_lead_that_falls_silent_takes_no_beat_from_a_good_one():
    assert fused(lead(TIMES[:30]), lead(TIMES)) == TIMES.tolist()


def test_unusable_leads_take_no_beat_even_from_a_doubtful_one():
    off = [lead(TIMES[:30], unusable=(TIMES[29] + 40, 10**6)) for _ in range(3)]
    assert fused(*off, lead(TIMES, DOUBTFUL)) == TIMES.tolist()


@pytest.mark.parametrize("count", [1, 5])
def test_one_good_lead_outweighs_noisy_ones(count):
    peaks = np.array(fused(*map(noise, range(count)), lead(TIMES)))
    judged = (peaks >= TIMES[5]) & (peaks <= TIMES[-1])
    assert peaks[judged].tolist() == TIMES[5:].tolist()


def test_a_doubtful_beat_that_a_good_lead_lacks_is_dropped():
    extra = lead([*TIMES, TIMES[30] + RR // 2], [SURE] * len(TIMES) + [DOUBTFUL])
    assert fused(extra, lead(TIMES)) == TIMES.tolist()


def test_the_marks_move_to_the_lead_that_has_become_better():
    fading = np.where(np.arange(len(TIMES)) < 30, SURE, DOUBTFUL)
    shifts = fused(lead(TIMES, fading), lead(TIMES + 6, fading[::-1])) - TIMES
    assert (shifts[0], shifts[-1], np.count_nonzero(np.diff(shifts))) == (0, 6, 1)


def test_leads_without_beats_give_none():
    assert fused(lead([]), lead([])) == []


@pytest.mark.parametrize("seed", range(10))
def test_peaks_are_spaced_marks_and_do_not_depend_on_the_cuts(seed):
    leads = [noise(3 * seed + k) for k in range(3)]
    for one in leads:
        one.beats["evidence"] *= 4
    peaks = fused(*leads)
    assert set(peaks) <= {time for one in leads for time in one.beats["time"]}
    assert np.diff(peaks).min() >= PLAN["mark_spacing"]
    assert fused(*leads, cuts=range(0, TIMES[-1], 37)) == peaks


@pytest.mark.parametrize("order", [1, -1])
def test_a_wide_complex_that_two_leads_mark_at_its_two_ends_is_one_beat(order):
    apart = (PLAN["same_beat"] + PLAN["widest"]) // 2
    peaks = np.array(fused(*[lead(TIMES), lead(TIMES + apart)][::order]))
    assert len(peaks) == len(TIMES)
    assert set(peaks - TIMES) <= {0, apart}


def test_two_beats_as_close_as_that_are_both_kept_if_a_lead_has_both():
    times = sorted([*TIMES, TIMES[30] + (PLAN["refractory"] + PLAN["widest"]) // 2])
    assert fused(lead(times), lead(times)) == times


def test_strong_marks_of_no_steady_shape_lose_to_a_lead_that_has_one():
    assert fused(lead(TIMES + RR // 2, correlation=0.3), lead(TIMES))[2:] == TIMES[2:].tolist()
