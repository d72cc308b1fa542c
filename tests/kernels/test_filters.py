"""The recursive filters, against the published equations and non-recursive versions."""

import numpy as np
import pytest

import pt_numba
from pt_numba._detect import stream
from pt_numba._kernels.grid import (
    BAND,
    BAND_AT,
    CELL,
    CELL_MARGIN,
    LOW,
    SLOPE,
    STEPS_AT_ONCE,
    STRETCH,
    SUMMARY_ROWS,
    TOP,
)
from tests.kernels import plain
from tests.kernels.front import impulse_responses, plan_for, run_front, traced
from tests.kernels.plain import assert_close

WIDEST = {"low_pass_hz": 5, "high_pass_hz": 2.5, "integration_s": 0.3}
NARROWEST = {"low_pass_hz": 40, "high_pass_hz": 20, "integration_s": 0.04}
plans = pytest.mark.parametrize(
    ("rate", "options"),
    [
        *[(r, {"rules": n}) for r in (50, 128, 200, 360, 999.9) for n in ("paper", "holter")],
        *[(r, limits) for r in (100, 200) for limits in (WIDEST, NARROWEST)],
        (150, {"preset": "mouse"}),
    ],
)


def test_at_200_hz_the_filters_are_exactly_the_published_equations():
    # Small whole numbers, so that neither side rounds.
    x = np.random.default_rng(0).integers(-50, 50, 2 * STEPS_AT_ONCE + 777).astype(float)
    x[0] = 0
    found, expected = traced(x, 200), plain.published_stages(x)
    np.testing.assert_array_equal(found[1:4], expected[1:4])
    np.testing.assert_allclose(found[4], expected[4], rtol=1e-12)
    # Each stretch measures from its own zero, which only the low-pass lets through.
    offsets = plain.in_cells(found[0] - expected[0], STRETCH)
    assert not offsets[0].any()
    assert not np.ptp(offsets, axis=1).any()


def test_the_frequency_response_is_the_published_one():
    low, band, slope = np.abs(np.fft.rfft(impulse_responses()))
    hertz = np.fft.rfftfreq(2000, 1 / 200)
    w = 2 * np.pi * hertz[1:] / 200
    low_pass = (np.sin(3 * w) / np.sin(w / 2)) ** 2
    high_pass = np.abs(np.exp(-0.5j * w) - np.sin(16 * w) / np.sin(w / 2) / 32)
    derivative = np.abs(np.sin(2 * w) + 2 * np.sin(w)) / 4
    assert (low[0], band[0]) == (36, 0)
    assert_close(low[1:], low_pass, 1e-9)
    assert_close(band[1:], low_pass * high_pass, 1e-9)
    assert_close(slope[1:], low_pass * high_pass * derivative, 1e-9)
    passed = hertz[band > band.max() / np.sqrt(2)]
    assert passed[[0, -1]] == pytest.approx([5, 12], abs=0.5)


def test_the_delays_are_the_published_ones():
    low, band = impulse_responses(at=100)[:2]
    assert (low.argmax(), band.argmax(), plan_for(200)["delay"]) == (105, 121, 21)


@pytest.mark.parametrize(
    "at", [STRETCH - 70, STRETCH - 1, STRETCH, STEPS_AT_ONCE - 40, STEPS_AT_ONCE - 1, STEPS_AT_ONCE]
)
def test_an_impulse_response_crosses_the_seams_of_lanes_and_tiles(at):
    found = impulse_responses(at, 2 * STEPS_AT_ONCE)[1:]
    assert found.any()
    np.testing.assert_array_equal(
        found, np.roll(impulse_responses(9, 2 * STEPS_AT_ONCE)[1:], at - 9, 1)
    )


@plans
def test_every_stage_at_other_rates_and_lengths(real_ecg, rate, options):
    plan, ecg = plan_for(rate, **options), real_ecg[0][:70_000] + 1e6
    found, expected = traced(ecg, rate, **options), plain.stages(ecg, plan)
    for stage in range(1, 5):
        assert_close(found[stage], expected[stage], 1e-4)


@pytest.mark.parametrize("rate", [50, 100, 128, 250, 360, 500, 1000, 20_000])
def test_the_papers_lengths_keep_their_time_at_other_rates(rate):
    plan = plan_for(rate)
    step = plan["group"] / plan["upsampling"] / rate
    assert 1 / 200 <= step <= 1 / 100
    assert plan["low_pass"] * step == pytest.approx([0.030, 0.030], abs=step)
    assert plan["high_pass"] * step == pytest.approx(0.160, abs=step)
    assert plan["integration"] * step == pytest.approx(0.150, abs=step)


@plans
def test_the_plans_delay_is_that_of_the_band_passed_peak(rate, options):
    plan = plan_for(rate, **options)
    ecg = np.exp(-0.5 * ((np.arange(400 * plan["group"]) / plan["group"] - 100) / 0.7) ** 2)
    peak = plain.working_signal(ecg, plan).argmax()
    assert traced(ecg, rate, **options)[1].argmax() - peak == pytest.approx(plan["delay"], abs=1)


@plans
def test_cells_summarise_the_stages(real_ecg, rate, options):
    ecg = real_ecg[0][:70_000]
    _, band, slope, _, integral = (plain.in_cells(s, CELL) for s in traced(ecg, rate, **options))
    cells = run_front(ecg, rate, **options).cells[:, : len(band)]
    assert_close(cells[TOP], np.sqrt(integral.max(1).clip(0)), 1e-6)
    assert_close(cells[LOW], np.sqrt(integral.min(1).clip(0)), 1e-6)
    np.testing.assert_array_equal(cells[BAND], np.abs(band).max(1))
    np.testing.assert_array_equal(cells[BAND_AT], np.abs(band).argmax(1))
    np.testing.assert_array_equal(cells[SLOPE], np.abs(slope).max(1))


@pytest.mark.parametrize("final", [False, True])
def test_cells_beyond_either_end_are_zero(real_ecg, final):
    front = run_front(real_ecg[0][:5000], 360, final)
    cells = front.block.space.cells[:SUMMARY_ROWS]
    assert not cells[:, :CELL_MARGIN].any()
    assert not cells[:, CELL_MARGIN + front.count :][:, :CELL_MARGIN].any()


def test_a_spike_leaves_no_rounding_error_in_the_beats_after_it(real_ecg):
    ecg = real_ecg[0][:STRETCH].copy()
    ecg[50] += 2000
    assert_close(traced(ecg, 200)[4, 200:], plain.stages(ecg, plan_for(200))[4, 200:], 2e-3)


def test_nothing_drifts_in_a_week(real_ecg, monkeypatch):
    """A recording that repeats every hour or so has the same cells at the end as at the start."""
    rate, period = 100, 88 * STEPS_AT_ONCE
    hour, seen = np.resize(real_ecg[0][::3], period) + 1000.1, {}
    read = stream.read

    def watch(block, grid):
        count, gaps = read(block, grid)
        cells = block.space.cells[:SUMMARY_ROWS, CELL_MARGIN : CELL_MARGIN + count]
        if block.start > period:
            seen.setdefault("early", (block.start, cells.copy()))
            seen["late"] = (block.start, cells.copy())
        return count, gaps

    monkeypatch.setattr(stream, "read", watch)
    detector = pt_numba.Detector(rate, threads=1)
    peaks = [detector.push(hour) - n * period for n in range(7 * 86_400 * rate // period + 1)]
    np.testing.assert_array_equal(peaks[-1], peaks[2])
    for start, cells in seen.values():
        ecg = np.resize(np.roll(hour, -start), cells.shape[1] * CELL)
        integral = plain.in_cells(plain.stages(ecg, plan_for(rate, "holter"))[4], CELL)
        settled = slice(STRETCH // CELL, -1)  # the plain version fades its last cell out
        assert_close(cells[TOP, settled], np.sqrt(integral.max(1))[settled], 1e-4)
    assert seen["late"][0] > 6.9 * 86_400 * rate
