"""Collects the beats of several leads until they can be combined."""

from collections.abc import Sequence

import numpy as np

from .._data.arrays import Array
from .._data.spans import SpanLog
from .._kernels import fusion
from .plan import Grid

_THE_END = 2**62
_NO_PEAKS = np.empty(0, np.int64)


class Fusion:
    """Turns each block's beats, lead by lead, into the recording's peaks."""

    def __init__(self, grid: Grid, unusable: Sequence[SpanLog]) -> None:
        self._plans, self._unusable = grid.plans, unusable
        self._edge = grid.samples(int(grid.plan["same_beat"]))
        self._pause, self._last = grid.samples(int(grid.plan["pause"])), _NO_PEAKS
        self.outlook = grid.samples(int(grid.plan["outlook"]))  # by which peaks trail the leads
        # Each less the beats at its ends, and with the leads that had a mark in it.
        self.long_intervals = [np.empty((0, 3), np.int64)]
        self._marks, self._waiting = np.empty(0, fusion.MARK), 0
        self._horizon = _THE_END
        self._state = np.zeros(1, fusion.STATE)
        self._trust = np.zeros(len(unusable), fusion.LEAD)

    @property
    def overruled(self) -> Array:
        """For each lead, the peaks that were taken against it although it was beyond doubt."""
        return self._trust["overruled"]

    def add(self, lead: int, beats: Array, horizon: int, final: bool) -> Array:
        """Take a lead's new beats. The last lead's bring the peaks that have become final."""
        total = self._waiting + len(beats)
        if total > len(self._marks):
            self._marks = np.concatenate([self._marks, np.empty(total, fusion.MARK)])
        fusion.merge(self._marks[:total], beats, lead)
        self._waiting, self._horizon = total, min(self._horizon, _THE_END if final else horizon)
        if lead < len(self._unusable) - 1:
            return _NO_PEAKS
        peaks, self._horizon = self._decide(self._marks[:total]), _THE_END
        return peaks

    def _decide(self, marks: Array) -> Array:
        if len(marks) == 0:
            return _NO_PEAKS
        for lead, log in enumerate(self._unusable):
            spans = log.since(int(marks[0]["time"]) - self._edge)
            fusion.note_blindness(marks, spans, lead, self._edge)
        peaks = np.empty((2, len(marks)), np.int64)
        self._waiting, count = fusion.fuse(
            marks, self._horizon, self._plans, self._state, self._trust, peaks
        )
        self._note_long_intervals(*peaks[:, :count])
        return peaks[0, :count].copy()

    def _note_long_intervals(self, peaks: Array, dissent: Array) -> None:
        peaks, dissent = np.concatenate([self._last, peaks]), dissent[1 - len(self._last) :]
        self._last, long = peaks[-1:], np.flatnonzero(np.diff(peaks) >= self._pause)
        if len(long):
            inside = peaks[long] + self._edge, peaks[long + 1] - self._edge
            self.long_intervals.append(np.column_stack([*inside, dissent[long]]))
