"""The whole 1985 detector in plain Python, against the kernels on real ECG."""

from statistics import mean
from typing import NamedTuple

import numpy as np
import pytest
from scipy.signal import resample_poly

from pt_numba._detect.lead import Lead
from pt_numba._kernels.grid import CELL
from tests.kernels import plain
from tests.kernels.front import run_front

RATE, DELAY, WINDOW = 200, 21, 30


class Peak(NamedTuple):
    time: int
    sizes: np.ndarray  # in the integral and in the band-passed signal
    slope: float


class Rules:
    """The decisions, with times in samples at 200 Hz."""

    def __init__(self, spk, npk):
        self.spk, self.npk = spk, npk
        self.beats, self.rejected, self.recent, self.selected = [], [], [], []
        self.average2, self.regular, self.searched_back = None, True, 0

    def threshold1(self):
        return (self.npk + (self.spk - self.npk) / 4) / (1 if self.regular else 2)

    def since_beat(self, time):
        return (time - self.beats[-1].time) / RATE if self.beats else np.inf

    def is_t_wave(self, peak):
        return self.since_beat(peak.time) < 0.36 and peak.slope < self.beats[-1].slope / 2

    def is_usual(self, interval):
        return 0.92 * self.average2 <= interval <= 1.16 * self.average2

    def accept(self, peak, weight):
        self.spk = weight * peak.sizes + (1 - weight) * self.spk
        if self.beats:
            interval = peak.time - self.beats[-1].time
            if not self.recent:
                self.recent, self.selected, self.average2 = [interval] * 8, [interval] * 8, interval
            self.recent.append(interval)
            if self.is_usual(interval):
                self.selected.append(interval)
                self.average2 = mean(self.selected[-8:])
            self.regular = all(map(self.is_usual, self.recent[-8:]))
            if self.regular:
                self.average2 = mean(self.recent[-8:])
        self.beats.append(peak)
        self.rejected = [other for other in self.rejected if other.time > peak.time]

    def see(self, peak):
        if self.since_beat(peak.time) < 0.2:
            return
        if all(peak.sizes > self.threshold1()) and not self.is_t_wave(peak):
            self.accept(peak, 0.125)
        else:
            self.npk = 0.125 * peak.sizes + 0.875 * self.npk
            self.rejected.append(peak)

    def wait(self, now):
        if self.average2 is None or now - self.beats[-1].time <= 1.66 * self.average2:
            return
        eligible = [
            peak
            for peak in self.rejected
            if all(peak.sizes > self.threshold1() / 2)
            if self.since_beat(peak.time) >= 0.2 and not self.is_t_wave(peak)
        ]
        if eligible:
            self.accept(max(eligible, key=lambda peak: peak.sizes[0]), 0.25)
            self.searched_back += 1
        else:
            self.rejected = []


def slow_detector(ecg, plan, size):
    """Follow the integral `size` samples at a time: the paper takes one, the kernels a cell."""
    _, band, slope, _, integral = np.abs(plain.stages(np.pad(ecg, (0, 100), "edge"), plan))
    integral, band, slope = (plain.in_cells(signal, size) for signal in (integral, band, slope))
    tops, lows, places = integral.max(1), integral.min(1), band.argmax(1)
    band, slope = band.max(1), slope.max(1)
    opening = np.array([tops, band])[:, : 2 * RATE // size]
    spk, npk = opening.max(1), opening.mean(1)
    rules, summit = Rules(spk * plan["first_signal_share"], npk * plan["first_noise_share"]), None
    for now in range(len(tops)):
        if tops[now] > (tops[summit] if summit is not None else tops[now - 1] if now else 0):
            summit = now
        elif summit is not None and lows[now] < tops[summit] / 2:
            times = {n: n * size + places[n] for n in range(max(summit - 40, 0), summit + 1)}
            summed = [n for n, time in times.items() if time >= summit * size - WINDOW - 2]
            best = max(summed, key=lambda n: band[n])
            sizes = np.array([tops[summit], band[best]])
            rules.see(Peak(times[best] - DELAY, sizes, slope[summed].max()))
            summit = None
        if summit is None:
            rules.wait(now * size - DELAY)
    return rules


def compiled_beats(front):
    return Lead(front.grid, "paper").decide(front.block, front.count)[0]["time"].tolist()


@pytest.fixture(scope="module")
def ecg(real_ecg):
    return resample_poly(real_ecg[0], RATE, real_ecg[1])


@pytest.mark.parametrize(("start_s", "noise"), [(0, 0), (31, 0.1), (100, 0.3)])
def test_the_kernels_decide_exactly_as_the_twin(ecg, start_s, noise):
    ecg = (ecg + np.random.default_rng(0).normal(0, noise, len(ecg)))[start_s * RATE :]
    front = run_front(ecg, RATE)
    slow = slow_detector(ecg, front.plan, CELL)
    assert slow.searched_back > 0
    assert compiled_beats(front) == [beat.time for beat in slow.beats]


def test_reading_cells_instead_of_samples_changes_hardly_a_beat(ecg):
    front = run_front(ecg, RATE)
    found = np.array(compiled_beats(front))
    expected = np.array([beat.time for beat in slow_detector(ecg, front.plan, 1).beats])
    close = np.abs(found[:, None] - expected) < 0.1 * RATE
    assert len(expected) > 450
    assert (~close.any(0)).sum() + (~close.any(1)).sum() <= 0.01 * len(expected)
