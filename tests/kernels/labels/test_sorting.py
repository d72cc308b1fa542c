"""The review's kernels against plain NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pt_numba._detect.settings import make_settings
from pt_numba._kernels.labels import moments, p_waves, skips, sorting
from pt_numba._review.families import Shapes, match_to_mean
from pt_numba._review.plan import plan_for


@pytest.fixture(params=[100, 200, 360])
def plan(request):
    return plan_for(make_settings(request.param, "human", "holter", {}))


def random(*shape):
    return np.random.default_rng(shape).normal(size=shape).astype(np.float32)


def test_smoothing(plan):
    steps, fields = random(3, plan.width), plan.plans[0]
    slopes, (sizes, noises) = np.empty((3, plan.span), "f4"), np.empty((2, 3), "f4")
    sorting.smooth(steps, 5, plan.plans, slopes, sizes, noises)
    taps = fields["taps"][: fields["tap_count"]]
    wanted = np.array([np.correlate(row[5:], taps)[: plan.span] for row in steps])
    near, far = (wanted**2 @ fields[name][: plan.span] for name in ("near", "far"))
    assert_allclose(slopes * sizes[:, None], wanted, atol=1e-5)
    assert_allclose([sizes**2, noises], [near, far / near], rtol=1e-4)


def test_a_match_finds_the_lag_and_heeds_the_weights(plan):
    def wave(lag):
        since = plan.since - lag / plan.rate
        return since * np.exp(-0.5 * (since / 0.015) ** 2)

    lags = np.array([-4.5, -0.25, 0, 3.3])
    slopes = np.float32([[wave(lag), -wave(lag)] for lag in lags])
    model = Shapes(np.float32([[wave(0), wave(0)]]) * 30, np.ones((1, 2), "f4"))
    found = match_to_mean(Shapes(30 * slopes, np.tile(np.float32([9, 1]), (4, 1))), model, plan)
    assert_allclose(found.lags, lags, atol=0.05)
    assert_allclose(found.fits, (9 - 1) / (9 + 1), atol=0.02)


def test_projection(plan):
    slopes, starts, waves = random(3, 2, plan.span), np.float32([0, 2.25, 9.5]), random(2, 24)
    p_waves.project(slopes, starts, plan.plans, waves)
    basis, at = plan.plans[0]["p_basis"].reshape(-1, 8)[: plan.p_steps], np.arange(plan.span)
    for beat, lead in np.ndindex(3, 2):
        cut = np.interp(starts[beat] + at[: plan.p_steps], at, slopes[beat, lead])
        assert_allclose(waves[lead, 8 * beat :][:8], cut @ basis, atol=1e-5)


def test_comparison_with_the_others():
    waves, (votes, lead_weights), sums = (
        random(2, 30, 8),
        np.abs(random(2, 2, 30)),
        np.zeros((2, 30), "f4"),
    )
    p_waves.compare(waves.reshape(2, -1), votes, lead_weights, 0.9, random(480), sums)
    apart = np.abs(np.arange(30)[:, None] - np.arange(30))
    shares = (apart > 0) * 0.9**apart * votes[:, None]
    means = shares / shares.sum(axis=2, keepdims=True) @ waves
    wanted = [(lead_weights * (one * means).sum(axis=2)).sum(axis=0) for one in (waves, means)]
    assert_allclose(sums, wanted, atol=1e-4)


def test_comparison_with_the_last():
    waves, sums = random(2, 30, 8), np.empty((3, 2, 30), "f4")
    p_waves.compare_with_last(waves.reshape(2, -1), sums)
    energies, last = (waves**2).sum(axis=2), np.roll(waves, 1, axis=1)
    products, changes = (waves * last).sum(axis=2), ((waves - last) ** 2).sum(axis=2)
    products[:, 0], changes[:, 0] = 0, energies[:, 0] + energies[:, -1]
    assert_allclose(sums, [energies, products, changes], atol=1e-4)


def test_the_steepest_slopes_inside_and_at_the_end_of_an_interval():
    steps, slopes = random(300), np.empty((2, 4), "f4")
    ends, backs = np.array([40, 100, 200, 280]), np.array([90, 30, 5, 150])
    skips.steepest_slopes(steps, ends, backs, 10, slopes)
    sizes, at = np.abs(np.convolve(steps, np.ones(3), "valid")), np.arange(1, 299) - ends[:, None]
    parts = (at >= -backs[:, None]) & (at < -10), (at >= -10) & (at < 10)
    assert_allclose(slopes, [(sizes * part).max(axis=1) for part in parts], rtol=1e-5)


def test_moments(plan):
    slopes, weights, window = random(5, 2, plan.span), np.abs(random(5, 2)), plan.window
    profile, middles, ratios = np.zeros(plan.span, "f4"), np.empty(5), np.empty((5, 2))
    moments.add_power_shares(slopes, profile)
    moments.centroids(slopes, weights, window, plan.since.astype("f4"), middles)
    moments.slope_to_level(slopes, window, ratios)
    shares = slopes**2 / (slopes**2).sum(axis=2, keepdims=True)
    assert_allclose(profile, shares.sum(axis=(0, 1)), rtol=1e-5)
    power = np.einsum("bl,bls->bs", weights, slopes**2) * window
    assert_allclose(middles, power @ plan.since / power.sum(axis=1), atol=1e-7)
    levels = np.cumsum(slopes * window, axis=2)
    levels -= np.average(levels, 2, window, keepdims=True)
    assert_allclose(ratios, ((slopes * window) ** 2).sum(axis=2) / (levels**2 @ window), rtol=1e-4)
