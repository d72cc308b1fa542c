"""The edits of single beats: label, add and delete."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .._data.beats import SAME_BEAT_S, BeatData
from .._data.carrying import same_beats, unmatched
from .._data.edits import Edit
from .._data.table import BeatTable, Indices

Complain = Callable[[Edit, str], None]

_ROUNDING_S = 1e-6  # of a time in the file


class EditedMarks(NamedTuple):
    """`added_by` has, for each row, the number of the edit that added it, or -1."""

    table: BeatTable
    added_by: Indices
    misfits: list[Edit]


class _Marks:
    """Every mark that ever exists, in order of time, and what the edits so far have made of it."""

    def __init__(self, beats: BeatData, added: Indices) -> None:
        new = np.unique(unmatched(added, beats.peaks, 0))
        places = np.searchsorted(beats.peaks, new)
        self.peaks = np.insert(beats.peaks, places, new)
        self.times = self.peaks / beats.sampling_rate
        self.present = np.insert(np.ones(len(beats.peaks), bool), places, False)
        self.labels = np.full(len(self.peaks), "")  # the user's
        self.added_by = np.full(len(self.peaks), -1)
        self._reach_s = SAME_BEAT_S * beats.samples_per_s / beats.sampling_rate

    def named(self, edit: Edit) -> list[int]:
        """The nearest beat within reach, or all of a stretch."""
        alone = math.isnan(edit.stop_s)
        margin = self._reach_s * alone + _ROUNDING_S
        ends = edit.start_s - margin, (edit.start_s if alone else edit.stop_s) + margin
        rows = [row for row in range(*self.times.searchsorted(ends)) if self.present[row]]
        if alone and rows:
            return [min(rows, key=lambda row: abs(self.times[row] - edit.start_s))]
        return rows

    def merge(self, edits: Sequence[Edit], complain: Complain) -> None:
        """Of two marks too close to be two beats, the one added later stays."""
        rows = np.flatnonzero(self.present)
        for at in np.flatnonzero(np.diff(self.times[rows]) < self._reach_s - _ROUNDING_S):
            lost, kept = sorted(rows[at : at + 2], key=lambda row: self.added_by[row])
            if self.added_by[kept] >= 0:
                self.present[lost] = False
                self.labels[kept] = self.labels[kept] or self.labels[lost]
                text = f"merged with the mark at {self.times[lost]:.3f} s, which is the same beat"
                complain(edits[self.added_by[kept]], text)


def edit_marks(beats: BeatData, edits: Sequence[Edit], complain: Complain) -> EditedMarks:
    """A beat that is added where another was counts as moved, and keeps what was measured."""
    samples = [round(e.start_s * beats.sampling_rate) if e.action == "add" else -1 for e in edits]
    added = np.array([sample for sample in samples if 0 <= sample < beats.length], np.int64)
    marks, misfits = _Marks(beats, added), []
    for number, edit in enumerate(edits):
        if edit.action == "add" and samples[number] >= beats.length:
            complain(edit, f"{edit.start_s:g} s lies after the end of the recording")
        elif edit.action == "add":
            row = marks.peaks.searchsorted(samples[number])
            marks.present[row], marks.added_by[row] = True, number
            marks.labels[row] = edit.value or marks.labels[row]
        elif edit.action in ("label", "delete"):
            if not (rows := marks.named(edit)):
                misfits.append(edit)
                complain(edit, f"there is no beat to {edit.action} at {edit.start_s:g} s")
            elif edit.action == "label":
                marks.labels[rows] = edit.value
            else:
                marks.present[rows] = False
    marks.merge(edits, complain)
    peaks, labels = marks.peaks[marks.present], marks.labels[marks.present]
    origins = same_beats(beats.peaks, peaks, SAME_BEAT_S * beats.samples_per_s)
    said = np.flatnonzero(labels != "")
    table = beats.table.at_peaks(peaks, origins).relabelled(said, labels[said])
    return EditedMarks(table, marks.added_by[marks.present], misfits)
