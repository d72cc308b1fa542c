"""The short non-recursive filters that are run round single candidates.

They act on steps (differences), so each is the running sum of the filter meant for the signal.
"""

import numpy as np
from numpy.typing import NDArray

Taps = NDArray[np.float64]
_MAINS_HZ = (50.0, 60.0)


def _bell(offsets: Taps, width: float) -> Taps:
    values: Taps = np.exp(-0.5 * (offsets / width) ** 2)
    return values / float(values.sum())


def without_mains(taps: Taps, rate: float) -> Taps:
    """The nearest filter that passes neither mains frequency, aliased or not."""
    phases = np.outer(np.arange(len(taps)), 2 * np.pi * np.array(_MAINS_HZ) / rate)
    hum = np.hstack([np.cos(phases), np.sin(phases)])
    result: Taps = taps - hum @ np.linalg.lstsq(hum, taps, rcond=1e-6)[0]
    return result


def hum_taps(rate: float) -> Taps:
    """The shortest low-pass that passes neither mains frequency."""
    first, second = (np.array([1, -2 * np.cos(2 * np.pi * hz / rate), 1]) for hz in _MAINS_HZ)
    taps: Taps = np.convolve(first, second)
    return taps / float(taps.sum())


def shape_taps(rate: float, smoothing: float) -> Taps:
    """The higher band: a smoothed second derivative of the signal."""
    half = max(round(3 * smoothing * rate), 3)
    offsets = np.arange(-half, half + 1.0)
    taps = without_mains(offsets * _bell(offsets, smoothing * rate), rate)
    return taps / float(np.abs(taps).sum())


def smoothing_taps(rate: float, smoothing: float) -> Taps:
    """A low-pass without the mains. On steps it gives the smoothed slope."""
    half = max(round(4 * smoothing * rate), 3)
    taps = without_mains(_bell(np.arange(-half, half + 1.0), smoothing * rate), rate)
    return taps / float(taps.sum())


def baseline_taps(reach: int, half: int) -> Taps:
    """The mean level outside a complex, up to `half` steps away, less the level just before it."""
    offsets = np.arange(-half, half + 1)
    response = (np.abs(offsets) > reach) / (2 * (half - reach)) - (offsets == -reach - 1)
    return np.cumsum(response[::-1])[::-1][1:]
