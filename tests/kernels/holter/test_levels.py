"""How the running levels, the RR average and the templates follow the beats."""

import numpy as np
import pytest

from pt_numba._kernels import shape
from pt_numba._kernels.holter import evidence, levels
from pt_numba._kernels.shape import CENTRE, SEGMENT, WIDTH
from tests.kernels.front import cached
from tests.kernels.holter.parts import PLAN, RR, make_peak, make_state

follow_beat, follow_noise = cached(levels.follow_beat), cached(levels.follow_noise)
weigh, blend = cached(evidence.weigh), cached(shape.blend)
USUAL, OTHER = np.random.default_rng(0).normal(size=(2, SEGMENT)).astype(np.float32)


def template(segment):
    result = np.zeros(WIDTH, np.float32)
    blend(result, segment, CENTRE, 1.0, PLAN)
    return result


def weighed(state, time=RR, segment=USUAL, size=1.0, **fields):
    usual = {"segment": segment, "height": size, "body": size, "contrast": 20}
    peak = make_peak(time, **usual | fields)
    weigh(peak, state, PLAN)
    return peak


def after(count, interval=RR, state=None, **beat):
    """The state after a number of equal beats."""
    state, last = state or make_state(template=template(USUAL)), make_peak(0)
    for n in range(1, count + 1):
        follow_beat(weighed(state, n * interval, **beat), last, state, PLAN)
    return state


def test_a_beat_moves_spk_as_in_the_paper():
    state = after(1, size=0.8)
    assert state["spk"] == state["body"] == pytest.approx(1 - 0.2 * PLAN["spk_weight"])


def test_one_artefact_raises_spk_no_more_than_a_large_beat():
    assert 1 < after(1, size=1e6)["spk"] == after(1, size=10)["spk"] < 1.5


@pytest.mark.parametrize("gain", [0.1, 10])
def test_two_beats_of_the_usual_shape_show_a_change_of_gain(gain):
    assert after(2, size=gain)["spk"] == pytest.approx(gain)
    assert after(2, size=gain, segment=OTHER)["spk"] == pytest.approx(1, abs=0.5)


@pytest.mark.parametrize("interval", [RR // 3, 3 * RR])
def test_the_rr_average_does_not_lock(interval):
    assert after(60, interval)["rr"] == pytest.approx(interval, rel=0.02)


def test_a_pause_moves_the_rr_average_no_more_than_the_slowest_beat():
    expected = RR + PLAN["rr_weight"] * (PLAN["longest_rr"] - RR)
    assert after(1, 40 * RR)["rr"] == pytest.approx(expected)


def test_the_first_interval_sets_the_rr_average():
    assert after(1, 123, make_state(rr=0))["rr"] == 123


def test_an_interval_across_a_gap_teaches_nothing():
    state = after(1, 9 * RR, make_state(linked=False))
    assert (state["rr"], state["linked"]) == (RR, True)


def test_the_spread_tells_a_steady_rhythm_from_an_irregular_one():
    state, last = make_state(), make_peak(0)
    for time in np.cumsum(np.random.default_rng(0).integers(RR // 2, 3 * RR // 2, 60)):
        follow_beat(make_peak(time), last, state, PLAN)
    assert state["spread"] > PLAN["steady_spread"] > after(60, state=state)["spread"]


def test_noise_moves_npk_as_in_the_paper_but_not_past_spk_nor_in_a_beats_tail():
    def npk(time, height):
        state = make_state(npk=0.1)
        follow_noise(make_peak(time, height=height), make_peak(0), state, PLAN)
        return state["npk"]

    assert npk(RR // 2, 0.5) == pytest.approx(0.1 + 0.4 * PLAN["npk_weight"])
    assert npk(RR // 2, 1e6) == npk(RR // 2, 1)
    assert npk(PLAN["refractory"] - 1, 0.5) == 0.1


def test_npk_falls_among_clean_beats_but_never_to_zero():
    assert 1e-3 < after(1000)["npk"] < 0.1


def test_a_few_ectopic_beats_leave_the_usual_shape_alone():
    state = after(2, segment=OTHER)
    np.testing.assert_array_equal(state["template"], template(USUAL))


def test_a_shape_that_drifts_stays_the_usual_one():
    state = make_state(template=template(USUAL))
    for share in np.linspace(0, 1, 20):
        after(5, state=state, segment=((1 - share) * USUAL + share * OTHER).astype(np.float32))
    assert state["template"] @ template(OTHER) > 0.99


def test_a_usual_beat_is_beyond_doubt_and_a_small_strange_bump_is_no_beat():
    state = make_state(template=template(USUAL))
    assert weighed(state)["evidence"] > PLAN["sure"]
    assert weighed(state, segment=OTHER, size=0.15, contrast=2)["evidence"] < 0


@pytest.mark.parametrize(
    "worse", [{"segment": OTHER}, {"size": 0.2}, {"shift": 0.9}, {"contrast": 2}]
)
def test_each_departure_from_the_usual_beat_costs_evidence(worse):
    state = make_state(template=template(USUAL))
    assert weighed(state, **worse)["evidence"] < weighed(state)["evidence"]


def test_a_beat_of_another_shape_gains_by_its_body():
    def other(state, **fields):
        return weighed(state, segment=OTHER, **fields)["evidence"]

    fresh = make_state(template=template(USUAL))
    assert other(fresh, body=0.2) < other(fresh)
