"""The rate of waves that are too fast or too smooth to be counted as beats."""

import math
from collections.abc import Callable

import numpy as np

from .._data.options import PRESETS
from .conclusions import Concluded
from .intervals import Floats
from .ventricular import flutter_episodes

Rates = dict[str, float]  # by the samples that each was taken from

_WAVES_S = (3, 60)  # the least and the most that an episode's rate is taken from
_PIECE_S = 3.0  # a dozen waves, over which their rate drifts little
_BAND_HZ = (1.7, 10.0)  # from the slowest tachycardia to fine fibrillation
_PADDING = 16  # places the peak within about a wave a minute


def flutter_rates(beats: Concluded, read: Callable[[int, int], Floats], known: Rates) -> Rates:
    """The waves a minute in each episode, from the start of its longest span, if any."""
    spans, rates = beats.unusable[beats.unusable_kinds == "ventricular"], {}
    lengths = np.array(_WAVES_S) * beats.samples_per_s
    for episode in flutter_episodes(beats):
        own = spans[slice(*np.searchsorted(spans[:, 1], episode + 0.5))]
        start, stop = (own[np.diff(own).argmax()] if len(own) else episode).tolist()
        stop = start + int(np.clip(stop - start, *lengths))
        if (key := f"{start}-{stop}") in known:
            rates[key] = known[key]
        else:
            rates[key] = wave_rate(
                read(start, stop), beats.sampling_rate, PRESETS[beats.preset].scale
            )
    return rates


def wave_rate(samples: Floats, rate: float, scale: float) -> float:
    """Waves a minute in samples x leads: the median of each piece's strongest frequency.

    `scale` is the length of the preset's waves beside a human's. NaN if nothing moves.
    """
    if len(samples) < 3:
        return math.nan
    length = min(round(_PIECE_S * scale * rate), len(samples))
    pieces = samples[: len(samples) // length * length].reshape(-1, length, samples.shape[1])
    steps = np.nan_to_num(np.diff(pieces, axis=1), posinf=0, neginf=0)
    sizes = np.abs(steps).max(axis=1, keepdims=True, initial=0)
    steps = np.divide(steps, sizes, out=np.zeros_like(steps), where=sizes > 0)  # leads weigh alike
    levels = np.cumsum(steps - steps.mean(axis=1, keepdims=True), axis=1)
    levels = (levels - levels.mean(axis=1, keepdims=True)) * np.hanning(length - 1)[:, None]
    points = _PADDING * length
    hertz = np.fft.rfftfreq(points, 1 / rate)
    power = (np.abs(np.fft.rfft(levels, points, axis=1)) ** 2).sum(axis=2)
    power *= (hertz * scale > _BAND_HZ[0]) & (hertz * scale < _BAND_HZ[1])
    strongest = hertz[power.argmax(axis=1)][power.any(axis=1)]
    return 60 * float(np.median(strongest)) if len(strongest) else math.nan
