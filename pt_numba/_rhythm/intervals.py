"""The RR intervals that count, and the rate over a few of them in a row.

Lengths stay whole numbers of samples until the last division, so that a rate exactly on a limit
is not pushed over it by rounding.
"""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._data.beats import BeatData
from .._data.spans import Spans

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

# Intervals to a short-term rate. Even, so that bigeminy gives a steady rate, and enough that one
# premature beat does not become the recording's highest rate.
WINDOW = 8
_EVEN = 0.8  # the shortest interval of a window over its mean: a false beat leaves about half


def runs(flags: Flags) -> Spans:
    """The half-open index spans in which the flags are set."""
    padded = np.zeros(len(flags) + 2, bool)
    padded[1:-1] = flags
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)


class Intervals:
    """Interval `i` runs from peak `i` to the next, and is valid if nothing in it is unusable."""

    def __init__(self, beats: BeatData) -> None:
        self.peaks, self.usable = beats.peaks, beats.usable
        self.rate = beats.sampling_rate
        self.samples = np.diff(self.peaks)
        self.valid = ~np.isnan(beats.rr)
        # A short strip may hold no full window.
        self.width = min(WINDOW, int(np.diff(runs(self.valid)).max(initial=1)))
        counts = self.running_totals[0]
        self.window_first = np.flatnonzero(
            counts[self.width :] - counts[: -self.width] == self.width
        )
        starts, stops = self.peaks[self.window_first], self.peaks[self.window_first + self.width]
        self.window_bpm = self.bpm(self.width, stops - starts)
        self._labels = beats.table.labels

    @property
    def window_middle(self) -> Floats:
        return (self.peaks[self.window_first] + self.peaks[self.window_first + self.width]) / 2

    @cached_property
    def sure_bpm(self) -> Floats:
        """As `window_bpm`, but 0 where a beat that cannot be told breaks the rhythm.

        It may be false, and the highest of a day's windows would always be one with false beats.
        """
        counts = np.concatenate([[0], np.cumsum(self._labels == "Q")])
        first = self.window_first
        doubted = np.flatnonzero(counts[first + self.width + 1] > counts[first])
        lengths = self.samples[first[doubted, None] + np.arange(self.width)]
        bpm = self.window_bpm.copy()
        bpm[doubted[lengths.min(axis=1) < _EVEN * lengths.mean(axis=1)]] = 0
        return bpm if bpm.any() else self.window_bpm

    @cached_property
    def running_totals(self) -> NDArray[np.int64]:
        """The number and the samples of the valid intervals before each beat."""
        totals = np.zeros((2, len(self.valid) + 1), np.int64)
        totals[0, 1:], totals[1, 1:] = self.valid, self.samples * self.valid
        return totals.cumsum(axis=1, out=totals)

    def totals(self, first: Spans, last: Spans) -> NDArray[np.int64]:
        """The number and the samples of the valid intervals from each first beat to its last."""
        totals = self.running_totals
        return totals.take(last, axis=1, mode="clip") - totals.take(first, axis=1, mode="clip")

    def bpm(self, count: Any, samples: Any) -> Floats:
        """The rate of `count` intervals that last `samples` together; NaN for none."""
        return np.asarray(60 * self.rate * count / np.where(samples > 0, samples, np.nan))

    @property
    def mean_bpm(self) -> float:
        """The rate of all valid intervals together."""
        return float(self.bpm(self.valid.sum(), self.samples[self.valid].sum()))
