"""Beats as every stage after detection takes them. The public `Beats` adds `rhythm`."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, InitVar, dataclass, field
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from . import given
from .carrying import carried_kinds, carried_labels, carried_review
from .classes import Labels
from .normal import skipped
from .options import PRESETS, check_choice
from .spans import Kinds, Spans, overlaps

PerBeat = Mapping[str, NDArray[Any]]


class _UnlabelledError(ValueError, AttributeError):
    """Also an AttributeError, so that `hasattr` and `inspect.getmembers` pass over `nn`."""


class _Itself:
    """As a default, this is None; but `dataclasses.replace` reads it as the object it copies."""

    def __get__(self, instance: object, _: type) -> Any:
        return instance


@dataclass(frozen=True, eq=False)
class BeatData:
    """The fields of `Beats`, which describes them. They are checked and put in order."""

    peaks: NDArray[np.int64]
    unusable: NDArray[np.int64]
    sampling_rate: float
    length: int
    preset: str = "human"
    unusable_kinds: NDArray[np.str_] = field(default_factory=lambda: np.empty(0, str))
    labels: NDArray[np.str_] | None = None
    _: KW_ONLY
    _replaced: InitVar[Any] = _Itself()
    # What a review found, by name, with a row for each peak. Only `_reviewed` sets it.
    _review: ClassVar[PerBeat] = {}

    def __post_init__(self, old: "BeatData | None") -> None:
        rate = given.positive("sampling_rate", self.sampling_rate)
        length = given.length(self.length)
        scale = PRESETS[check_choice("preset", self.preset, PRESETS)].scale
        peaks, labels = given.peaks(self.peaks, rate, length), self.labels
        spans, kinds = given.spans(self.unusable, rate, length), self.unusable_kinds
        # What `replace` hands on belongs to the old peaks and spans, whatever its length.
        if old and labels is not None and labels is old.labels:
            labels = carried_labels(labels, old.peaks, peaks, rate * scale)
        if old and kinds is old.unusable_kinds:
            kinds = carried_kinds(kinds, old.unusable, spans)
        peaks, labels = given.in_order(peaks, labels)
        spans, kinds = given.apart(spans, kinds)
        vars(self).update(peaks=peaks, labels=labels, unusable=spans, unusable_kinds=kinds)
        vars(self).update(sampling_rate=rate, length=length)
        if old and old._review and rate == old.sampling_rate:
            vars(self).update(_review=carried_review(old._review, old.peaks, peaks))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle may be older than some of the fields, or than the checks: it opens anyway."""
        vars(self).update({"unusable_kinds": np.full(len(state["unusable"]), "noise")} | state)
        with suppress(TypeError, ValueError):
            self.__post_init__(None)

    @classmethod
    def _detected(
        cls,
        peaks: NDArray[np.int64],
        unusable: tuple[Spans, Kinds],
        rate: float,
        length: int,
        preset: str,
        labels: Labels | None,
    ) -> Self:
        """The detector's own beats, without checks that would take as long as a short strip."""
        beats = object.__new__(cls)
        vars(beats).update(peaks=peaks, unusable=unusable[0], sampling_rate=rate, length=length)
        vars(beats).update(preset=preset, unusable_kinds=unusable[1], labels=labels)
        return beats

    def _reviewed(
        self,
        *,
        labels: Labels,
        times: NDArray[np.float64],
        families: NDArray[Any],
        quality: NDArray[Any],
        evidence: PerBeat | None = None,
    ) -> Self:
        """The same peaks with what a review found. `evidence` is read back from `_review`."""
        review = {"times": times, "families": families, "quality": quality, **(evidence or {})}
        for name, values in (review | {"labels": labels}).items():
            given.check_count(name, values, len(self.peaks), "peak")
        beats = object.__new__(type(self))  # all else has been checked
        vars(beats).update(vars(self), labels=np.asarray(labels), _review=review)
        return beats

    @property
    def times(self) -> NDArray[np.float64]:
        """Each beat's time in seconds: between samples after a review, else that of its peak."""
        return self._review["times"] if self._review else self.peaks / self.sampling_rate

    @property
    def families(self) -> NDArray[np.int64] | None:
        """After a review, the number of each beat's shape: 0 is the commonest, and -1 none."""
        return self._review.get("families")

    @property
    def quality(self) -> NDArray[np.float64] | None:
        """After a review, how far each beat can be trusted, from 0 to 1."""
        return self._review.get("quality")

    @property
    def rr(self) -> NDArray[np.float64]:
        """Seconds from each peak to the next; NaN where an unusable span lies between."""
        intervals = np.diff(self.peaks) / self.sampling_rate
        intervals[overlaps(self.unusable, self.peaks[:-1], self.peaks[1:])] = np.nan
        return intervals

    @property
    def nn(self) -> NDArray[np.float64]:
        """As `rr`, but from `times`, and NaN unless both beats are "N". Needs `labels`.

        Also NaN: a pause, an interval with room for a missed beat, and one at a beat that the
        review could not time.
        """
        if self.labels is None:
            raise _UnlabelledError("nn needs a label for each peak: call detect with labels=True")
        normal, rr, review = self.labels == "N", self.rr, self._review
        kept = np.flatnonzero(normal[:-1] & normal[1:] & (rr < PRESETS[self.preset].pause_s))
        # The review has looked into the long ones, and a blocked beat is no fault of the marks.
        empty = review["empty"][kept + 1] if "empty" in review else np.False_
        kept = kept[~skipped(rr[kept]) | empty]
        if "sure" in review:
            kept = kept[review["sure"][kept] & review["sure"][kept + 1]]
        intervals = np.full(len(rr), np.nan)
        intervals[kept] = (np.diff(self.times) if review else rr)[kept]
        return intervals
