"""Noise of unit RMS, as long as an excerpt."""

from functools import cache
from pathlib import Path

import numpy as np
from scipy.signal import butter, sosfiltfilt

from pt_numba._io.wfdb.annotated import read_signals

from .records import Excerpt, Source


def low_pass(signal: np.ndarray, rate: float, hz: float) -> np.ndarray:
    return sosfiltfilt(butter(2, hz, fs=rate, output="sos"), signal)


def white(source: Source, like: Excerpt) -> np.ndarray:
    return source.rng("white").standard_normal(len(like.leads))


def hiss(source: Source, like: Excerpt) -> np.ndarray:
    """Amplifier noise behind a monitor's 40 Hz filter, so much of it lies in the QRS band."""
    return _coloured(source.rng("hiss"), like, 40, "lowpass")


def muscle(source: Source, like: Excerpt) -> np.ndarray:
    """Simulated: 20-100 Hz, swelling and fading over a second or two as effort does."""
    rng = source.rng("muscle")
    swell = np.tanh(_coloured(rng, like, 0.5, "lowpass"))
    return _unit(_coloured(rng, like, (20, 100), "bandpass") * (1 + 0.7 * swell))


def mains(source: Source, like: Excerpt, hz: float) -> np.ndarray:
    """A little off its nominal frequency, breathing in size, with a second harmonic."""
    rng = source.rng("mains")
    phase = 2 * np.pi * ((hz + rng.uniform(-0.2, 0.2)) * like.time + rng.random())
    size = 1 + 0.2 * np.sin(2 * np.pi * 0.25 * like.time)
    return _unit(size * (np.sin(phase) + 0.1 * np.sin(2 * phase)))


def wander(source: Source, like: Excerpt) -> np.ndarray:
    """Recorded baseline wander, less its faster content, in which there could be stray beats."""
    return _unit(low_pass(_recorded(source, like, "bw"), like.rate, 1.5))


def motion(source: Source, like: Excerpt) -> np.ndarray:
    """Recorded electrode motion, the noise that looks most like beats."""
    return _unit(_recorded(source, like, "em"))


def _coloured(
    rng: np.random.Generator, like: Excerpt, hz: float | tuple[float, float], band: str
) -> np.ndarray:
    """Filtered with a margin that is then dropped: the filter's edges would look like events."""
    margin = round(5 * like.rate)
    raw = rng.standard_normal(len(like.leads) + 2 * margin)
    return _unit(sosfiltfilt(butter(2, hz, band, fs=like.rate, output="sos"), raw)[margin:-margin])


def _recorded(source: Source, like: Excerpt, name: str) -> np.ndarray:
    samples, rate = _read(source.data_dir / "nstdb" / name)
    start = source.rng(name).uniform(0, len(samples) - like.time[-1] * rate - 1)
    return np.interp(start + like.time * rate, np.arange(len(samples)), samples)


@cache
def _read(path: Path) -> tuple[np.ndarray, float]:
    record = read_signals(path, [0])
    return record.samples[:, 0], record.rate


def _unit(noise: np.ndarray) -> np.ndarray:
    return (noise - noise.mean()) / noise.std()
