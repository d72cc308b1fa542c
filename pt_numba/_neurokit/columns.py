"""From a value for each beat to a value for each sample, by NeuroKit2's definitions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._beats import Beats

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

FEWEST_FOR_RATE = 4  # peaks, as in `nk.signal_rate`
_CACHED = 2**14  # samples whose temporary arrays stay in the cache


def frame(columns: Mapping[str, NDArray[Any]]) -> Any:
    """The arrays become the frame's own: joining them into blocks would double the memory."""
    import pandas as pd

    return pd.DataFrame(columns, copy=False)


def marks(samples: NDArray[Any], length: int) -> Indices:
    """1 at each sample that is not NaN, and 0 elsewhere."""
    column = np.zeros(length, np.int64)
    column[samples[~np.isnan(samples)].astype(np.int64)] = 1
    return column


def normal_intervals(beats: Beats) -> dict[str, Floats]:
    """In each beat's row, the NN interval that ends there and its time. NaN in all others.

    Columns go wherever rows go: into slices, epochs, joined frames and files. And NeuroKit2 prefers
    these two names to the peaks even in a process that never imported this package.
    """
    intervals, times = np.full(beats.length, np.nan), np.full(beats.length, np.nan)
    intervals[beats.peaks[1:]], times[beats.peaks] = 1000 * beats.nn, beats.times
    return {"RRI": intervals, "RRI_Time": times}


def heart_rate(peaks: Indices, intervals_s: Floats, length: int) -> Floats:
    """`nk.signal_rate`: a monotone cubic through the intervals, level beyond the outer peaks."""
    from scipy.interpolate import PchipInterpolator

    if len(peaks) < FEWEST_FOR_RATE:
        return np.full(length, np.nan)
    period = PchipInterpolator(peaks, np.r_[intervals_s.mean(), intervals_s])
    column = np.empty(length)
    for start in range(0, length, _CACHED):
        samples = np.arange(start, min(start + _CACHED, length), dtype=float)
        np.divide(60, period(samples.clip(peaks[0], peaks[-1])), out=column[start:][:_CACHED])
    return column


def quality(beats: Beats) -> Floats:
    """Each beat's quality holds until the next beat, as NeuroKit2's does. Unusable signal has 0."""
    if beats.quality is None or not len(beats.peaks):
        return np.zeros(beats.length)
    column = np.repeat(
        np.nan_to_num(beats.quality), np.diff(np.r_[0, beats.peaks[1:], beats.length])
    )
    for start, stop in beats.unusable:
        column[start:stop] = 0
    return column


def phases(peaks: Indices, waves: Mapping[str, Floats], length: int) -> dict[str, Floats]:
    """`nk.ecg_phase`. Systole lasts from P to R in the atria, and from R to the end of T below."""
    columns: dict[str, Floats] = {}
    for chamber, systoles, diastoles in (
        ("Atrial", waves["ECG_P_Peaks"], peaks),
        ("Ventricular", peaks, waves["ECG_T_Offsets"]),
    ):
        phase, completion = _phase(systoles, diastoles, length)
        columns |= {f"ECG_Phase_{chamber}": phase, f"ECG_Phase_Completion_{chamber}": completion}
    return columns


def _phase(systoles: NDArray[Any], diastoles: NDArray[Any], length: int) -> tuple[Floats, Floats]:
    """1 or 0 from the first onset to the last, and a ramp from 0 to 1 over each run of either."""
    onsets = np.union1d(systoles, diastoles)
    onsets = onsets[~np.isnan(onsets)].astype(np.int64)
    if not len(onsets):
        return np.full(length, np.nan), np.full(length, np.nan)
    states = np.isin(onsets, systoles).astype(float)
    changes = np.diff(states, prepend=-1) != 0
    edges = np.r_[0, onsets[changes], onsets[-1] + 1, length]
    runs = np.diff(edges)
    completion = np.arange(length, dtype=float)
    completion -= np.repeat(edges[:-1].astype(float), runs)
    completion /= np.repeat(np.r_[np.inf, np.maximum(runs[1:-1] - 1, 1), np.inf], runs)
    return np.repeat(np.r_[np.nan, states[changes], np.nan], runs), completion
