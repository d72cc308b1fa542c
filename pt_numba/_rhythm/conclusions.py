"""What follows for each beat from those round it. All are plain functions of the table."""

from functools import cached_property

import numpy as np

from .._data.beats import BeatData
from .._data.classes import LABELS, Labels
from .._data.options import PRESETS
from .._data.skipped import skipped
from .fibrillation.verdict import fibrillating
from .intervals import Flags, Floats


class Concluded(BeatData):
    """The data, and each conclusion from it once it has been asked for."""

    @cached_property
    def in_af(self) -> Flags:
        """Where a rhythm was given, that is final."""
        return np.where(self.within(), self.within("af"), fibrillating(self))

    @cached_property
    def without_sinus_node(self) -> Flags:
        """Which beats lie in atrial fibrillation or flutter."""
        return self.in_af | self.within("atrial_flutter")

    @cached_property
    def _in_context(self) -> Labels:
        """Fibrillating atria have no ectopic beats, unless the user has labelled one."""
        table = self.table
        if not self.labelled:
            return np.full(len(table), "N")
        ectopic = (table.labels == "S") & ~(table.given & table.edited)
        return np.where(ectopic & self.without_sinus_node, "N", table.labels)

    @cached_property
    def labels(self) -> Labels:
        """As they are shown. One that was given stays, even where it does not count."""
        table = self.table
        as_given = table.given | (table.labels == "")
        return (
            table.labels if as_given.all() else np.where(as_given, table.labels, self._in_context)
        )

    @cached_property
    def counted(self) -> Labels:
        """The labels as they are counted: none in unusable time, and all N if there are none."""
        return np.where(self.usable, self._in_context, "")

    @cached_property
    def confidence(self) -> Floats:
        """The probability of each label. Q says that none is probable, and the user is sure."""
        table, labels = self.table, self.labels
        probabilities = dict(zip(LABELS, table.probabilities.astype(float).T, strict=True))
        if table.measured.any():
            probabilities["N"] += probabilities["S"] * self.without_sinus_node
        known = [table.given & table.edited, labels == "Q", *(labels == x for x in "NSV")]
        return np.select(known, [1, 0, *(probabilities[x] for x in "NSV")], np.nan).clip(0, 1)

    def nn(self, pause_s: float | None = None) -> Floats:
        """The intervals that are one cycle of the sinus node; NaN for the others."""
        table, rr = self.table, self.rr
        normal = (self.counted == "N") & ~self.without_sinus_node
        kept = np.flatnonzero(
            normal[:-1] & normal[1:] & (rr < (pause_s or PRESETS[self.preset].pause_s))
        )
        # The review has looked into the long ones, and a blocked beat is no fault of the marks.
        kept = kept[~skipped(rr[kept]) | table.no_hidden_beat[kept + 1]]
        kept = kept[table.timing_reliable[kept] & table.timing_reliable[kept + 1]]
        intervals = np.full(len(rr), np.nan)
        intervals[kept] = (np.diff(self.times) if self.reviewed else rr)[kept]
        return intervals

    def columns(self, pause_s: float | None = None) -> dict[str, np.ndarray]:
        """Those of `Beats.to_frame`. An interval stands at the beat that ends it."""
        table, first = self.table, np.full(min(len(self.table), 1), np.nan)
        nn = self.nn(pause_s) if self.labelled else np.full(len(self.rr), np.nan)
        return {
            "sample": self.peaks,
            "time_s": self.times,
            "rr_s": np.r_[first, self.rr],
            "nn_s": np.r_[first, nn],
            "label": self.labels,
            "confidence": self.confidence,
            "family": table.families,
            "quality": self.quality if self.reviewed else table.quality,
            "edited": table.edited,
        }
