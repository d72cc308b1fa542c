"""A lead made fit for recipes that know nothing of gaps, offsets or units."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._data.samples import Converter, Samples
from .._data.spans import Spans, overlaps
from .._detect.filtered import find_gaps
from .._detect.settings import Settings
from ._checks import Signal

Peaks = NDArray[np.int64]

SHORTEST_S = 2.0  # holds a beat at 30 bpm. In less, a recipe would take any wave for one


class Lead(NamedTuple):
    """Finite samples with a mean of 0 and a largest magnitude of 1, and where they are real."""

    signal: Signal
    usable: NDArray[np.bool_]
    gaps: Spans
    settings: Settings

    @property
    def rate(self) -> float:
        return self.settings.sampling_rate

    def clear_of_gaps(self, peaks: Peaks) -> Peaks:
        """Drop marks in a gap, or beside one that is long enough to have cut a complex in two."""
        times = self.settings.times
        long = self.gaps[self.gaps[:, 1] - self.gaps[:, 0] > times.bridge * self.rate]
        guard = round(times.guard * self.rate)
        return peaks[self.usable[peaks] & ~overlaps(long, peaks - guard, peaks + guard + 1)]


def prepare(samples: Samples, settings: Settings) -> Lead | None:
    """Draw straight lines across the gaps. None if too little lies between them."""
    gaps = find_gaps(samples, settings)
    usable = np.ones(len(samples), np.bool_)
    for start, stop in gaps:
        usable[start:stop] = False
    known = np.flatnonzero(usable)
    if len(known) < SHORTEST_S * settings.sampling_rate:
        return None
    values = Converter(samples).native(samples)[known].astype(np.float64)
    if values.min() == values.max():
        return None
    values /= np.abs(values).max()  # first, so that the mean of a huge unit cannot overflow
    values -= values.mean()
    signal = np.interp(np.arange(len(samples)), known, values / np.abs(values).max())
    return Lead(signal, usable, gaps, settings)
