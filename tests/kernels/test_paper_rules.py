"""Each rule of 1985 by itself, on peaks that are written straight into the cells.

Times are in samples at 200 Hz. Unless a test learns them, SPK starts at 100 and NPK at 20, so that
THRESHOLD1 is 40 and THRESHOLD2 is 20.
"""

from typing import NamedTuple

import numpy as np
import pytest

from pt_numba._detect.lead import Lead
from pt_numba._kernels.grid import BAND, BAND_AT, BLOCKED, CELL, SLOPE, TOP
from tests.kernels.front import run_front


class Peak(NamedTuple):
    time: int
    integral: float = 100
    filtered: float = 100
    slope: float = 10


def beats_after(*intervals):
    return [Peak(time) for time in np.cumsum([100, *intervals])]


def drawn(peaks, length):
    front = run_front(np.arange(float(length)), 200, final=False)
    front.cells[:] = 0
    for peak in peaks:
        cell, place = divmod(peak.time + front.plan["delay"], CELL)
        values = np.sqrt(peak.integral), peak.filtered, place, peak.slope
        front.cells[[TOP, BAND, BAND_AT, SLOPE], cell] = values
    return front


def run(front, learned=True):
    lead = Lead(front.grid, "paper")
    if learned:
        lead.state["learned"], lead.state["spk"], lead.state["npk"] = True, 100, 20
    return lead.decide(front.block, front.count)[0]["time"].tolist(), lead.state


def decide(*peaks, until=None):
    """The beats' times and the state, shortly after the last peak or at the time `until`."""
    return run(drawn(peaks, (until or peaks[-1].time + 50) + 40))


def is_beat(peak, before=(), until=None):
    return peak.time in decide(*before, peak, until=until)[0]


@pytest.mark.parametrize(("valley", "beats"), [(51, [300]), (49, [100, 300])])
def test_a_peak_is_final_once_the_integral_has_fallen_to_half(valley, beats):
    front = drawn([Peak(100), Peak(300, 120)], 500)
    first, second = np.flatnonzero(front.cells[TOP])
    front.cells[:2, first + 1 : second] = np.sqrt(valley)
    assert run(front)[0] == beats


def test_the_first_two_seconds_set_the_levels_and_keep_their_beats():
    peaks = [Peak(100, 9e4, 900), Peak(200, 900, 90), Peak(300, 9e4, 900), Peak(420, 9e6, 9e3)]
    assert run(drawn(peaks[:3], 390), learned=False)[0] == []
    assert run(drawn(peaks, 600), learned=False)[0] == [100, 300, 420]


def test_the_first_two_beats_set_both_rr_averages():
    _, state = decide(*beats_after(170))
    assert (state["rr_average1"], state["rr_average2"]) == (170, 170)


def test_a_beat_moves_spk_by_an_eighth():
    _, state = decide(Peak(100, 196, 60))
    assert (state["spk"].tolist(), state["npk"].tolist()) == ([112, 95], [20, 20])


def test_a_noise_peak_moves_npk_by_an_eighth():
    _, state = decide(Peak(100, 36, 4))
    assert (state["spk"].tolist(), state["npk"].tolist()) == ([100, 100], [22, 18])


@pytest.mark.parametrize(
    ("integral", "filtered", "beat"), [(40.1, 40.1, True), (39.9, 500, False), (500, 39.9, False)]
)
def test_a_beat_passes_threshold1_in_both_signals(integral, filtered, beat):
    assert is_beat(Peak(100, integral, filtered)) == beat


def test_average1_is_the_mean_of_the_last_eight_intervals():
    intervals = [200, 90, 310, 150, 222, 180, 260, 100, 205, 170]
    assert decide(*beats_after(*intervals))[1]["rr_average1"] == np.mean(intervals[-8:])


@pytest.mark.parametrize(("interval", "taken"), [(183, 0), (185, 1), (231, 1), (233, 0)])
def test_average2_takes_only_intervals_within_92_and_116_percent(interval, taken):
    _, state = decide(*beats_after(200, 200, interval))
    assert state["rr_average2"] == 200 + taken * (interval - 200) / 8


@pytest.mark.parametrize(("usual_since", "regular"), [(7, False), (8, True)])
def test_the_rhythm_is_regular_when_the_last_eight_intervals_are_usual(usual_since, regular):
    _, state = decide(*beats_after(200, 120, *[204] * usual_since))
    assert state["irregular"] != regular
    assert (state["rr_average1"] == state["rr_average2"]) == regular


@pytest.mark.parametrize(
    ("interval", "size", "beat"), [(200, 39, False), (120, 20.1, True), (120, 19.9, False)]
)
def test_an_irregular_rhythm_halves_threshold1(interval, size, beat):
    before = beats_after(200, interval)
    assert is_beat(Peak(before[-1].time + 200, size, size), before) == beat


@pytest.mark.parametrize(("waited", "beat"), [(1.62, False), (1.72, True)])
def test_the_search_back_starts_after_166_percent_of_average2(waited, beat):
    assert is_beat(Peak(700, 30, 30), beats_after(200, 200), 500 + round(waited * 200)) == beat


@pytest.mark.parametrize(
    ("integral", "filtered", "beat"), [(20.1, 20.1, True), (19.9, 39, False), (39, 19.9, False)]
)
def test_the_search_back_needs_threshold2_in_both_signals(integral, filtered, beat):
    assert is_beat(Peak(700, integral, filtered), beats_after(200, 200), until=900) == beat


def test_the_search_back_takes_the_largest_peak_since_the_last_beat():
    weak = [Peak(400, 39, 39), Peak(600, 28, 28), Peak(700, 34, 34), Peak(780, 30, 30)]
    peaks = sorted([*beats_after(200, 200), *weak])
    assert decide(*peaks, until=900)[0] == [100, 300, 500, 700]


def test_a_beat_from_the_search_back_moves_spk_by_a_quarter():
    _, state = decide(*beats_after(200, 200), Peak(700, 36, 28), until=900)
    assert state["spk"].tolist() == [84, 82]


@pytest.mark.parametrize(("interval", "beat"), [(39, False), (40, True)])
def test_no_beat_follows_within_200_ms(interval, beat):
    assert is_beat(Peak(100 + interval, 400, 400), [Peak(100)]) == beat


@pytest.mark.parametrize(
    ("interval", "slope", "beat"), [(71, 4.9, False), (71, 5.1, True), (72, 4.9, True)]
)
def test_a_peak_within_360_ms_and_under_half_as_steep_is_a_t_wave(interval, slope, beat):
    assert is_beat(Peak(100 + interval, slope=slope), [Peak(100)]) == beat


def test_a_t_wave_counts_as_noise_and_the_search_back_passes_over_it():
    beats, state = decide(*beats_after(200, 200), Peak(560, slope=4), until=1000)
    assert (beats, state["npk"].tolist()) == ([100, 300, 500], [30, 30])


def test_after_a_gap_the_levels_are_learned_afresh():
    front = drawn([*beats_after(200), Peak(600), Peak(900, 1, 1), Peak(1100, 1, 1)], 1400)
    front.cells[BLOCKED, 500 // CELL : 700 // CELL] = 1
    assert run(front)[0] == [100, 300, 900, 1100]
