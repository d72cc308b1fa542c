"""The options: what is accepted, what each does, and what a refusal says."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

import pt_numba
from pt_numba._data.options import PRESETS
from pt_numba._detect.plan import make_plan
from pt_numba._detect.settings import OVERRIDES, RULES, make_settings
from pt_numba._kernels.filters import MEMORY
from pt_numba._kernels.grid import STEP_MARGIN
from pt_numba._kernels.location import REACH
from pt_numba._kernels.network.layout import MOST_TAPS
from tests.kernels.front import impulse_responses
from tests.recordings import heartbeats, steady


def limits(name, preset):
    scale = PRESETS[preset].scale
    factor = 1 / scale if name.endswith("_hz") else scale
    return [float(f"{limit * factor:.3g}") for limit in OVERRIDES[name]]


@pytest.mark.parametrize(
    "rate", [0, -360, 49.99, 20_000.5, math.nan, math.inf, 10**400], ids=lambda r: repr(r)[:9]
)
def test_a_rate_out_of_range(rate):
    with pytest.raises(ValueError, match="sampling_rate must be from 50 to 20000 Hz, got") as error:
        pt_numba.detect([], rate)
    assert repr(rate)[:20] in str(error.value)


@pytest.mark.parametrize("rate", ["360", None, True, 360j, [360]])
def test_a_rate_that_is_no_number(rate):
    with pytest.raises(TypeError, match="sampling_rate must be a number from 50 to 20000 Hz, got"):
        pt_numba.Detector(rate)


@pytest.mark.parametrize("kind", [float, np.int16, np.uint64, np.float32, Fraction])
def test_a_rate_may_be_any_kind_of_number(kind):
    ecg, _ = steady(10, 360)
    beats = pt_numba.detect(ecg, kind(360))
    np.testing.assert_array_equal(beats.peaks, pt_numba.detect(ecg, 360).peaks)
    assert type(beats.sampling_rate) is float


def test_a_rate_too_low_for_the_preset():
    with pytest.raises(ValueError, match=r"at least \d+ Hz with preset='mouse'.*got 100"):
        pt_numba.Detector(100, preset="mouse")


@pytest.mark.parametrize(("name", "allowed"), [("preset", PRESETS), ("rules", RULES)])
@pytest.mark.parametrize(
    ("value", "error"), [("cat", ValueError), (None, TypeError), ([], TypeError)]
)
def test_a_wrong_choice_lists_the_right_ones(name, allowed, value, error):
    with pytest.raises(error, match=f"{name} must be one of") as caught:
        pt_numba.Detector(360, **{name: value})
    assert all(repr(word) in str(caught.value) for word in [*allowed, value])


@pytest.mark.parametrize(
    ("threads", "error"),
    [(0, ValueError), (-1, ValueError), (1.0, TypeError), (True, TypeError), ("2", TypeError)],
)
def test_a_wrong_number_of_threads(threads, error):
    with pytest.raises(error, match=f"threads must be a whole number .* got {threads!r}"):
        pt_numba.Detector(360, threads=threads)


def test_a_misspelt_keyword_lists_the_options():
    with pytest.raises(TypeError, match=r"unknown keyword 'refactory_s'.*preset.*refractory_s"):
        pt_numba.detect([], 360, refactory_s=0.3)


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("name", OVERRIDES)
def test_an_override_is_held_to_the_limits_that_its_error_states(name, preset):
    low, high = limits(name, preset)
    for value in (low, high):
        pt_numba.Detector(1000, preset=preset, **{name: value})
    for value in (low * 0.999, high * 1.001, math.nan):
        message = f"{name} must be from {low:g} to {high:g} with preset='{preset}', got {value}"
        with pytest.raises(ValueError, match=message):
            pt_numba.Detector(1000, preset=preset, **{name: value})
    with pytest.raises(TypeError, match=f"{name} must be a number"):
        pt_numba.Detector(1000, preset=preset, **{name: "1"})


@pytest.mark.parametrize("preset", PRESETS)
def test_every_plan_fits_the_kernels_and_has_one_type(preset):
    usual = make_plan(make_settings(360, "human", "holter", {}))
    rates = [rate / PRESETS[preset].scale for rate in (50, 99.9, 100, 199.99, 201, 312, 2000)]
    for rate, rules, *ends in itertools.product(rates, RULES, (0, 1), (0, 1)):
        given = {name: limits(name, preset)[ends[name.endswith("_hz")]] for name in OVERRIDES}
        plan = make_plan(make_settings(rate, preset, rules, given))
        assert plan.dtype == usual.dtype  # another type would be compiled afresh
        assert max(*plan["low_pass"], plan["high_pass"], plan["integration"]) < MEMORY
        assert plan["warm_up"] + plan["location_reach"] <= STEP_MARGIN
        assert plan["filter_taps"] <= MOST_TAPS
        assert 2 * plan["reach"] + 1 < REACH
        assert 2 * plan["baseline"] <= len(plan["baseline_taps"])


@pytest.mark.parametrize(("name", "hertz"), [("low_pass_hz", 8.0), ("high_pass_hz", 4.0)])
def test_a_cut_off_is_where_half_the_power_passes(name, hertz):
    low_passed, band = np.fft.rfft(impulse_responses(**{name: hertz})[:2])
    at = round(hertz * 10)
    gain = low_passed[at] / low_passed[0] if name == "low_pass_hz" else band[at] / low_passed[at]
    assert abs(gain) == pytest.approx(math.sqrt(0.5), abs=0.03)


@pytest.mark.parametrize("preset", ["human", "rat"])
@pytest.mark.parametrize("name", ["integration", "refractory", "t_wave", "flat"])
def test_a_time_is_in_seconds_whatever_the_preset(name, preset):
    seconds = np.mean(limits(f"{name}_s", preset))
    plan = make_plan(make_settings(1000, preset, "holter", {f"{name}_s": seconds}))
    step = plan["group"] / plan["upsampling"] / 1000
    assert plan[name] * step == pytest.approx(seconds, abs=0.51 * step)


@pytest.mark.filterwarnings("ignore:many waves that look like beats")
@pytest.mark.parametrize("rules", RULES)
def test_a_longer_refractory_time_leaves_out_beats(rules):
    ecg = heartbeats(np.arange(0.5, 30, 0.6), 30, 360)
    assert np.diff(pt_numba.detect(ecg, 360, rules=rules).peaks).max() < 0.7 * 360
    assert np.diff(pt_numba.detect(ecg, 360, rules=rules, refractory_s=0.8).peaks).min() > 0.8 * 360


def test_flat_s_sets_the_shortest_flat_line():
    ecg, _ = steady(30, 360)
    ecg[3600 : 3600 + 720] = 0.0
    assert len(pt_numba.detect(ecg, 360).unusable) == 1
    assert len(pt_numba.detect(ecg, 360, flat_s=3).unusable) == 0


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_is_a_human_heart_played_faster(preset, rules):
    ecg, _ = steady(10, 360)
    beats = pt_numba.detect(ecg, 360 / PRESETS[preset].scale, preset=preset, rules=rules)
    np.testing.assert_array_equal(beats.peaks, pt_numba.detect(ecg, 360, rules=rules).peaks)
