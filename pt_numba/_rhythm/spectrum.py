"""The power of the NN intervals in the VLF, LF and HF bands, segment by segment."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._data.arrays import Array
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


class Spectra:
    """Interval `i` ends at `times[i]`, and is NaN unless it is NN."""

    def __init__(self, times: Floats, nn_ms: Floats, bands: Bands) -> None:
        self._times, self._bands, self._known = times, bands, _filled(times, nn_ms)
        self._present = np.isfinite(nn_ms)
        # The windows are also segments of the whole, and the hours' of the day and the night.
        self._done: dict[tuple[float, float], Floats] = {}

    def powers(self, segments_s: Floats, means_ms: Floats) -> Floats:
        """Bands x segments, in ms². `means_ms` are their mean NN intervals."""
        keys = list(map(tuple, segments_s.round(6).tolist()))
        new = np.flatnonzero([key not in self._done for key in keys])
        waves = _POINTS_TO_A_WAVE * self._bands.hf * np.diff(segments_s[new])[:, 0]
        counts = 2 ** np.ceil(np.log2(waves)).astype(int)
        for count in np.unique(counts).tolist():
            own, step = new[counts == count], max(_POINTS_AT_ONCE // count, 1)
            for part in np.split(own, range(step, len(own), step)):
                powers = self._of_one_size(segments_s[part], means_ms[part], count)
                self._done.update(zip([keys[at] for at in part], powers.T, strict=True))
        return np.array([self._done[key] for key in keys]).T

    def _of_one_size(self, segments_s: Floats, means_ms: Floats, count: int) -> Floats:
        from .._kernels.tachogram import resample  # only now, to keep the import quick

        series, seen = np.empty((2, len(segments_s), count), np.float32)
        resample(*self._known, self._times, self._present, segments_s, series, seen)
        return _powers(series, seen, np.diff(segments_s), means_ms[:, None], self._bands)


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


def _powers(
    series: Array, seen: Array, lengths_s: Floats, means_ms: Floats, bands: Bands
) -> Floats:
    """A straight line bridges a long hole, so that no step leaks into the faster bands. It holds
    no waves, so each band's power is then taken only over the time that was `seen`."""
    count = series.shape[1]
    place = (np.arange(count) + 0.5) / count - 0.5
    taper = (np.sin(np.pi / 2 * np.minimum((0.5 - np.abs(place)) / _TAPERED, 1)) ** 2).astype(
        np.float32
    )
    edges: list[Array] = [np.ones(1), *(np.rint(top * lengths_s) for top in bands[1:])]
    waves = np.arange(int(np.max(edges[-1])), dtype=np.float32)
    waves_a_beat = waves * (means_ms / 1000 / lengths_s).astype(np.float32)
    # Straight lines between the beats damp the fast waves by a known share, and add false ones
    # that are faster than half the heart rate.
    gain = (waves_a_beat <= 0.5) / np.sinc(np.minimum(waves_a_beat, 0.5)) ** 2
    spectrum, powers = np.fft.rfft(series * taper)[:, : len(waves)] * gain, []
    own = np.zeros((len(series), count // 2 + 1), np.complex64)
    for low, high in pairwise(edges):
        own[:, : len(waves)] = spectrum * ((waves >= low) & (waves < high))
        band = np.fft.irfft(own)
        powers.append(np.einsum("wt,wt,wt->w", band, band, seen))
    return np.array(powers / np.einsum("wt,t->w", seen, taper**2), float)
