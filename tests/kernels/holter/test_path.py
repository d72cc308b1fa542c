"""The search for the best sequence of beats, against trying every subset."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from pt_numba._kernels import holter
from pt_numba._kernels.holter import intervals, path
from tests.kernels.front import cached
from tests.kernels.holter.parts import PLAN, RR, make_found, make_peak, make_state

extend, settle = cached(path.extend), cached(path.settle)
link_cost, late_cost = cached(intervals.link_cost), cached(intervals.late_cost)


def lined_up(peaks, state):
    """The array of candidates: a beat at step 0, then the undecided peaks."""
    pending = np.zeros(holter.SLOTS, holter.CANDIDATE)
    pending[0] = make_peak(0)
    for slot, peak in enumerate(peaks, 1):
        pending[slot], state["count"] = peak, slot
        extend(pending, slot, state, PLAN)
    return pending


def settled(pending, state, now, until):
    found = make_found(state)
    settle(pending, now, until, state, PLAN, found)
    return found.beats["time"][: state["beats"]].tolist()


def random_peaks(rng, count):
    times = np.cumsum(rng.integers(16, 150, count))
    return [make_peak(t, height=rng.lognormal(0, 0.7), evidence=rng.normal(1, 2.5)) for t in times]


def best_subset(peaks, state, now):
    def worth(chosen):
        chain = [make_peak(0), *chosen] if state["linked"] else chosen
        costs = [link_cost(first, second, state, PLAN) for first, second in pairwise(chain)]
        if len(chain) and state["rr"]:
            costs.append(late_cost(now - chain[-1]["time"], state, PLAN))
        return sum(peak["evidence"] for peak in chosen) - sum(costs)

    subsets = (chosen for size in range(len(peaks) + 1) for chosen in combinations(peaks, size))
    allowed = (s for s in subsets if not s or s[-1]["evidence"] >= PLAN["least_last"])
    return [peak["time"] for peak in max(allowed, key=worth)]


@pytest.mark.parametrize("fields", [{}, {"spread": 0.3}, {"linked": False}, {"rr": 0}], ids=str)
def test_the_path_is_the_best_of_all_subsets(fields):
    rng = np.random.default_rng(0)
    for _ in range(40):
        peaks, state = random_peaks(rng, rng.integers(1, 9)), make_state(**fields)
        now = int(peaks[-1]["time"] + rng.integers(3 * RR))
        expected = best_subset(peaks, state, now)
        assert settled(lined_up(peaks, state), state, now, now) == expected
        assert state["count"] == 0


def test_candidates_after_the_limit_stay_undecided_and_are_judged_from_the_new_last_beat():
    rng = np.random.default_rng(1)
    for _ in range(40):
        peaks, state = random_peaks(rng, 8), make_state()
        now, until = int(peaks[-1]["time"]), int(peaks[3]["time"])
        expected = [time for time in best_subset(peaks, state, now) if time <= until]
        pending = lined_up(peaks, state)
        assert settled(pending, state, now, until) == expected
        assert state["count"] == 4
        assert pending["time"][:5].tolist() == [[0, *expected][-1], *(p["time"] for p in peaks[4:])]
        rest = settled(pending, state, now, now)
        assert (np.diff([0, *expected, *rest]) >= PLAN["refractory"]).all()


def test_a_doubtful_peak_is_a_beat_where_one_is_missing_and_not_where_it_splits_an_interval():
    def beats(weak_at, evidence, next_at):
        peaks = [make_peak(weak_at, evidence=evidence), make_peak(next_at, evidence=9)]
        state = make_state()
        return settled(lined_up(peaks, state), state, next_at, next_at)

    assert beats(RR, -0.2, 2 * RR) == [RR, 2 * RR]
    assert beats(RR // 2, 0.2, RR) == [RR]


def test_a_long_row_of_weak_peaks_does_not_force_a_beat():
    peaks = [make_peak(60 + 20 * n, evidence=-2) for n in range(14)]
    peaks.append(make_peak(390, evidence=9))
    state = make_state(rr=0)
    assert settled(lined_up(peaks, state), state, 400, 400) == [390]


def test_a_very_weak_peak_can_fill_a_gap_but_cannot_begin_a_pause():
    def beats(*peaks):
        state = make_state()
        return settled(lined_up(peaks, state), state, 2 * RR + 20, 2 * RR + 20)

    weak = make_peak(RR, evidence=PLAN["least_last"] - 0.1)
    assert beats(weak, make_peak(2 * RR, evidence=9)) == [RR, 2 * RR]
    assert beats(weak) == []
