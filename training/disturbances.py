"""What happens to a signal between the heart and the detector."""

import numpy as np

from .clip import (
    DURATION,
    LENGTH,
    RATE,
    TIME,
    Clip,
    Random,
    Signal,
    add_waves,
    band_noise,
    drifting,
    filtered,
    sign,
    spread,
    unit,
)
from .corpus import Corpus


def _played(rng: Random, sources: list[Signal]) -> Signal:
    """Recorded noise is scarce, so it is played at many speeds, forwards and backwards."""
    source, speed = sources[rng.integers(len(sources))], spread(rng, 0.65, 1.6)
    start = rng.integers(len(source) - round(LENGTH * speed) - 1)
    part = source[start : start + round(LENGTH * speed) + 1]
    noise = np.interp(speed * np.arange(LENGTH), np.arange(len(part)), part)
    return sign(rng) * unit(noise[::-1] if rng.random() < 0.3 else noise)


def _in_bursts(rng: Random, noise: Signal) -> Signal:
    if rng.random() < 0.6:
        return noise
    level = np.clip(4 * drifting(rng, spread(rng, 0.4, 6)) + rng.uniform(-3, 1), 0, 1)
    return noise * level


def _moments(rng: Random, per_s: float) -> Signal:
    return rng.uniform(0, DURATION, rng.poisson(per_s * DURATION) + 1)


def motion(rng: Random, corpus: Corpus) -> Signal:
    """Electrode motion, now and then of two electrodes at once."""
    noise = _played(rng, corpus.motion)
    if rng.random() < 0.3:
        noise = unit(noise + rng.random() * _played(rng, corpus.motion))
    return rng.uniform(0.3, 1) * spread(rng, 0.3, 2.4) * _in_bursts(rng, noise)


def wander(rng: Random, corpus: Corpus) -> Signal:
    """Recorded, or the sway of breathing and walking."""
    if rng.random() < 0.7:
        return spread(rng, 0.1, 1.5) * _played(rng, corpus.wander)
    hz = spread(rng, 0.2, 3)
    phase = 2 * np.pi * hz * TIME + 0.5 * drifting(rng, 2)
    return spread(rng, 0.1, 1) / hz * np.sin(phase)


def tremor(rng: Random, _: Corpus) -> Signal:
    """Shaking or brushing, which looks like flutter but leaves the complexes in sight."""
    hz = spread(rng, 3, 10) * (1 + 0.15 * rng.random() * drifting(rng, 0.5))
    phase = 2 * np.pi * np.cumsum(hz) / RATE
    wave = np.sin(phase) + 0.3 * rng.random() * np.sin(2 * phase + rng.uniform(0, 6))
    return spread(rng, 0.05, 0.5) * _in_bursts(rng, wave * np.exp(0.25 * drifting(rng, 1)))


def muscle(rng: Random, _: Corpus) -> Signal:
    """Also an amplifier's hiss, and noise in the band of the complex itself."""
    low_hz = spread(rng, 0.5, 30)
    noise = band_noise(rng, low_hz, spread(rng, max(2 * low_hz, 10), 125))
    noise *= np.exp(rng.uniform(0, 0.7) * drifting(rng, spread(rng, 0.15, 2)))
    return spread(rng, 0.015, 0.3) * _in_bursts(rng, noise)


def hum(rng: Random, _: Corpus) -> Signal:
    """The mains with harmonics, or any other tone that a low sampling rate makes of them."""
    hz = rng.choice([50, 60, spread(rng, 14, 110)]) + rng.uniform(-0.3, 0.3)
    phase = 2 * np.pi * hz * TIME
    tone = np.sin(phase) + 0.2 * rng.random() * np.sin(2 * phase) + 0.05 * np.sin(3 * phase)
    size = spread(rng, 0.03, 2) * min(hz / 50, 1) ** 2
    return size * _in_bursts(rng, tone * (1 + 0.2 * rng.random() * drifting(rng, 2)))


def scanner(rng: Random, _: Corpus) -> Signal:
    """Short biphasic pulses, many to the second, sampled without a filter."""
    fine = np.arange(4 * LENGTH) / (4 * RATE)
    since, length_s = fine % (1 / spread(rng, 9, 40)), spread(rng, 0.005, 0.018)
    pulses = np.sin(2 * np.pi * since / length_s) * (since < length_s)
    return spread(rng, 0.3, 2.5) * pulses.reshape(-1, 4).mean(axis=1)


def pops(rng: Random, _: Corpus) -> Signal:
    """An electrode's jumps, which die away or stay."""
    since, noise = TIME[: 4 * RATE], np.zeros(LENGTH)
    wave = (1 - np.exp(-(since + 0.002) / spread(rng, 0.001, 0.03))) * np.exp(
        -since / spread(rng, 0.05, 0.7)
    )
    times = _moments(rng, spread(rng, 0.05, 0.8))
    add_waves(noise, wave, 0, times, spread(rng, 0.3, 8) * rng.standard_normal(len(times)))
    return noise


def add_spikes(rng: Random, clip: Clip) -> None:
    """A stimulator's, or a pacemaker's that come before each beat or have nothing to do with it."""
    kind = rng.random()
    if kind < 0.35:
        times = clip.beats - rng.uniform(0.03, 0.26)
    elif kind < 0.75:
        times = np.arange(-rng.random(), DURATION, spread(rng, 0.3, 1.5))
    else:
        times = _moments(rng, spread(rng, 0.05, 2))
    wave = np.array([1, rng.choice([0, 0, rng.uniform(-0.6, 0.4)])])
    sizes = sign(rng) * spread(rng, 0.3, 15) * (1 + rng.choice([0, 0.4]) * rng.random(len(times)))
    add_waves(clip.signal, wave, 0, times, sizes)


def lose_packets(rng: Random, clip: Clip) -> None:
    """Short dropouts, filled with one value, held or bridged."""
    packet = round(spread(rng, 0.012, 0.05) * RATE)
    lost = np.repeat(rng.random(LENGTH // packet + 1) < spread(rng, 0.005, 0.08), packet)[:LENGTH]
    lost[0] = False
    if rng.random() < 0.7:
        clip.signal[lost] = np.median(clip.signal) + sign(rng) * spread(rng, 0.1, 1.5)
    else:
        clip.signal = clip.signal[np.maximum.accumulate(np.where(lost, 0, np.arange(LENGTH)))]


def drop_out(rng: Random, clip: Clip) -> None:
    """A gap as the detector or a cleaning method fills it: with the level before."""
    start = rng.uniform(1, DURATION - 1)
    stop = start + spread(rng, 0.06, 5)
    inside = np.flatnonzero((start <= TIME) & (stop > TIME))
    jump = clip.signal[inside[-1]] - clip.signal[inside[0]]
    clip.signal[inside] = clip.signal[inside[0]]
    clip.signal[inside[-1] + 1 :] -= jump * (rng.random() < 0.6)
    clip.beats = clip.beats[(clip.beats < start) | (clip.beats > stop)]
    clip.labelled &= (np.abs(TIME - start) > 0.08) & (np.abs(TIME - stop) > 0.08)
    clip.ventricular[inside] = np.nan


def saturate(rng: Random, clip: Clip) -> None:
    """A rail that cuts off the tips or, if the complexes stay in sight, the whole baseline."""
    signal = clip.signal * (1 if clip.signal.max() > -clip.signal.min() else -1)
    beats = clip.beats[(clip.beats > 0) & (clip.beats < DURATION)]
    at = np.rint(beats * RATE).astype(int)[:, None] + np.arange(-10, 11)
    room = signal.take(at, mode="clip").max(axis=1).min(initial=np.inf) - np.median(signal)
    if 0.3 < room < np.inf and rng.random() < 0.8:
        clip.signal = np.maximum(signal, np.median(signal) + rng.uniform(0, 0.6) * room)
    else:
        clip.signal = np.minimum(signal, np.quantile(signal, rng.uniform(0.96, 1)))


def clean(rng: Random, clip: Clip) -> None:
    """The filters of recorders and of NeuroKit2's cleaning methods, and low sampling rates."""
    both_ways = rng.random() < 0.6
    if rng.random() < 0.6:
        hz = spread(rng, 0.3, 1.2) if rng.random() < 0.6 else spread(rng, 1.2, 9)
        clip.signal = filtered(clip.signal, rng.integers(1, 3), hz, "highpass", both_ways)
    if rng.random() < 0.7:
        hz = spread(rng, 14, 45)
        clip.signal = filtered(clip.signal, rng.integers(1, 4), hz, "lowpass", both_ways)
    elif rng.random() < 0.4:
        coarse = np.arange(0, DURATION, 1 / rng.uniform(50, 100))
        smooth = filtered(clip.signal, 2, rng.uniform(22, 50), "lowpass", True)
        clip.signal = np.interp(TIME, coarse, np.interp(coarse, TIME, smooth))


def quantise(rng: Random, clip: Clip, step: float) -> None:
    """A converter with few levels."""
    clip.signal = np.rint(clip.signal / step + rng.uniform(-0.5, 0.5)) * step
