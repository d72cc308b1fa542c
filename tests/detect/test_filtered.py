import numpy as np
import pytest

from pt_numba._detect.filtered import filter_stages, find_gaps, stretch_samples
from pt_numba._detect.settings import make_settings
from pt_numba._kernels.grid import BAND, CELL, STRETCH, TOP
from tests.kernels.front import plan_for, run_front

RATES = [50, 64, 200, 360, 512.5, 4096]


def settings_for(rate, rules="paper"):
    return make_settings(rate, "human", rules, {})


@pytest.mark.parametrize("rules", ["paper", "holter"])
def test_the_stages_are_those_that_the_rules_see(real_ecg, rules):
    ecg, rate = real_ecg
    filtered = filter_stages(ecg, settings_for(rate, rules))
    cells = run_front(ecg, rate, rules=rules).cells
    steps = cells.shape[1] * CELL
    band = np.abs(filtered.band_pass.values[:steps]).reshape(-1, CELL).max(axis=1)
    top = filtered.integral.values[:steps].reshape(-1, CELL).max(axis=1)
    assert np.array_equal(band, cells[BAND])
    assert np.allclose(np.sqrt(top.clip(0)), cells[TOP], rtol=1e-6)


def test_a_part_that_starts_on_the_grid_has_the_values_of_the_whole(real_ecg):
    ecg, rate = real_ecg
    settings = settings_for(rate)
    size = stretch_samples(settings)
    whole, part = filter_stages(ecg, settings), filter_stages(ecg[7 * size : 12 * size], settings)
    for ours, theirs in zip(part[1:5], whole[1:5], strict=True):
        expected = theirs.values[8 * STRETCH : 12 * STRETCH]
        assert np.array_equal(ours.values[STRETCH : 5 * STRETCH], expected)


@pytest.mark.parametrize("rules", ["paper", "holter"])
@pytest.mark.parametrize("rate", RATES)
def test_without_its_delay_each_stage_is_centred_on_a_symmetric_pulse(rate, rules):
    centre = round(3 * rate)
    pulse = np.exp(-0.5 * ((np.arange(2 * centre) - centre) / (0.02 * rate)) ** 2)
    filtered = filter_stages(1 + pulse, settings_for(rate, rules))
    # A high-pass of even length, as the paper's is, is not quite symmetric.
    slack = 0.05 if plan_for(rate, rules)["high_pass"] % 2 else 1.5
    for stage in filtered[:5]:
        middle = np.average(filtered.positions(stage), weights=stage.values**2)
        assert abs(middle - centre) < slack * filtered.samples_per_step


@pytest.mark.parametrize("rate", RATES)
def test_the_low_pass_follows_a_ramp_across_stretches(rate):
    ramp = np.arange(round(60 * rate)) / rate
    filtered = filter_stages(ramp + 100, settings_for(rate))
    inner = slice(round(rate), -round(rate))
    first_level = filtered.step_samples[0].clip(0) / rate
    low_pass = filtered.at_samples(filtered.low_pass, len(ramp)) + first_level
    assert np.abs(low_pass - ramp)[inner].max() < 1e-3


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("length", [1, 2, 1000])
def test_every_stage_reaches_past_the_last_sample(rate, length):
    filtered = filter_stages(np.arange(length, dtype=np.uint8), settings_for(rate))
    for stage in filtered[:5]:
        assert np.isfinite(stage.values).all()
        assert filtered.positions(stage)[-1] >= length - 1


def test_the_gaps_are_the_missing_samples_and_the_flat_lines(real_ecg):
    ecg, rate = real_ecg
    ecg = ecg.copy()
    ecg[1000], ecg[5000:6000], ecg[6000:7000] = np.nan, 9.0, np.inf
    assert find_gaps(ecg, settings_for(rate)).tolist() == [[1000, 1001], [5000, 7000]]
