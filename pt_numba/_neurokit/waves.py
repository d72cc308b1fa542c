"""The waves of `delineate` under NeuroKit2's names, in samples and with one for each peak."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._beats import Beats, data_of
from .._data.source import ArraySource
from .._waves import delineate_source
from .columns import Floats

Waves = dict[str, Floats]

_NAMES = {  # in the order of NeuroKit2's default method
    "ECG_P_Peaks": "p_peak_s",
    "ECG_P_Onsets": "p_onset_s",
    "ECG_P_Offsets": "p_end_s",
    "ECG_Q_Peaks": "q_peak_s",
    "ECG_R_Onsets": "qrs_onset_s",
    "ECG_R_Offsets": "qrs_end_s",
    "ECG_S_Peaks": "s_peak_s",
    "ECG_T_Peaks": "t_peak_s",
    "ECG_T_Onsets": "t_onset_s",
    "ECG_T_Offsets": "t_end_s",
}
_OUTLYING = 3  # standard deviations, as in NeuroKit2's `check=True`


def of_peaks(
    source: ArraySource, beats: Beats, peaks: NDArray[Any], threads: int | None = None
) -> Waves:
    """The peaks may come in any order. One that is not among the beats has no waves."""
    table = delineate_source(source, data_of(beats), threads)
    waves = {key: _samples(table[name], beats) for key, name in _NAMES.items()}
    _name_from_peak(waves, _samples(table["qrs_peak_s"], beats), source.samples[:, 0], beats.peaks)
    rows = np.where(np.isin(peaks, beats.peaks), np.searchsorted(beats.peaks, peaks), -1)
    return {key: np.append(samples, np.nan)[rows] for key, samples in waves.items()}


def _samples(seconds: Floats, beats: Beats) -> Floats:
    samples = np.rint(seconds * beats.sampling_rate)
    return np.where((samples >= 0) & (samples < beats.length), samples, np.nan)


def _name_from_peak(waves: Waves, main: Floats, lead: NDArray[Any], peaks: NDArray[Any]) -> None:
    """Q and S flank the main wave. Where the peak is a small R beside it, it is itself Q or S."""
    before, after = waves["ECG_Q_Peaks"], waves["ECG_S_Peaks"]
    for side, other in ((before, after), (after, before)):
        rows = np.flatnonzero(np.abs(peaks - side) < np.abs(peaks - main))
        rows = rows[lead[side[rows].astype(int)] > lead[main[rows].astype(int)]]
        side[rows], other[rows] = np.nan, main[rows]


def without_outliers(waves: Waves, peaks: NDArray[Any]) -> Waves:
    """With NaN for each mark that lies unusually near to its peak, or far from it."""
    import pandas as pd

    distances = pd.DataFrame(waves).sub(peaks, axis=0)
    outlying = (distances - distances.mean()).abs() > _OUTLYING * distances.std()
    return {key: np.where(outlying[key], np.nan, samples) for key, samples in waves.items()}


def as_lists(waves: Waves) -> dict[str, list[Any]]:
    """Integers, which can index the signal, and NaN itself, which NeuroKit2 tests with `is`."""
    lists = {}
    for key, samples in waves.items():
        entries = np.nan_to_num(samples).astype(np.int64).astype(object)
        entries[np.isnan(samples)] = np.nan
        lists[key] = entries.tolist()
    return lists
