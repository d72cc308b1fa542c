"""Strips as a Holter recorder and some detector would hand them over, cut into beats."""

import numpy as np
from scipy.fft import irfft, rfft

from pt_numba import Beats
from pt_numba._data.source import ArraySource
from pt_numba._review.batches import step_blocks
from pt_numba._waves.frames import framing_for, normalised

from ..clip import Random, Signal, spread, unit
from ..command import Example
from .strips import ABSENT, DURATION, RATE, TIME, Material, Strip, played, rebuilt

_RATES = {500: 0.36, 250: 0.16, 360: 0.14, 128: 0.14, 200: 0.08, 100: 0.05, 300: 0.04, 80: 0.03}
# How often the noise is none, slight, usual and heavy: in a recorded strip, and in a rebuilt one.
_LEVELS = ([0.52, 0.2, 0.23, 0.05], [0, 0.62, 0.32, 0.06])
_HZ = np.fft.rfftfreq(len(TIME), 1 / RATE) + 1e-9


def _noise(rng: Random, noises: list[Signal], level: float) -> Signal:
    """Electrode motion, wander and muscle, each of some strength or none, in QRS heights."""
    total = np.zeros(len(TIME))
    for recorded, most in ((noises[rng.integers(2)], 0.12), (noises[2 + rng.integers(2)], 0.5)):
        part = recorded[rng.integers(len(recorded) - len(TIME)) :][: len(TIME)]
        total += (
            (rng.random() < 0.5) * spread(rng, most / 15, most) * rng.choice([-1, 1]) * unit(part)
        )
    band = 1 / (1 + (spread(rng, 2, 25) / _HZ) ** 2) / (1 + (_HZ / spread(rng, 30, 200)) ** 2)
    muscle = unit(irfft(rfft(rng.standard_normal(len(TIME))) * band))
    return level * (total + spread(rng, 0.003, 0.06) * muscle)


def _recorded(rng: Random, signal: Signal, rate: int) -> Signal:
    """Through a recorder's filters or a cleaning, and sampled anew."""
    gain = np.ones(len(_HZ), complex)
    if rng.random() < 0.25:  # NeuroKit2's cleaning averages over a period of the mains, twice
        gain *= (
            np.sinc(_HZ / 50) ** 2
            if rng.random() < 0.5
            else 1 / (1 + (_HZ / spread(rng, 25, 60)) ** 4)
        )
    if rng.random() < 0.25:
        corner = spread(rng, 0.1, 0.8) / _HZ
        gain /= 1 - 1j * corner if rng.random() < 0.5 else 1 + corner**4
    level = signal - np.linspace(signal[0], signal[-1], len(signal))
    signal = irfft(rfft(level) * gain, rate * DURATION) * rate / RATE
    if rng.random() < 0.15:  # a coarse converter
        step = spread(rng, 0.004, 0.025)
        signal = np.rint(signal / step) * step
    return signal


def _strip(rng: Random, known: Material) -> Strip:
    """With a QRS height of 1."""
    kind = rng.choice(["played", "rebuilt", "holter", "no heart"], p=[0.56, 0.3, 0.12, 0.02])
    if kind == "no heart":
        peaks = np.arange(1.0, DURATION - 1)
        return Strip(_noise(rng, known.noises, 5), peaks, np.full((len(peaks), 8), ABSENT))
    strips = known.holter if kind == "holter" else known.marked
    source = strips[rng.integers(len(strips))]
    signal, peaks, marks = (rebuilt if kind == "rebuilt" else played)(rng, source)
    if len(peaks) == 0:
        return _strip(rng, known)
    complexes = signal[(peaks * RATE).astype(int)[:, None] + np.arange(-30, 31)]
    signal = signal / (np.median(np.ptp(complexes, axis=1)) + 1e-9)
    level = rng.choice([0, 0.3, 1, 3], p=_LEVELS[kind == "rebuilt"])
    return Strip(signal + _noise(rng, known.noises, level) if level else signal, peaks, marks)


def example(rng: Random, known: Material) -> Example:
    """The features of one strip's beats, and the frames of their marks."""
    signal, peaks, marks = _strip(rng, known)
    rate = int(rng.choice(list(_RATES), p=list(_RATES.values())))
    signal = _recorded(rng, signal, rate)
    if rng.random() < 0.1:  # the recording ends, or a gap opens
        signal[slice(*sorted([rng.integers(len(signal)), rng.choice([0, len(signal)])]))] = np.nan
    intervals = np.diff(peaks)
    if len(peaks) > 2 and rng.random() < 0.2 and 0.5 < intervals[0] < 1.3 * intervals.min():
        # A false mark, on a T wave, a P wave or the baseline.
        peaks = np.r_[peaks, rng.uniform(peaks[0] + 0.24, peaks[1] - 0.22)]
        marks = np.vstack([marks, np.full(marks.shape[1], ABSENT)])
    astray = rng.choice([0.008, 0.025, 0.05], len(peaks), p=[0.55, 0.3, 0.15])
    peaks = peaks + np.clip(astray * rng.standard_normal(len(peaks)), -0.1, 0.1)
    places, first = np.unique(np.rint(peaks * rate).astype(np.int64), return_index=True)
    marks = marks[first]
    # What lies in a gap is not taught, and neither is a beat that does.
    lost = np.isnan(
        signal.take(np.nan_to_num(marks * rate, posinf=0, neginf=0).astype(int), mode="clip")
    )
    marks[
        (lost & np.isfinite(marks))
        | np.isnan(signal[places - rate // 10] + signal[places + rate // 10])[:, None]
    ] = np.nan
    framing, source = framing_for(rate, "human"), ArraySource(signal[:, None], rate)
    beats = Beats(places, [], rate, len(signal))
    (block,) = step_blocks(source, beats, framing.grid)
    frames = (marks * rate - framing.first_samples(places)[:, None]) / framing.frame_samples
    taught = ~np.isnan(marks).all(axis=1)
    slopes = framing.slopes(block.leads[0], block.places[taught])
    return normalised(slopes)[1], frames[taught].astype(np.float32)
