"""From samples to steps, against a loop over groups."""

import numpy as np
import pytest

from pt_numba._kernels.grid import STEP_MARGIN
from tests.kernels.front import run_front

# Every branch: raised rates, groups of one to four, and larger groups.
rates = pytest.mark.parametrize("rate", [50, 99.9, 128, 250, 360, 500, 640, 1000, 4096])


def slow_steps(samples, plan):
    """Differences of group sums. A group's mean stands in for its missing members."""
    size, steps, last = plan["group"], [], None
    for group in range(len(samples) // size):
        present = [float(v) for v in samples[group * size : (group + 1) * size] if np.isfinite(v)]
        steps.append(0.0)
        if present:
            level = sum(present) * size / len(present)
            if last is not None and group - last[0] - 1 <= plan["bridge_groups"]:
                steps[last[0] + 1 :] = [(level - last[1]) / (group - last[0])] * (group - last[0])
            last = group, level
    return np.repeat(np.array(steps, np.float32), plan["upsampling"])


def assert_steps(samples, rate):
    front = run_front(samples, rate)
    expected = slow_steps(samples, front.plan)
    group, factor = front.plan["group"], front.plan["upsampling"]
    for start, stop in front.gaps:
        if stop - start > front.plan["bridge_groups"] * group:
            # The group that holds each edge, and one on either side, is erased.
            for edge in (start // group, -(-stop // group)):
                expected[max(edge - 1, 0) * factor : (edge + 2) * factor] = 0
    np.testing.assert_allclose(front.steps[: len(expected)], expected, rtol=1e-6, atol=1e-9)
    assert not front.steps[len(expected) :].any()
    assert not front.block.space.steps[:STEP_MARGIN].any()


@rates
@pytest.mark.parametrize("kind", [np.float64, np.float32, np.int16])
def test_steps_are_differences_of_group_sums(rate, kind):
    rng = np.random.default_rng(0)
    for length in (1, 2, 7, 8, 9, 23, 24, 25, 64, 3001):
        assert_steps(rng.uniform(-32_768, 32_767, length).astype(kind), rate)


@rates
@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_short_dropouts_are_bridged_and_long_ones_leave_no_jump(rate, kind):
    rng = np.random.default_rng(1)
    samples = rng.normal(100, 1, round(30 * rate)).astype(kind)
    for start in [0, len(samples) - 2, *rng.integers(0, len(samples), 60)]:
        length = max(round(rng.choice([0, 0.01, 0.02, 0.03, 0.1, 0.3]) * rate), 1)
        samples[start : start + length] = rng.choice([np.nan, np.inf, -np.inf])
    assert_steps(samples, rate)


def test_the_offset_goes_before_the_steps_are_narrowed():
    samples = np.random.default_rng(2).integers(-9, 9, 1000).astype(float)
    plain, raised = (run_front(samples + offset, 360).steps for offset in (0, 2.0**48))
    np.testing.assert_array_equal(raised, plain)


@pytest.mark.parametrize("rules", ["paper", "holter"])
@pytest.mark.parametrize("size", [np.nan, np.inf, 1e308, 1e38, 1e35, 1e33, 1e30])
def test_no_sample_makes_a_cell_infinite_or_nan(rules, size):
    samples = np.random.default_rng(3).normal(size=5000)
    samples[1000:1200] = np.resize(np.repeat([size, -size], 20), 200)
    assert np.isfinite(run_front(samples, 200, rules=rules).cells).all()


@rates
def test_the_default_rules_fade_both_ends_and_the_papers_do_not(rate):
    ramp = np.arange(round(3 * rate), dtype=float)
    plain, faded = (run_front(ramp, rate, rules=rules) for rules in ("paper", "holter"))
    count, fade = plain.grid.steps(len(ramp)), faded.plan["fade"]
    assert plain.grid.samples(fade) / rate == pytest.approx(0.04, abs=0.02)
    assert np.ptp(plain.steps[plain.plan["upsampling"] : count]) == 0
    gain = np.interp(np.arange(count), [0, fade, count - 1 - fade, count], [0, 1, 1, 0])
    np.testing.assert_allclose(faded.steps[:count], gain * plain.steps[:count], rtol=1e-6)


@rates
def test_the_jumps_to_and_from_a_rail_are_erased_and_little_else(rate):
    samples = np.random.default_rng(4).normal(size=round(6 * rate))
    plain = run_front(samples, rate)
    for shift in range(10):
        start, stop, railed = round(2 * rate) + shift, round(4 * rate) + 2 * shift, samples.copy()
        railed[start:stop] = 1e6
        steps = run_front(railed, rate).steps
        first, last = plain.grid.steps(start), plain.grid.steps(stop)
        changed = np.flatnonzero(steps != plain.steps)
        assert not steps[changed].any()
        assert not steps[first:last].any()
        slack = 3 * plain.plan["upsampling"]
        assert first - slack <= changed[0] < changed[-1] < last + slack
