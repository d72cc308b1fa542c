"""The table of beats: what was measured of each, apart from what its neighbours imply.

So an edit changes only its own rows, and all conclusions can be drawn again without the signal.
"""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .arrays import Array
from .classes import LABELS, Labels

Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]

# The review's features that the regression for atrial fibrillation reads, beside two columns.
AF_FEATURES = ("p like last", "p of usual", "p scatter", "unlike own")
AF_FEATURE_ONE = 32  # they are kept as bytes
MOST_P_WAVES = 4  # in one interval


@dataclass(frozen=True, eq=False)
class BeatTable:
    """Read-only columns, with a row for each beat in order of time."""

    peaks: Indices
    labels: Labels  # the beat's own, also inside AF; "F" for a given fusion beat, "" for none
    given: Flags  # the label is not the review's
    edited: Flags  # the user has added, moved or relabelled the beat
    # From here on the review's, or those of `_UNMEASURED`.
    offsets_s: NDArray[np.float64]  # from the peak to the same point of every beat of its shape
    families: Indices
    quality: NDArray[np.float64]
    probabilities: NDArray[np.float32]  # of each of `LABELS`
    p_wave: NDArray[np.float32]  # from 0 to 1: how clearly it has its neighbours' P wave
    timing_reliable: Flags  # HRV can trust that a beat is here, at this time
    no_hidden_beat: Flags  # it ends a long interval in which no beat was missed
    af_features: NDArray[np.int8]
    p_waves_s: NDArray[np.float16]  # since the last few P waves, if the interval is long; or 0

    def __post_init__(self) -> None:
        for column in self.columns().values():
            column.flags.writeable = False

    def __len__(self) -> int:
        return len(self.peaks)

    @classmethod
    def of(cls, peaks: Indices, labels: Labels | None = None, **columns: Array) -> Self:
        """A table of the columns that are known. Labels are taken to be given."""
        labels = np.full(len(peaks), "") if labels is None else np.array(labels, "U1")
        absent = {
            name: np.broadcast_to(value, (len(peaks), *value.shape))
            for name, value in _UNMEASURED.items()
        }
        return cls(peaks.copy(), labels, **{"given": labels != "", **absent, **columns})

    @property
    def measured(self) -> Flags:
        """Which beats a review has seen."""
        return ~np.isnan(self.quality)

    def columns(self) -> dict[str, Array]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def take(self, rows: Array | slice) -> Self:
        return type(self)(**{name: column[rows] for name, column in self.columns().items()})

    def changed(self, rows: Array, **values: Any) -> Self:
        """With other values in some rows."""
        columns = {name: getattr(self, name).copy() for name in values}
        for name, column in columns.items():
            column[rows] = values[name]
        return replace(self, **columns)

    def at_peaks(self, peaks: Indices, rows: Indices) -> Self:
        """A row for each of other peaks: that of the beat in `rows`, or a new one for -1."""
        if np.array_equal(peaks, self.peaks):
            return self
        blank, added = self.of(np.full(1, -1)).columns(), rows < 0
        taken = {
            name: np.concatenate([column, blank[name]]).take(rows, axis=0)
            for name, column in self.columns().items()
        }
        moved = peaks != taken["peaks"]
        # A mark that is set by hand is the beat's time, unless all marks were shifted alike.
        if added.any() or np.unique(peaks - taken["peaks"]).size > 1:
            taken["offsets_s"][moved], taken["timing_reliable"][moved] = 0, True
        taken["peaks"], taken["edited"] = peaks.copy(), taken["edited"] | moved
        return type(self)(**taken)

    def relabelled(self, rows: Array, labels: Labels) -> Self:
        """With the user's labels in some rows. An empty one asks for the review's."""
        said = labels != ""
        return self.changed(rows, labels=labels, given=said, edited=self.edited[rows] | said)


_UNMEASURED: dict[str, Array] = {
    "edited": np.array(False),
    "offsets_s": np.array(0.0),
    "families": np.array(-1, np.int64),
    "quality": np.array(np.nan),
    "probabilities": np.full(len(LABELS), np.nan, np.float32),
    "p_wave": np.array(np.nan, np.float32),
    "timing_reliable": np.array(True),
    "no_hidden_beat": np.array(False),
    "af_features": np.zeros(len(AF_FEATURES), np.int8),
    "p_waves_s": np.zeros(MOST_P_WAVES, np.float16),
}
