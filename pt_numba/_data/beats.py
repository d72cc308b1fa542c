"""A recording's beats and spans, as every stage after detection takes them."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .arrays import Array
from .options import PRESETS
from .spans import Kinds, Spans, broken, rising_inside
from .table import BeatTable, Flags, Indices

# Half-open samples of which the user, or an annotation file, has said something.
STRETCH = np.dtype([("start", "i8"), ("stop", "i8"), ("kind", "U19"), ("edited", "?")])
RHYTHMS = ("sinus", "af", "atrial_flutter", "av_block", "ventricular_flutter", "pause", "noise")
SAME_BEAT_S = 0.1  # for a human: a mark that moves no further stays within its QRS complex


def as_stretches(rows: Any = ()) -> Array:
    return np.array(list(rows), STRETCH)


def spans_of(stretches: Array, *kinds: str) -> Spans:
    """Of those of some kinds, or of all."""
    chosen = stretches[np.isin(stretches["kind"], kinds)] if kinds and len(stretches) else stretches
    return np.column_stack([chosen["start"], chosen["stop"]])


@dataclass(frozen=True, eq=False)
class BeatData:
    """What the public `Beats` shows. Nothing here is checked, and nothing is ever changed."""

    table: BeatTable
    unusable: Spans
    unusable_kinds: Kinds
    sampling_rate: float
    length: int
    preset: str
    labelled: bool = False
    reviewed: bool = False
    rhythms: Array = field(default_factory=as_stretches)  # of `RHYTHMS`, in order and apart
    accepted: Array = field(default_factory=as_stretches)  # findings that were checked

    @classmethod
    def of(cls, beats: "BeatData") -> Self:
        """The same data as this class. What has been worked out already is kept."""
        if type(beats) is cls:
            return beats
        return cls(*(getattr(beats, own.name) for own in fields(BeatData)))

    @property
    def peaks(self) -> Indices:
        return self.table.peaks

    @property
    def samples_per_s(self) -> float:
        """The samples in what is a second to a human heart."""
        return self.sampling_rate * PRESETS[self.preset].scale

    @cached_property
    def times(self) -> NDArray[np.float64]:
        """In seconds."""
        return np.asarray(self.peaks / self.sampling_rate + self.table.offsets_s)

    @cached_property
    def rr(self) -> NDArray[np.float64]:
        return rr_intervals(self.peaks, self.unusable, self.sampling_rate)

    @cached_property
    def usable(self) -> Flags:
        """Which beats lie outside the unusable spans. No other is counted."""
        return ~rising_inside(self.peaks, self.unusable)

    @cached_property
    def quality(self) -> NDArray[np.float64]:
        return np.where(self.usable, self.table.quality, 0)

    def within(self, *rhythms: str) -> Flags:
        """Which beats lie in a stretch that was given one of these rhythms, or any."""
        return rising_inside(self.peaks, spans_of(self.rhythms, *rhythms))

    def crop(self, start: int, stop: int) -> Self:
        """Those of some samples, counted from `start`."""
        table = self.table.take(slice(*np.searchsorted(self.peaks, [start, stop])))
        spans = self.unusable.clip(start, stop) - start
        kept = spans[:, 1] > spans[:, 0]
        return replace(
            self,
            table=replace(table, peaks=table.peaks - start),
            unusable=spans[kept],
            unusable_kinds=self.unusable_kinds[kept],
            length=stop - start,
            rhythms=_cropped(self.rhythms, start, stop),
            accepted=_cropped(self.accepted, start, stop),
        )

    def plain(self) -> dict[str, Any]:
        """As arrays and numbers, which is how pickles and the output folder keep it."""
        values = {own.name: getattr(self, own.name) for own in fields(BeatData)}
        return values.pop("table").columns() | values  # type: ignore[no-any-return]

    @classmethod
    def from_plain(cls, values: dict[str, Any]) -> Self:
        """A column that was not yet known when they were stored is unmeasured."""
        own = {field.name: values[field.name] for field in fields(BeatData)[1:]}
        return cls(BeatTable.of(**{k: v for k, v in values.items() if k not in own}), **own)


def rr_intervals(peaks: Indices, unusable: Spans, rate: float) -> NDArray[np.float64]:
    """Seconds from each peak to the next; NaN where an unusable span lies between."""
    intervals = np.diff(peaks) / rate
    intervals[broken(peaks, unusable)] = np.nan
    return intervals


def _cropped(stretches: Array, start: int, stop: int) -> Array:
    kept = stretches[(stretches["stop"] > start) & (stretches["start"] < stop)]
    for edge in ("start", "stop"):
        kept[edge] = kept[edge].clip(start, stop) - start
    return kept
