"""The choice among the network's candidates. A step is 5 ms."""

import numpy as np
import pytest

from pt_numba._kernels import holter
from pt_numba._kernels.holter import path
from tests.kernels.front import plan_for

PLAN, RR = plan_for(200, "holter"), 160
begin, extend, first_undecided = (path.begin, path.extend, path.first_undecided)


def chosen(evidence_at, spread=0.02):
    """The best path after a beat at zero, in a rhythm of 75 bpm."""
    state, candidates = np.zeros(1, holter.STATE)[0], np.zeros(holter.SLOTS, holter.CANDIDATE)
    state["rr"], state["spread"] = RR, spread
    begin(candidates, state, PLAN)
    for time, evidence in sorted(evidence_at.items()):
        extend(time, float(evidence), float(evidence), candidates, state, PLAN)
    number, times = first_undecided(candidates, state, PLAN), []
    while number >= 0:
        time, number = candidates[number % holter.SLOTS][["time", "child"]].item()
        times.append(time)
    return times


def test_a_weak_wave_is_a_beat_only_where_one_is_due():
    assert chosen({RR: -1, 2 * RR: 3}) == [RR, 2 * RR]
    assert chosen({RR // 2: -1, RR: 3}) == [RR]


def test_timing_counts_for_less_in_atrial_fibrillation():
    waves = {RR: -3, 2 * RR: 3}
    assert (chosen(waves), chosen(waves, spread=0.2)) == ([RR, 2 * RR], [2 * RR])


def test_no_rhythm_argues_away_a_clear_ectopic_beat():
    assert chosen({90: 3, RR: 3, 2 * RR: 3}) == [90, RR, 2 * RR]


@pytest.mark.parametrize("better", [RR - 15, RR + 15])
def test_of_two_waves_within_the_refractory_time_the_better_stays(better):
    assert chosen({RR - 15: 1, RR + 15: 1, better: 3}) == [better]


def test_a_pause_does_not_make_beats_of_noise():
    noise = dict.fromkeys(range(70, 1500, 53), -3)
    assert chosen(noise | {1600: 3}) == [1600]


def test_the_first_beat_after_any_amount_of_noise_is_found():
    for count in (60, 64, 65, 127, 128, 129, 500):
        noise = dict.fromkeys(range(70, 70 + 53 * count, 53), -4)
        beats = dict.fromkeys(range(53 * count + 200, 53 * count + 700, RR), 3)
        assert chosen(noise | beats) == list(beats)


def test_after_a_minute_without_a_beat_a_few_stray_waves_are_no_ecg():
    assert chosen({13_000: 2, 13_290: 2, 13_600: 1}) == []
    assert chosen({1000: 2, 1290: 2, 1600: 1}) == [1000, 1290, 1600]
