"""Where a beat's mark goes, given roughly when the beat was."""

import numpy as np
import pytest

from pt_numba._detect.lead import Lead
from pt_numba._detect.taps import baseline_taps
from pt_numba._kernels.found import BEAT
from tests.kernels.front import run_front
from tests.recordings import steady


def marks(ecg, rate, near):
    """The marks for beats that the rules found at the samples `near`."""
    front = run_front(ecg, rate, rules="holter")
    beats = np.zeros(len(near), BEAT)
    beats["time"], beats["correlation"] = front.grid.steps(np.asarray(near)), 1
    return Lead(front.grid, "holter").locate(front.block, beats)["time"].tolist()


def r_and_s(r_heights, s_depths):
    """A beat a second at 500 Hz, with S 40 ms after R; and the samples of the R waves."""
    clock = np.arange(-250, 250) / 500
    r, s = (np.exp(-0.5 * ((clock - at) / 0.01) ** 2) for at in (0, 0.04))
    ecg = (np.outer(r_heights, r) - np.outer(s_depths, s)).ravel()
    return ecg + 1e-6 * np.sin(np.arange(len(ecg))), 250 + 500 * np.arange(len(r_heights))


@pytest.mark.parametrize("rate", [50, 64, 128, 200, 250, 360, 500, 999.99, 4096])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("error_s", [-0.03, 0, 0.03])
def test_the_mark_is_the_extreme_sample_of_the_r_wave(rate, sign, error_s):
    times = np.arange(0.5, 9.5, 0.8137)
    clock = np.arange(round(10 * rate)) / rate
    ecg = np.exp(-0.5 * ((clock[:, None] - times) / 0.012) ** 2).sum(1) + 1e-4 * clock
    expected = [np.where(abs(clock - time) < 0.1, ecg, 0).argmax() for time in times]
    assert marks(sign * ecg + 50, rate, np.rint((times + error_s) * rate).astype(int)) == expected


def baseline(signal, at, reach, half):
    """The mean of the signal on both sides of a complex."""
    return np.mean([signal[at - half : at - reach], signal[at + reach + 1 : at + half + 1]])


@pytest.mark.parametrize(("reach", "half"), [(1, 2), (6, 16), (7, 20), (12, 33)])
def test_the_baseline_taps_give_the_level_beside_a_complex_from_its_steps(reach, half):
    signal = np.random.default_rng(0).normal(50, 1, 2 * half + 1)
    expected = baseline(signal, half, reach, half) - signal[half - reach - 1]
    assert baseline_taps(reach, half) @ np.diff(signal) == pytest.approx(expected)


def test_on_real_ecg_the_mark_is_the_summit_nearest_the_centroid_of_the_tip(real_ecg):
    ecg, rate = real_ecg[0][::2], 180
    plan = run_front(ecg, rate, rules="holter").plan
    reach, near, expected = plan["reach"], [], []
    for at in range(100, len(ecg) - 100):
        if ecg[at - 3] != ecg[at - 40 : at + 40].max() or (near and at - near[-1] < 40):
            continue
        wave = ecg[at - reach : at + reach + 1] - baseline(ecg, at, reach, plan["baseline"])
        # Beats with one wave far larger than any other, where no preference comes into it.
        if wave.max() > max(0.5, -2.5 * wave.min()):
            tip = np.maximum(wave / wave.max() - plan["tip_share"], 0)
            centre = round(np.average(np.arange(at - reach, at + reach + 1), weights=tip))
            near.append(at)
            expected.append(centre - 1 + ecg[centre - 1 : centre + 2].argmax())
    assert len(near) > 200
    assert marks(ecg, rate, near) == expected


def test_the_mark_does_not_hop_between_the_horns_of_a_notched_complex():
    ecg, first_horns = r_and_s(np.ones(60), -1 - 0.03 * np.sin(np.arange(60)))
    assert np.ptp([beat.argmax() for beat in np.split(ecg, 60)]) == 20
    assert np.ptp(marks(ecg, 500, first_horns + 10) - first_horns) <= 5


@pytest.mark.parametrize("sign", [1, -1])
def test_the_earlier_of_two_equal_waves_takes_the_mark(sign):
    ecg, r_waves = r_and_s(np.ones(5), np.full(5, 1.05))
    assert marks(sign * ecg, 500, r_waves + 10) == r_waves.tolist()


@pytest.mark.parametrize("sign", [1, -1])
def test_the_mark_does_not_hop_where_r_and_s_are_of_a_size(sign):
    ecg, r_waves = r_and_s(np.ones(60), 1 + 0.25 * np.sin(np.arange(60)))
    assert len(set(marks(sign * ecg, 500, r_waves + 10) - r_waves)) == 1


def test_a_much_deeper_s_wave_takes_the_mark_at_once():
    depths = np.array([0.2] * 20 + [5.0] + [0.2] * 5)
    ecg, r_waves = r_and_s(np.ones(26), depths)
    assert marks(ecg, 500, r_waves + 10) == (r_waves + 20 * (depths > 1)).tolist()


@pytest.mark.parametrize("missing", [np.nan, np.inf, -np.inf])
def test_a_mark_is_never_on_a_missing_sample(missing):
    ecg, truth = steady(10, 360)
    ecg[truth] = missing
    assert set(np.abs(marks(ecg, 360, truth) - truth)) == {1}


def test_two_beats_that_lead_to_one_wave_give_one_mark():
    ecg, truth = steady(10, 360, noise=1e-6)
    assert marks(ecg, 360, [truth[1] - 9, truth[1] + 9, truth[2]]) == truth[1:3].tolist()


def test_marks_stay_inside_the_recording():
    ecg, truth = steady(10, 360, noise=1e-6)
    ecg = ecg[truth[0] - 3 : truth[3] + 4]
    found = marks(ecg, 360, [-6, len(ecg) + 6])
    assert found
    assert all(0 <= mark < len(ecg) for mark in found)
