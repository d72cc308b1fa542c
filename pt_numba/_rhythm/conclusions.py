"""What follows for each beat from those round it. All are plain functions of the table."""

from functools import cached_property

import numpy as np

from .._data.beats import BeatData
from .._data.classes import LABELS, Labels
from .._data.options import PRESETS
from .._data.skipped import skipped
from .._data.spans import Spans, in_runs, overlaps
from .block import dissociated, find_block
from .fibrillation.verdict import fibrillating
from .intervals import WINDOW, Flags, Floats, runs
from .limits import DEFAULTS
from .supraventricular import in_tachycardia

_RULE_IS_RIGHT = 0.9  # about the positive predictivity of SVT


def _beside(found: Spans, beats: Flags) -> Flags:
    """Which runs have one of these beats in them or nearby."""
    return overlaps(runs(beats), found[:, 0] - WINDOW, found[:, 1] + WINDOW)


class Concluded(BeatData):
    """The data, and each conclusion from it once it has been asked for."""

    @cached_property
    def in_block(self) -> Flags:
        """Which beats lie in AV block. Here and below, a rhythm that was given is final."""
        found = in_runs(find_block(self) + np.array([0, 1]), len(self.peaks))
        return np.where(self.within(), self.within("av_block"), found)

    @cached_property
    def in_af(self) -> Flags:
        """Dropped beats make a rhythm irregular too, but P waves that come on time rule out AF."""
        found, episodes = fibrillating(self), runs(self.in_block)
        found &= ~in_runs(episodes[np.diff(episodes)[:, 0] > WINDOW], len(found))
        return np.where(self.within(), self.within("af"), found)

    @cached_property
    def without_sinus_node(self) -> Flags:
        """Which beats lie in atrial fibrillation or flutter."""
        return self.in_af | self.within("atrial_flutter")

    @cached_property
    def without_pr(self) -> Flags:
        """Which beats no P wave causes."""
        return self.without_sinus_node | dissociated(self, self.in_block)

    @cached_property
    def _own_labels(self) -> Labels:
        labels = self.table.labels
        return np.where(labels == "F", "Q", labels) if self.table.given.any() else labels

    @cached_property
    def _in_context(self) -> Labels:
        """Fibrillating atria have no ectopic beats, and in AV block a beat only seems early, unless
        the user has labelled one. In SVT every beat is ectopic."""
        table, labels = self.table, self._own_labels.copy()
        if not self.labelled:
            return np.full(len(table), "N")
        explained, ectopic = self.without_sinus_node | self.in_block, labels == "S"
        explained |= self._beside_block(ectopic & ~table.given)
        conducted = (ectopic | (labels == "N")) & ~explained & ~self.within()
        labels[ectopic & explained & ~(table.given & table.edited)] = "N"
        if self.reviewed:
            # What runs into AF, or out of it, is a part of it that happens to be regular.
            fast = runs(in_tachycardia(self, conducted))
            fast = fast[~_beside(fast, self.in_af)]
            labels[in_runs(fast, len(labels)) & ~table.given] = "S"
        labels[self.fusion] = "Q"
        return labels

    def _beside_block(self, ectopic: Flags) -> Flags:
        """Beside the slow beats of a block, sinus beats pass for early ones or for a long run."""
        episodes = runs(self.in_block)
        episodes = episodes[np.diff(episodes)[:, 0] > WINDOW] + np.array([-WINDOW, WINDOW]) // 2
        found = runs(ectopic) if len(episodes) else episodes
        found = found[np.diff(found)[:, 0] >= 2 * WINDOW]
        beside = np.concatenate([episodes, found[_beside(found, self.in_block)]])
        return in_runs(beside, len(ectopic))

    @cached_property
    def labels(self) -> Labels:
        """As they are shown. One that was given stays, even where it does not count."""
        own = self._own_labels
        as_given = self.table.given | (own == "")
        return own if as_given.all() else np.where(as_given, own, self._in_context)

    @cached_property
    def fusion(self) -> Flags:
        """The fusion beats, whose label is Q. The review has no class for them. Between two V beats
        it calls one Q, or N although it keeps the pace of the run."""
        labels, ectopic = self.table.labels, np.pad(self.table.labels == "V", 2)
        at = np.flatnonzero(ectopic[1:-3] & ectopic[3:-1] & ~ectopic[2:-2])
        at = at[ectopic[at] | ectopic[at + 4]]  # a doubtful beat does not make a run of two V beats
        limit_s = 60 / DEFAULTS[self.preset].tachycardia_bpm
        in_pace = self.rr[at - 1] + self.rr[at] < 1.5 * limit_s
        in_pace &= ~self.in_af[at]  # where conducted beats come as fast
        fusion = labels == "F"
        fusion[at[((labels[at] == "Q") | in_pace) & ~self.table.given[at]]] = True
        return np.asarray(fusion)

    @cached_property
    def in_ventricular_run(self) -> Flags:
        """The beats that count towards couplets and runs: V, and as in EC57 fusion beats."""
        return np.asarray((self.counted == "V") | (self.fusion & self.usable))

    @cached_property
    def counted(self) -> Labels:
        """The labels as they are counted: none in unusable time, and all N if there are none."""
        return np.where(self.usable, self._in_context, "")

    @cached_property
    def confidence(self) -> Floats:
        """The probability of each label. Q says that none is probable, and the user is sure."""
        table, labels = self.table, self.labels
        probabilities = dict(zip(LABELS, table.probabilities.T, strict=True))
        confidence = np.where(labels == "Q", 0.0, np.nan)
        # In AF no beat is S. Elsewhere a rule may have chosen between N and S.
        ruled = np.float32(_RULE_IS_RIGHT) * (self.in_block | (labels != self._own_labels))
        shares = np.maximum(self.without_sinus_node, ruled)
        for x, other in ("NS", "SN"):
            np.copyto(
                confidence, probabilities[x] + shares * probabilities[other], where=labels == x
            )
        np.copyto(confidence, probabilities["V"], where=labels == "V")
        confidence[table.given & table.edited] = 1
        return np.minimum(confidence, 1, out=confidence)

    def nn(self, pause_s: float | None = None, outside_af: bool = True) -> Floats:
        """The intervals that are one cycle of the sinus node; NaN for the others."""
        table, rr = self.table, self.rr
        normal = self.usable & (table.labels == "N")
        if outside_af:
            normal = (self.counted == "N") & ~self.without_sinus_node & ~self.in_block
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
