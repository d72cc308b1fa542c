"""Heart rate variability in the time domain, and whether it means anything."""

import math
from typing import NamedTuple

import numpy as np

from .._data.beats import BeatData
from .._data.options import PRESETS
from .._wording import counted, percent
from .intervals import Floats

_FEWEST = 50  # NN intervals: about a minute, the shortest time that HRV is taken over
_LEAST_SHARE = 0.8  # of all intervals, as HRV studies commonly demand
# In atrial fibrillation, half of the intervals differ from the last by more than this share. Only a
# slow heart varies as much with breathing, so the limit grows beyond a resting interval.
_ERRATIC, _RESTING_S = 0.08, 0.8
_WINDOW = 32
_ERRATIC_SHARE = 0.1  # of the windows: already enough to double RMSSD


class Variability(NamedTuple):
    """NaN where there are too few intervals to work a figure out."""

    nn_fraction: float
    sdnn_ms: float
    rmssd_ms: float
    pnn50_percent: float
    hrv_caution: str | None


def variability_of(beats: BeatData) -> Variability:
    """That of labelled beats."""
    return variability(beats.nn, PRESETS[beats.preset].scale)


def variability(nn: Floats, scale: float) -> Variability:
    """As NeuroKit2's `hrv_time`. `scale` is the length of the preset's waves beside a human's."""
    nn_ms = 1000 * nn
    normal, changes = nn_ms[np.isfinite(nn_ms)], np.diff(nn_ms)
    changes = changes[np.isfinite(changes)]
    share = len(normal) / len(nn) if len(nn) else math.nan
    return Variability(
        share,
        float(normal.std(ddof=1)) if len(normal) > 1 else math.nan,
        float(np.sqrt(np.mean(changes**2))) if len(changes) else math.nan,
        100 * int((np.abs(changes) > 50).sum()) / (len(changes) + 1) if len(changes) else math.nan,
        "; ".join(_cautions(len(normal), share, _erratic_share(nn / scale))) or None,
    )


def _cautions(count: int, share: float, erratic: float) -> list[str]:
    cautions = []
    if count < _FEWEST:
        cautions.append(f"{counted(count, 'NN interval')}: too few for HRV")
    elif share < _LEAST_SHARE:
        cautions.append(f"only {percent(share)} of the intervals are NN: too few to trust HRV")
    if erratic >= _ERRATIC_SHARE:
        cautions.append(
            f"the rhythm is irregular for {percent(erratic)} of the beats, as in atrial "
            "fibrillation, where HRV means nothing, or in marked sinus arrhythmia: look at the ECG"
        )
    return cautions


def _erratic_share(nn: Floats) -> float:
    pairs = np.column_stack([nn[:-1], nn[1:]])
    pairs = pairs[np.isfinite(pairs).all(axis=1)]
    windows = pairs[: len(pairs) // _WINDOW * _WINDOW].reshape(-1, _WINDOW, 2)
    if len(windows) == 0:
        return 0.0
    mean, change = windows.mean(axis=(1, 2)), np.median(np.ptp(windows, axis=2), axis=1)
    return float(np.mean(change > _ERRATIC * mean * np.maximum(mean / _RESTING_S, 1) ** 2))
