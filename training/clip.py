"""Twenty seconds of signal with the right answers, and what draws them at random."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy.signal import butter, sosfilt

Signal = NDArray[np.float64]
Random = np.random.Generator

RATE = 250
LENGTH = 5120
TIME = np.arange(LENGTH) / RATE
DURATION = LENGTH / RATE


@dataclass
class Clip:
    """The signal is in units of the usual QRS height, and beats are in seconds."""

    signal: Signal
    beats: Signal = field(default_factory=lambda: np.empty(0))
    # For each sample: whether the beats are labelled there, and whether it is flutter or
    # fibrillation (NaN if that is unknown).
    labelled: NDArray[np.bool_] = field(default_factory=lambda: np.ones(LENGTH, bool))
    ventricular: Signal = field(default_factory=lambda: np.zeros(LENGTH))


def spread(rng: Random, low: float, high: float) -> float:
    """A size, uniform on a logarithmic scale."""
    return float(low * (high / low) ** rng.random())


def sign(rng: Random) -> float:
    return 1.0 if rng.random() < 0.5 else -1.0


def unit(noise: Signal) -> Signal:
    return (noise - noise.mean()) / (noise.std() + 1e-12)


def band_noise(rng: Random, low_hz: float, high_hz: float) -> Signal:
    """Gaussian, of unit RMS."""
    hz = np.fft.rfftfreq(LENGTH, 1 / RATE) + 1e-9
    gain = 1 / np.sqrt((1 + (low_hz / hz) ** 4) * (1 + (hz / high_hz) ** 4))
    return unit(np.fft.irfft(np.fft.rfft(rng.standard_normal(LENGTH)) * gain))


def drifting(rng: Random, every_s: float) -> Signal:
    """A curve of about unit size that changes its course every so often."""
    knots = np.arange(-rng.random() * every_s, DURATION + every_s, every_s)
    return np.interp(TIME, knots, rng.standard_normal(len(knots)))


def filtered(signal: Signal, order: int, hz: float, band: str, both_ways: bool) -> Signal:
    """Through a Butterworth filter."""
    sections = butter(order, hz, band, fs=RATE, output="sos")
    once = sosfilt(sections, signal - signal[0])
    return sosfilt(sections, once[::-1] - once[-1])[::-1] if both_ways else once


def add_waves(signal: Signal, wave: Signal, lead_s: float, times: Signal, sizes: Signal) -> None:
    """Add a wave at each of the times, which falls `lead_s` after its start."""
    for time, size in zip(times, np.broadcast_to(sizes, times.shape), strict=True):
        start = round((time - lead_s) * RATE)
        first, stop = max(start, 0), min(start + len(wave), LENGTH)
        if first < stop:
            signal[first:stop] += size * wave[first - start : stop - start]
