"""From a beat's slopes to its marks, in frames. A mark that cannot be made is NaN."""

from functools import cache
from pathlib import Path

import numpy as np

from .._data.arrays import Array
from .._kernels.grid import LANES
from .._kernels.wave_shapes import REACH, complex_peaks
from .._kernels.waves import ROOM, find_marks
from .frames import normalised

WEIGHTS_FILE = "waves.npz"
# The network gives the first eight.
MARKS = (
    *("p_onset", "p_peak", "p_end", "qrs_onset", "qrs_end", "t_onset", "t_peak", "t_end"),
    *("q_peak", "qrs_peak", "s_peak"),
)
P_ONSET, P_PEAK, P_END, QRS_ONSET, QRS_END, T_ONSET, T_PEAK, T_END = range(LANES)
P_WAVE, T_WAVE = [P_ONSET, P_PEAK, P_END], [T_ONSET, T_PEAK, T_END]
QRS = [QRS_ONSET, QRS_END, *range(LANES, len(MARKS))]
_PEAKS = [P_PEAK, T_PEAK, *QRS[2:]]
# A mark, and those that it must lie between. Waves that touch may overlap by a millisecond.
_ORDER = [
    *((mark, mark, QRS_ONSET) for mark in P_WAVE),
    *((mark, QRS_END, mark) for mark in T_WAVE),
    *((mark, QRS_ONSET, QRS_END) for mark in QRS[2:]),
]
# Odds that are spread over more frames than this, on average over a wave's marks, place nothing.
_WIDEST = ((P_WAVE, 10.0), (QRS, 7.0), (T_WAVE, 14.0))


@cache
def _weights() -> tuple[Array, Array]:
    with np.load(Path(__file__).with_name(WEIGHTS_FILE)) as stored:
        return stored["weights"], stored["biases"]


def drop(marks: Array, wave: list[int], beats: Array) -> None:
    """Without its complex a beat has no other wave either."""
    marks[slice(None) if wave is QRS else wave] += np.where(beats, np.nan, 0)


def mark_lead(slopes: Array) -> tuple[Array, Array]:
    """Marks x beats, and how much each counts beside another lead's."""
    (slopes, features), found = normalised(slopes), np.empty((len(slopes), 3 * LANES), np.float32)
    find_marks(features, *_weights(), np.zeros(ROOM, np.int16), found)
    places, widths, tops = found.T.reshape(3, LANES, -1).copy()
    marks = np.empty((len(MARKS), len(slopes)))
    marks[:LANES] = places
    complex_peaks(
        slopes, places[QRS_ONSET], places[QRS_END], np.empty(2 * REACH + 1), marks[LANES:]
    )
    weights, log_odds = np.ones_like(marks), tops + np.log(widths)
    for wave, widest in _WIDEST:
        own = [mark for mark in wave if mark < LANES]
        width = widths[own].mean(axis=0)
        seen = (log_odds[own].mean(axis=0) > 0) & (width < widest)
        marks[wave] += np.where(seen & (places[own[0]] < places[own[-1]]), 0, np.nan)
        weights[wave] = width**-4
    marks[:, np.isnan(marks[QRS_ONSET]) | ~slopes.any(axis=1)] = np.nan
    return marks, weights


def combined(leads: list[tuple[Array, Array]]) -> Array:
    """Onsets and ends are the leads' mean, in which a sharp mark counts for most. A peak is the
    first lead's that shows the wave, because a mean of two peaks lies on neither."""
    marks, weights = map(np.array, zip(*leads, strict=True))
    shown, result = ~np.isnan(marks), marks[0]
    if len(leads) > 1:
        weights *= shown
        with np.errstate(invalid="ignore"):
            result = (np.nan_to_num(marks) * weights).sum(axis=0) / weights.sum(axis=0)
        for wave in (P_WAVE, QRS, T_WAVE):
            peaks, first = np.intersect1d(wave, _PEAKS), shown[:, wave[0]].argmax(axis=0)
            result[peaks] = marks[first, peaks[:, None], np.arange(len(first))]
        # Of many leads, one or two will always see something.
        result[P_WAVE] += np.where(
            3 * shown[:, P_END].sum(0) >= shown[:, QRS_END].sum(0), 0, np.nan
        )
    for onset, peak, end in (P_WAVE, T_WAVE):  # of a wave with two lobes, it may have the other's
        result[peak, (result[peak] <= result[onset]) | (result[peak] >= result[end])] = np.nan
    for mark, low, high in _ORDER:
        result[mark] = np.where(result[mark] > result[high], result[high], result[mark])
        result[mark] = np.where(result[mark] < result[low], result[low], result[mark])
    return np.asarray(result)
