"""Runs of missing or equal samples, against `itertools.groupby`."""

from itertools import groupby

import numpy as np
import pytest

from pt_numba._kernels.grid import BLOCKED, CELL
from tests.kernels.front import plan_for, run_front

plans = pytest.mark.parametrize(
    ("rate", "options"),
    [
        *[(rate, {}) for rate in (50, 128, 250, 360, 1000)],
        (50, {"flat_s": 0.5}),
        (100, {"preset": "rat", "flat_s": 0.125}),
    ],
)


def slow_gaps(samples, plan):
    gaps, start = [], 0
    for value, run in groupby(v if np.isfinite(v) else None for v in samples.tolist()):
        stop = start + len(list(run))
        if value is None or stop - start >= plan["flat_samples"]:
            gaps.append([start, stop])
        start = stop
    return gaps


def damaged(plan, seed):
    """Noise with runs that overlap one another, many of them just too short or long enough."""
    rng, flat = np.random.default_rng(seed), plan["flat_samples"]
    samples = rng.normal(size=60 * flat)
    for start in [0, len(samples) - flat, *rng.integers(0, len(samples), 40)]:
        length = rng.choice([1, 2, 5, 30, flat - 1, flat, flat + 1, 3 * flat])
        samples[start : start + length] = rng.choice([np.nan, np.inf, -np.inf, 0, 0, 1, 1])
    return samples


@plans
@pytest.mark.parametrize("kind", [np.float64, np.float32, np.int16])
def test_gaps_are_the_missing_runs_and_the_long_equal_ones(rate, options, kind):
    plan = plan_for(rate, **options)
    for seed in range(4):
        samples = damaged(plan, seed)
        if kind is np.int16:
            samples = np.nan_to_num(100 * samples, nan=5, posinf=32_767, neginf=-32_768)
        samples = samples.astype(kind)
        assert run_front(samples, rate, **options).gaps.tolist() == slow_gaps(samples, plan)


@plans
def test_a_flat_line_is_found_wherever_it_starts(rate, options):
    flat = plan_for(rate, **options)["flat_samples"]
    for start in range(70):
        samples = np.arange(2.0 * flat + 100)
        samples[start : start + flat] = -1
        assert run_front(samples, rate, **options).gaps.tolist() == [[start, start + flat]]


def test_more_gaps_than_the_workspace_had_room_for():
    samples = np.arange(5000.0)
    samples[::2] = np.nan
    assert run_front(samples, 360).gaps.tolist() == [[n, n + 1] for n in range(0, 5000, 2)]


@plans
@np.errstate(invalid="ignore")
def test_cells_are_blocked_in_and_beside_gaps_too_long_to_bridge(rate, options):
    plan = plan_for(rate, **options)
    samples = damaged(plan, 0)
    samples += np.cumsum(np.diff(samples, prepend=0) != 0)  # no flat line comes back
    front = run_front(samples, rate, **options)
    starts = np.arange(front.count) * CELL
    distance = np.full(front.count, np.inf)  # in steps, from each cell to the nearest such gap
    for gap in front.gaps:
        if gap[1] - gap[0] > plan["bridge_groups"] * plan["group"]:
            first, stop = gap * plan["upsampling"] / plan["group"]
            distance = np.minimum(distance, np.maximum(first - starts - CELL, starts - stop))
    assert front.cells[BLOCKED, distance < plan["guard"]].min() == 1
    assert (front.cells[BLOCKED, distance > plan["guard"]] <= 0).all()


@plans
def test_no_later_sample_changes_a_cell_that_is_final(rate, options):
    plan = plan_for(rate, **options)
    samples = damaged(plan, 1)
    whole = run_front(samples, rate, **options)
    for stop in np.random.default_rng(0).integers(1, len(samples), 60):
        part = run_front(samples[:stop], rate, final=False, **options)
        np.testing.assert_array_equal(part.cells, whole.cells[:, : part.count])
        held_back = whole.grid.steps(stop) - part.count * CELL
        assert held_back <= plan["flat"] + plan["guard"] + 2 * CELL
