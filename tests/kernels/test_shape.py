"""The higher band and the templates, against NumPy."""

import numpy as np
import pytest

from pt_numba._kernels import shape
from pt_numba._kernels.holter.state import WAVE
from pt_numba._kernels.shape import CENTRE, LAGS, SEGMENT, WIDTH
from tests.kernels.front import plan_for, run_front
from tests.kernels.plain import assert_close

cut_segment, match, blend = shape.cut_segment, shape.match, shape.blend
measure_swing, repetition = shape.measure_swing, shape.repetition
rates = pytest.mark.parametrize("rate", [100, 128, 200, 360])


def unit(values, plan):
    """A template: the first values, scaled to a length of one."""
    part = values[: plan["shape_width"]]
    return np.pad(part / np.linalg.norm(part), (0, WIDTH - len(part))).astype(np.float32)


@rates
def test_a_segment_is_the_higher_band_centred_on_the_candidate(real_ecg, rate):
    front = run_front(real_ecg[0][:5000], rate, rules="holter")
    plan, segment = front.plan, np.empty(SEGMENT, np.float32)
    width = plan["shape_width"]
    band = np.correlate(front.steps, plan["shape_taps"][: plan["shape_count"]], "same")
    for step in range(100, 1500, 97):
        cut_segment(front.block.space.steps, step, 4.0, plan, segment)
        expected = band[step - width // 2 - CENTRE :][:SEGMENT] / 4
        assert_close(segment, expected, 1e-5)


@pytest.mark.parametrize("rate", [100, 110, 120, 128, 200, 250, 360, 1000])
def test_the_higher_band_passes_neither_mains_nor_slow_waves(rate):
    def size(hertz):
        wave = np.sin(2 * np.pi * hertz * np.arange(4 * rate) / rate + 1)
        front = run_front(wave, rate, rules="holter")
        segment = np.empty(SEGMENT, np.float32)
        cut_segment(front.block.space.steps, 200, 1.0, front.plan, segment)
        return np.linalg.norm(segment)

    assert max(size(50), size(60)) < 1e-3 * size(25)
    assert size(3) < 0.1 * size(25)


@rates
def test_a_match_is_the_correlation_at_the_best_lag(rate):
    plan, rng = plan_for(rate, "holter"), np.random.default_rng(0)
    for _ in range(50):
        segment = rng.normal(size=SEGMENT).astype(np.float32)
        template = unit(rng.normal(size=WIDTH), plan)
        products = np.correlate(segment, template)[:LAGS]
        lag, top = products.argmax(), products.max()
        if 0 < lag < LAGS - 1:
            parabola = np.polynomial.Polynomial.fit([-1, 0, 1], products[lag - 1 : lag + 2], 2)
            top = parabola(parabola.deriv().roots()[0])
        correlation = min(top / np.linalg.norm(segment[lag:][: plan["shape_width"]]), 1)
        assert match(segment, template, plan) == (pytest.approx(correlation, abs=1e-5), lag)


def test_nothing_matches_an_empty_template_or_segment():
    plan, ones = plan_for(360, "holter"), np.ones(SEGMENT, np.float32)
    assert match(ones, np.zeros(WIDTH, np.float32), plan)[0] == 0
    assert match(0 * ones, unit(ones, plan), plan)[0] == 0


@rates
@pytest.mark.parametrize("weight", [0.0, 0.15, 1.0])
def test_blending_is_a_weighted_mean_of_unit_shapes(rate, weight):
    plan, rng = plan_for(rate, "holter"), np.random.default_rng(1)
    for lag in range(LAGS):
        segment = rng.normal(0, 30, SEGMENT).astype(np.float32)
        template = unit(rng.normal(size=WIDTH), plan)
        expected = unit((1 - weight) * template + weight * unit(segment[lag:], plan), plan)
        blend(template, segment, lag, weight, plan)
        assert_close(template, expected, 1e-5)


@pytest.mark.parametrize("rate", [100, 128, 200])
def test_a_beat_that_falls_between_two_steps_is_still_like_the_template(rate):
    plan = plan_for(rate, "holter")

    def segment_at(place):
        ecg = np.exp(-0.5 * ((np.arange(400) - place) / (0.012 * rate)) ** 2)
        segment = np.empty(SEGMENT, np.float32)
        cut_segment(run_front(ecg, rate, rules="holter").block.space.steps, 200, 1.0, plan, segment)
        return segment

    template = unit(segment_at(200)[CENTRE:], plan)
    at_whole_steps = max(unit(segment_at(200.5)[lag:], plan) @ template for lag in range(LAGS))
    worst = min(match(segment_at(200 + part), template, plan)[0] for part in np.arange(0, 1, 0.1))
    assert 1 - worst < (1 - at_whole_steps) / 3


@rates
def test_the_swing_is_the_range_about_a_straight_line(real_ecg, rate):
    front = run_front(real_ecg[0][:5000], rate, rules="holter")
    for step, count in zip(range(100, 1500, 97), range(8, 120, 8), strict=False):
        part = np.convolve(front.steps, front.plan["hum_taps"], "same")[step : step + count]
        expected = np.ptp(np.cumsum(part - part.mean()))
        assert measure_swing(front.block.space.steps, step, count, front.plan) == pytest.approx(
            expected, abs=1e-4
        )


@rates
@pytest.mark.parametrize("mains", [50, 60])
def test_hum_has_no_swing(rate, mains):
    front = run_front(np.sin(2 * np.pi * mains * np.arange(2000) / rate + 1), rate, rules="holter")
    assert measure_swing(front.block.space.steps, 200, 40, front.plan) < 1e-4


@rates
def test_hum_is_the_mean_size_of_what_its_filter_takes_out(real_ecg, rate):
    hum = 0.2 * np.sin(2 * np.pi * 50 * np.arange(8000) / rate + 1)
    front = run_front(real_ecg[0][:8000] + hum, rate, rules="holter")
    rest = np.abs(front.steps - np.convolve(front.steps, front.plan["hum_taps"], "same"))
    for step, count in ((100, 19), (333, 24), (700, 38)):
        found = shape.measure_hum(front.block.space.steps, step, count, front.plan)
        assert found == pytest.approx(rest[step : step + count].mean(), rel=1e-4)


def test_repetition_is_a_normalised_product_at_the_best_lag(real_ecg):
    front = run_front(real_ecg[0][:20_000], 360, rules="holter")
    smooth = np.convolve(front.steps, front.plan["hum_taps"], "same")
    room, half = np.zeros(1, WAVE)[0], shape.CYCLE // 2
    for step, earlier in np.random.default_rng(0).integers(100, 6000, (40, 2)):
        cycle = smooth[step - half : step + half]
        others = [smooth[earlier + lag - half :][: 2 * half] for lag in range(-CENTRE, CENTRE)]
        best = max(others, key=cycle.dot)
        found = repetition(front.block.space.steps, step, earlier, 1.0, front.plan, room)
        assert 0 <= found + 1e-5 - 2 * cycle @ best / (cycle @ cycle + best @ best) < 0.1
