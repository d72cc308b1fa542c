"""Collects the beats of several leads until they can be combined."""

from collections.abc import Sequence

import numpy as np

from .._kernels import fusion
from .._kernels.jit import Array
from .lead import Lead
from .plan import Grid
from .spans import SpanLog, overlaps

_THE_END = 2**62


class Fusion:
    """Turns each block's beats, lead by lead, into the recording's peaks."""

    def __init__(self, grid: Grid, leads: Sequence[Lead]) -> None:
        self._plans, self._leads = grid.plans, leads
        # A lead may miss a beat this near its unusable span, so its silence says nothing.
        self._edge = grid.samples(int(grid.plan["same_beat"]))
        self._pause, self._last = grid.samples(int(grid.plan["pause"])), np.empty(0, np.int64)
        self.long_intervals = SpanLog()  # less the beats at their ends
        self._waiting = [np.empty(0, fusion.MARK)]
        self._state = np.zeros(1, fusion.STATE)
        self._trust = np.zeros(len(leads), fusion.LEAD)

    def add(self, lead: int, beats: Array) -> None:
        """Take a copy of one lead's new beats."""
        marks = np.zeros(len(beats), fusion.MARK)
        marks["lead"] = lead
        for field in ("time", "evidence", "correlation"):
            marks[field] = beats[field]
        self._waiting.append(marks)

    def _blind_leads(self, times: Array) -> Array:
        blind = np.zeros(len(times), np.int64)
        for index, lead in enumerate(self._leads):
            spans = lead.unusable.since(int(times[0]) - self._edge)
            if len(spans):
                near = overlaps(spans, times - self._edge, times + 2 * self._edge)
                blind |= near.astype(np.int64) << index
        return blind

    def peaks(self, final: bool) -> Array:
        """The peaks that no lead can change any more."""
        marks = np.concatenate(self._waiting, dtype=fusion.MARK)
        order = np.argsort(marks["time"] * len(self._leads) + marks["lead"], kind="stable")
        marks = marks.take(order)
        peaks = np.empty(len(marks), np.int64)
        used = count = 0
        if len(marks):
            marks["blind"] = self._blind_leads(marks["time"])
            horizon = _THE_END if final else min(lead.horizon for lead in self._leads)
            used, count = fusion.fuse(marks, horizon, self._plans, self._state, self._trust, peaks)
        self._waiting = [marks[used:]]
        self._note_long_intervals(peaks[:count])
        return peaks[:count].copy()

    def _note_long_intervals(self, peaks: Array) -> None:
        peaks = np.concatenate([self._last, peaks])
        self._last, long = peaks[-1:], np.flatnonzero(np.diff(peaks) >= self._pause)
        if len(long):
            inside = np.column_stack([peaks[long] + self._edge, peaks[long + 1] - self._edge])
            self.long_intervals.add(inside)
