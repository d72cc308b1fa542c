"""What the link costs must do, whatever their weights."""

import math

import numpy as np
import pytest

from pt_numba._kernels.holter import intervals
from tests.kernels.front import cached
from tests.kernels.holter.parts import PLAN, RR, make_peak, make_state

link_cost = cached(intervals.link_cost)


def cost(interval, first=1.0, second=1.0, *, peak=(), **state):
    """Of two beats with the given heights and equal bodies, so that the lower is the blunter."""
    peaks = make_peak(1000, height=first), make_peak(1000 + interval, height=second, **dict(peak))
    return link_cost(*peaks, make_state(**state), PLAN)


def test_a_beat_on_time_is_free():
    assert cost(RR) == 0


def test_only_the_refractory_time_is_forbidden_and_no_link_is_rewarded():
    for interval in range(0, 5 * RR, 3):
        costs = [cost(interval, 1, second) for second in (1e-6, 1, 1e6)]
        assert min(costs) >= 0
        assert [math.isinf(c) for c in costs] == [interval < PLAN["refractory"]] * 3


def test_the_cost_grows_on_both_sides_of_the_usual_interval():
    early = [cost(interval) for interval in range(RR, PLAN["refractory"], -1)]
    late = [cost(interval) for interval in range(RR, 4 * RR)]
    for costs in (early, late):
        assert (np.diff(costs) >= 0).all()
        assert costs[-1] > 0


def test_a_long_pause_costs_no_more_than_a_short_one():
    assert cost(1000 * RR) == cost(5 * RR)


@pytest.mark.parametrize("interval", [RR // 2, 2 * RR])
def test_timing_counts_for_less_in_an_irregular_rhythm(interval):
    assert cost(interval, spread=0.3) < cost(interval, spread=0.01)


def test_timing_does_not_count_before_a_rhythm_is_known():
    assert cost(RR * 5 // 8, rr=0) == cost(9 * RR, rr=0) == 0


def test_a_blunt_peak_soon_after_a_beat_may_be_its_t_wave():
    soon = PLAN["t_wave"] - 1
    assert cost(soon, second=0.1) > cost(soon, second=0.3) > cost(soon)
    assert cost(RR, second=0.1) == 0


def test_a_blunt_peak_shortly_before_a_beat_may_be_its_p_wave():
    soon = max(PLAN["p_wave"], PLAN["refractory"])
    assert cost(soon, first=0.1) > cost(soon, first=0.3) > cost(soon)
    assert cost(RR, first=0.1) == 0


def test_only_the_ratio_of_sharpness_matters():
    assert cost(60, 1024, 256) == cost(60, 1, 0.25)


def test_a_small_peak_as_sharp_as_the_beat_is_not_taken_for_its_t_wave():
    soon = PLAN["t_wave"] - 1
    assert cost(soon, second=0.1, peak={"body": 0.1}) == cost(soon)


def test_the_t_wave_test_fades_out_after_the_papers_limit():
    ends = PLAN["t_wave"] + np.array([0, PLAN["t_fade"] // 2, PLAN["t_fade"]])
    full, half, none = (cost(interval, second=0.1, rr=0) for interval in ends)
    assert full > 0
    assert (half, none) == (pytest.approx(full / 2), 0)


def test_haste_costs_less_for_a_strong_wave_of_just_the_usual_shape():
    def hasty(correlation, evidence):
        return cost(RR // 3, peak={"correlation": correlation, "evidence": evidence})

    assert 0 < hasty(1, 6) < hasty(0.8, 6) == hasty(1, 0)
