"""The higher band and the templates, against NumPy."""

import numpy as np
import pytest

from pt_numba._kernels import shape
from pt_numba._kernels.shape import CENTRE, LAGS, SNIPPET, WIDTH
from tests.kernels.front import cached, plan_for, run_front
from tests.kernels.twins import assert_close

cut_snippet, match, blend = map(cached, (shape.cut_snippet, shape.match, shape.blend))
rates = pytest.mark.parametrize("rate", [100, 128, 200, 360])


def unit(values, plan):
    """A template: the first values, scaled to a length of one."""
    part = values[: plan["shape_width"]]
    return np.pad(part / np.linalg.norm(part), (0, WIDTH - len(part))).astype(np.float32)


@rates
def test_a_snippet_is_the_higher_band_centred_on_the_candidate(real_ecg, rate):
    front = run_front(real_ecg[0][:5000], rate, rules="holter")
    plan, snippet = front.plan, np.empty(SNIPPET, np.float32)
    width = plan["shape_width"]
    band = np.correlate(front.steps, plan["sharp_taps"][: plan["sharp_count"]], "same")
    for step in range(100, 1500, 97):
        sharpness = cut_snippet(front.block.space.steps, step, 4.0, plan, snippet)
        expected = band[step - width // 2 - CENTRE :][:SNIPPET] / 4
        assert_close(snippet, expected, 1e-5)
        assert sharpness == pytest.approx(np.linalg.norm(expected[CENTRE:][:width]), rel=1e-5)


@pytest.mark.parametrize("rate", [100, 110, 120, 128, 200, 250, 360, 1000])
def test_the_higher_band_passes_neither_mains_nor_slow_waves(rate):
    def size(hertz):
        wave = np.sin(2 * np.pi * hertz * np.arange(4 * rate) / rate + 1)
        front = run_front(wave, rate, rules="holter")
        snippet = np.empty(SNIPPET, np.float32)
        return cut_snippet(front.block.space.steps, 200, 1.0, front.plan, snippet)

    assert max(size(50), size(60)) < 1e-3 * size(25)
    assert size(3) < 0.1 * size(25)


@rates
def test_a_match_is_the_correlation_at_the_best_lag(rate):
    plan, rng = plan_for(rate, "holter"), np.random.default_rng(0)
    for _ in range(50):
        snippet = rng.normal(size=SNIPPET).astype(np.float32)
        template = unit(rng.normal(size=WIDTH), plan)
        lag = np.correlate(snippet, template)[:LAGS].argmax()
        likeness = unit(snippet[lag:], plan) @ template
        assert match(snippet, template, plan) == (pytest.approx(likeness, abs=1e-5), lag)


def test_nothing_matches_an_empty_template_or_snippet():
    plan, ones = plan_for(360, "holter"), np.ones(SNIPPET, np.float32)
    assert match(ones, np.zeros(WIDTH, np.float32), plan)[0] == 0
    assert match(0 * ones, unit(ones, plan), plan)[0] == 0


@rates
@pytest.mark.parametrize("weight", [0.0, 0.15, 1.0])
def test_blending_is_a_weighted_mean_of_unit_shapes(rate, weight):
    plan, rng = plan_for(rate, "holter"), np.random.default_rng(1)
    for lag in range(LAGS):
        snippet = rng.normal(0, 30, SNIPPET).astype(np.float32)
        template = unit(rng.normal(size=WIDTH), plan)
        expected = unit((1 - weight) * template + weight * unit(snippet[lag:], plan), plan)
        blend(template, snippet, lag, weight, plan)
        assert_close(template, expected, 1e-5)
