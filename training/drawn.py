"""Clips drawn from bell curves, for the shapes and rhythms that the recordings lack."""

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
    sign,
    spread,
)

_LEAD_S = 0.2
_SINCE = np.arange(-_LEAD_S, 0.8, 1 / RATE)


def bell(centre: float, rise: float, fall: float | None = None) -> Signal:
    """A wave of unit height on the time axis of a beat."""
    width = np.where(centre > _SINCE, rise, fall or rise)
    return np.exp(-0.5 * ((_SINCE - centre) / width) ** 2)


def beat_times(rng: Random, rr: float, regular: bool) -> Signal:
    """Steady with some breathing, or as in atrial fibrillation."""
    count = round(DURATION / rr) + 8
    swing = rng.uniform(0, 0.12) * min(rr, 1) * np.sin(np.arange(count) * rng.uniform(0.5, 2))
    jitter = rng.uniform(0, 0.02) if regular else rng.uniform(0.1, 0.3)
    intervals = rr * np.exp(swing + jitter * rng.standard_normal(count))
    return np.cumsum(np.maximum(intervals, min(rr, 0.28))) - rr - rng.random() * rr - 0.5


def _complex(rng: Random, width: float, rr: float) -> Signal:
    """A QRS complex whose main wave is at zero, and its T wave."""
    wave = bell(0, width, width * spread(rng, 0.7, 1.4))
    for side, most in ((-1, 0.4), (1, 1.0), (2, 0.5)):
        if rng.random() < 0.65 / abs(side):
            size = rng.uniform(-most, 0.3 * most) * (-1 if side == 2 else 1)
            at = side * min(width * rng.uniform(1.8, 2.8), 0.06)
            wave += size * bell(at, width * spread(rng, 0.6, 1.3))
    if rng.random() < 0.2:  # splintered, as after an infarct
        ripple = np.cos(2 * np.pi * spread(rng, 20, 70) * _SINCE + rng.uniform(0, 6))
        wave = rng.random() * wave + ripple * bell(0, spread(rng, 0.012, 0.035))
    wide, squeeze = width > 0.02, min(rr, 1.1) ** 0.5
    t_size = -rng.uniform(0.1, 0.7) if wide else rng.choice([1, 1, -1]) * spread(rng, 0.03, 0.7)
    t_width = rng.uniform(0.035, 0.075) * squeeze
    t_at = rng.uniform(0.22, 0.36) * squeeze + width
    if rng.random() < 0.95 or wide:
        wave += t_size * bell(t_at, t_width * rng.uniform(1, 1.5), t_width)
    return sign(rng) * wave / np.ptp(wave)


def heartbeats(rng: Random) -> Clip:
    """Any rate and width, with ectopic beats, heart block or atrial flutter."""
    rr, kind = spread(rng, 0.24, 2.6) if rng.random() < 0.6 else rng.uniform(0.5, 1.2), rng.random()
    times, signal = beat_times(rng, rr, regular=kind > 0.2), np.zeros(LENGTH)
    width = spread(rng, 0.006, 0.018) if rng.random() < 0.7 else spread(rng, 0.018, 0.045)
    p_wave = sign(rng) * spread(rng, 0.03, 0.3) * bell(0, rng.uniform(0.018, 0.032))
    if kind < 0.1:
        signal += spread(rng, 0.01, 0.07) * band_noise(rng, 4, 8)
    elif kind < 0.27:
        flutter = 2 * np.pi * rng.uniform(3.5, 5.5) * TIME
        signal += spread(rng, 0.03, 0.15) * (np.sin(flutter) + 0.3 * np.sin(2 * flutter))
    elif kind < 0.4 and rr > 0.9:
        add_waves(signal, p_wave, _LEAD_S, beat_times(rng, rng.uniform(0.5, 1), True), 1.0)
    elif kind < 0.95 and rr > 0.35:
        add_waves(signal, p_wave, _LEAD_S, times - rng.uniform(0.12, 0.3) * min(rr, 1) ** 0.5, 1.0)
        if rng.random() < 0.25:
            start = rng.uniform(-8, DURATION - 2)
            times = times[(times < start) | (times > start + spread(rng, 2, 30))]
    early = (rng.random(len(times)) < rng.choice([0, 0, 0.1, 0.4])) & (rr > 0.5)
    times = times - early * np.minimum(rr * rng.uniform(0.1, 0.5), rr - 0.32)
    sizes = 1 + rng.uniform(0, 0.2) * np.sin(times * rng.uniform(1, 3))
    add_waves(signal, _complex(rng, width, rr), _LEAD_S, times[~early], sizes[~early])
    ectopic = spread(rng, 0.5, 2.5) * _complex(rng, spread(rng, 0.015, 0.045), 0.8 * rr)
    add_waves(signal, ectopic, _LEAD_S, times[early], sizes[early])
    return Clip(signal, times)


def pulses(rng: Random) -> Clip:
    """Complexes and nothing else, as a simulator, a trigger output or a hard filter gives them."""
    times = beat_times(rng, spread(rng, 0.3, 2.4), regular=rng.random() < 0.8)
    signal, wave = np.zeros(LENGTH), bell(0, spread(rng, 0.005, 0.016))
    add_waves(signal, np.gradient(wave) if rng.random() < 0.2 else wave, _LEAD_S, times, 1.0)
    return Clip(signal / np.ptp(signal), times)


def flutter(rng: Random) -> Clip:
    """A smooth oscillation too fast to count, steady or waxing and waning as fibrillation does."""
    disorder = rng.uniform(0, 1)
    hz = spread(rng, 3.8, 7.5) * (1 + 0.15 * disorder * drifting(rng, 0.4))
    phase = 2 * np.pi * np.cumsum(hz) / RATE
    wave = np.sin(phase) + rng.uniform(0, 0.25) * np.sin(2 * phase + rng.uniform(0, 6))
    signal = 0.5 * wave * np.exp(0.4 * disorder * drifting(rng, 0.8))
    signal += 0.1 * disorder * band_noise(rng, 3, 10) + 0.005 * rng.standard_normal(LENGTH)
    return Clip(signal, ventricular=np.ones(LENGTH))


def add_tall_t_waves(rng: Random, clip: Clip) -> None:
    """Up to well over twice the complex, and as sharp as in hyperkalaemia."""
    rr = np.median(np.diff(clip.beats)) if len(clip.beats) > 3 else 0.0
    if rr > 0.45:
        width, at = spread(rng, 0.025, 0.06), rng.uniform(0.23, 0.36) * min(rr, 1.1) ** 0.5
        wave = sign(rng) * rng.uniform(0.6, 2.6) * bell(at, width * rng.uniform(1, 1.4), width)
        add_waves(clip.signal, wave, _LEAD_S, clip.beats, 1.0)
