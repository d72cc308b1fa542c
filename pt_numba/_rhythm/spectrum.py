"""The power of the NN intervals in the VLF, LF and HF bands, window by window."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .intervals import Floats


class Bands(NamedTuple):
    """A window's length, and the upper edges in hertz. VLF begins at one wave in a window."""

    window_s: float
    vlf: float
    lf: float
    hf: float


# The adult's bands are the Task Force's, and the dog's, rabbit's and mouse's are PhysioZoo's.
BANDS = {
    "human": Bands(300, 0.04, 0.15, 0.4),
    "neonate": Bands(180, 0.04, 0.2, 1.5),
    "dog": Bands(300, 0.067, 0.235, 0.877),
    "rabbit": Bands(120, 0.088, 0.341, 1.155),
    "rat": Bands(60, 0.2, 0.75, 3.0),
    "mouse": Bands(60, 0.152, 1.24, 5.0),
}
_POINTS_TO_A_WAVE = 5  # of the fastest
_TAPERED = 0.125  # of a window, at each end
_POINTS_AT_ONCE = 2**15
_REACH, _JITTER_MS = 5, 3.0  # the intervals to each side that a guess is made from, and their error
_FEWEST_EXAMPLES, _EXAMPLES = 50, 4000


def band_powers(
    times: Floats, nn_ms: Floats, starts_s: Floats, means_ms: Floats, bands: Bands
) -> Floats:
    """Bands x windows, in ms². Interval `i` ends at `times[i]`, and is NaN unless it is NN."""
    count = 2 ** math.ceil(math.log2(_POINTS_TO_A_WAVE * bands.hf * bands.window_s))
    offsets = (np.arange(count) + 0.5) / count * bands.window_s
    known_times, known = _filled(times, nn_ms)
    # A moment is seen if it lies in an NN interval. An unusable span is in one that is not.
    present = np.r_[0.0, np.isfinite(nn_ms[1:]), 0].astype(np.float32)
    powers, step = np.empty((3, len(starts_s))), max(_POINTS_AT_ONCE // count, 1)
    for first in range(0, len(starts_s), step):
        part = slice(first, first + step)
        grid = starts_s[part, None] + offsets
        near = slice(*np.searchsorted(times, [grid[0, 0], grid[-1, -1]]))
        # Counting the beats up to each point is quicker than searching for every point.
        seen = present[near.start + _counts_before(times[near], grid)]
        powers[:, part] = _powers(np.interp(grid, known_times, known), seen, means_ms[part], bands)
    return powers


def _counts_before(times: Floats, grid: Floats) -> NDArray[np.intp]:
    places = np.searchsorted(grid.ravel(), times, side="right")
    return np.bincount(places, minlength=grid.size + 1)[:-1].cumsum().reshape(grid.shape)


def _filled(times: Floats, nn_ms: Floats) -> tuple[Floats, Floats]:
    """The times and lengths of the NN intervals, and of a guess for each that a short hole hides.

    A straight line past an ectopic beat would turn some of the breathing into LF power. So the
    guess is the sum of its neighbours that fits best where this recording has no holes.
    """
    normal = np.isfinite(nn_ms)
    rows = sliding_window_view(np.pad(nn_ms, _REACH, constant_values=np.nan), 2 * _REACH + 1)
    whole = rows[:: len(rows) // _EXAMPLES + 1]
    whole = whole[np.isfinite(whole).all(axis=1)]
    holes, filled = np.flatnonzero(~normal), nn_ms.copy()
    before = np.cumsum(np.pad(normal, (_REACH + 1, _REACH)), dtype=np.int32)
    holes = holes[before[holes + 2 * _REACH + 1] - before[holes] > _REACH]
    if len(whole) >= _FEWEST_EXAMPLES and len(holes):
        moments, bits = (
            np.einsum("ij,ik->jk", whole, whole) / len(whole),
            2 ** np.arange(rows.shape[1]),
        )
        patterns, pattern_of = np.unique(np.isfinite(rows[holes]) @ bits, return_inverse=True)
        there = (patterns[:, None] & bits > 0)[..., None]
        systems = moments * there * there.swapaxes(1, 2) + _JITTER_MS**2 * np.eye(len(bits))
        weights = np.linalg.solve(systems, moments[:, [_REACH]] * there)[pattern_of, :, 0]
        filled[holes] = (np.nan_to_num(rows[holes]) * weights).sum(axis=1)
    # The beat that ends a hole is ectopic, so it is placed between its neighbours.
    known, times = np.isfinite(filled), times.copy()
    edges = np.flatnonzero(normal & ~(np.roll(normal, 1) & np.roll(normal, -1)))
    if len(edges):
        times[holes] = np.interp(holes, edges, times[edges])
    return times[known], filled[known]


def _powers(series: Floats, seen: Floats, means_ms: Floats, bands: Bands) -> Floats:
    """A straight line bridges a long hole, so that no step leaks into the faster bands. It holds
    no waves, so each band's power is then taken only over the time that was `seen`."""
    count = series.shape[1]
    place = (np.arange(count) + 0.5) / count - 0.5
    taper = np.sin(np.pi / 2 * np.minimum((0.5 - np.abs(place)) / _TAPERED, 1)) ** 2
    series = series - series.mean(axis=1, keepdims=True)
    series -= place * (series * place).sum(axis=1, keepdims=True) / (place**2).sum()
    spectrum = np.fft.rfft(series * taper)
    edges = [1, *(round(top * bands.window_s) for top in bands[1:])]
    waves_a_beat = np.arange(edges[-1]) / bands.window_s * means_ms[:, None] / 1000
    # Straight lines between the beats damp the fast waves by a known share, and add false ones
    # that are faster than half the heart rate.
    gain = (waves_a_beat <= 0.5) / np.sinc(np.minimum(waves_a_beat, 0.5)) ** 2
    spectrum, powers = spectrum[:, : edges[-1]] * gain, []
    for low, high in pairwise(edges):
        own = np.zeros((len(series), count // 2 + 1), np.complex64)
        own[:, low:high] = spectrum[:, low:high]
        band = np.fft.irfft(own)
        powers.append(np.einsum("wt,wt,wt->w", band, band, seen))
    return np.array(powers / np.einsum("wt,t->w", seen, taper**2))
