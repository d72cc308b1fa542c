"""What must not change the beats, checked on hard records, where decisions are close."""

import numpy as np
import pytest

import pt_numba
from groundtruth.scenarios import Source, all_scenarios, faults, run
from groundtruth.scenarios.records import read

# Record 207's flutter and the scenarios' outages earn these warnings.
pytestmark = pytest.mark.filterwarnings("ignore:.*(ventricular flutter|recording is unusable)")

# Small beats, noise, many shapes, and pacing.
HARD = ("108", "203", "207", "104")


@pytest.fixture(params=HARD)
def hard(request, data_dir):
    return read(data_dir / "mitdb" / request.param)[0].cut_between_beats(240, 240)


def assert_same(beats, expected):
    assert len(expected.peaks) > 30
    np.testing.assert_array_equal(beats.peaks, expected.peaks)
    np.testing.assert_array_equal(beats.unusable, expected.unusable)


@pytest.mark.parametrize("rules", ["holter", "paper"])
@pytest.mark.parametrize("factor", [-1, 2.0**-30, -(2.0**-10), 2, 2.0**30])
def test_sign_and_powers_of_two_change_nothing(hard, factor, rules):
    plain, scaled = (pt_numba.detect(hard.ecg * k, hard.rate, rules=rules) for k in (1, factor))
    assert_same(scaled, plain)


@pytest.mark.parametrize("factors", [(1, -1), (2.0**10, 1), (-(2.0**-10), 2.0**10)])
def test_each_lead_may_have_its_own_sign_and_power_of_two(hard, factors):
    plain, scaled = (pt_numba.detect(hard.leads * k, hard.rate) for k in (1, factors))
    assert_same(scaled, plain)


@pytest.mark.parametrize("kind", ["equal-r-and-s", "tall-t", "spike", "lead-off", "noisy-stretch"])
def test_sign_changes_nothing_in_a_scenario(data_dir, kind):
    for scenario in all_scenarios(data_dir, ["mitdb/103"], kinds=[kind]):
        assert_same(pt_numba.detect(-scenario.signal, scenario.rate), run(scenario))


@pytest.mark.parametrize("record", ["119", "208", "217"])
@pytest.mark.parametrize("rate", [64, 128, 512.5, 999.99, 4096])
def test_mixed_beats_are_the_same_at_every_rate(data_dir, record, rate):
    excerpt = read(data_dir / "mitdb" / record)[0].cut_between_beats(120, 60)
    own = run(excerpt.scenario("own")).peaks / excerpt.rate
    other = run(excerpt.resampled(rate).scenario("other")).peaks / rate
    assert len(own) >= 0.95 * len(excerpt.beats)
    np.testing.assert_allclose(other, own, rtol=0, atol=0.1)


@pytest.mark.parametrize("record", ["mitdb/117", "mitdb/118", "qtdb/sel871", "qtdb/sele0704"])
def test_the_mark_stays_on_one_wave_of_a_real_biphasic_qrs(data_dir, record):
    scenario = Source(data_dir, record).sinus(60).scenario(record, wobble_s=0.02)
    assert faults(scenario, run(scenario)) == []


def test_no_beat_is_returned_twice(hard):
    """Two marks closer than any heart can beat are one beat, such as one seen in both leads."""
    for signal in (hard.ecg, hard.leads):
        assert np.diff(pt_numba.detect(signal, hard.rate).peaks).min() > 0.15 * hard.rate
