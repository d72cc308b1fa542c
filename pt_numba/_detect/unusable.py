"""A lead's unusable spans by kind, and those of several leads together."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._data.spans import (
    KINDS,
    SpanLog,
    Spans,
    bridged,
    intersection,
    overlaps,
    samples_before,
    total_length,
    union,
    without,
)

_DROPOUT = len(KINDS)  # the kernels' number for a gap that has been bridged
VENTRICULAR_WORDS = "possible ventricular flutter or fibrillation"
_NAMES = np.array(KINDS)
Kinds = NDArray[np.str_]


class Unusable(SpanLog):
    """All of one lead's spans, and each kind by itself."""

    def __init__(self) -> None:
        super().__init__()
        self.by_kind: dict[str, SpanLog] = {}
        self._dropouts = SpanLog()

    def add_kinds(self, spans: Spans, kinds: NDArray[np.int64]) -> None:
        """Add spans with the numbers of their kinds, in any order."""
        for number in set(kinds.tolist()):
            chosen = spans[kinds == number]
            if number == _DROPOUT:
                self._dropouts.add(chosen)
            else:
                self.add(chosen)
                self.by_kind.setdefault(KINDS[number], SpanLog()).add(chosen)

    @property
    def bridged(self) -> int:
        """The samples lost in dropouts. A gap that a block's end cuts short only looks like one."""
        dropouts = self._dropouts.since(0)
        return total_length(without(dropouts, self.since(0))) if len(dropouts) else 0


def no_spans() -> tuple[Spans, Kinds]:
    """What `combine` gives if all is usable."""
    return np.empty((0, 2), np.int64), _NAMES[:0]


def _of_kind(lead: Unusable, *kinds: str) -> Spans:
    logs = [lead.by_kind[kind].since(0) for kind in kinds if kind in lead.by_kind]
    return union(np.concatenate([np.empty((0, 2), np.int64), *logs]))


def _covered(spans: Spans, parts: Spans) -> NDArray[np.float64]:
    """How many samples of each span lie in a `union` of parts."""
    return np.diff(samples_before(parts, spans)).ravel()


def _no_pauses(leads: Sequence[Unusable], long: Spans, spans: Spans, flutter: Spans) -> Spans:
    """Add to the spans: a pause needs one lead that is readable and beatless, and no flutter."""
    intervals, unseen = long[:, :2], np.ones(len(long), bool)
    spans = union(np.concatenate([spans, intersection([intervals, flutter])]))
    for number, lead in enumerate(leads):
        unseen &= overlaps(lead.since(0), *intervals.T) | (long[:, 2] >> number & 1 == 1)
    return union(np.concatenate([spans, intervals[unseen & ~overlaps(spans, *intervals.T)]]))


def combine(
    leads: Sequence[Unusable], long_intervals: Spans, length: int, shortest_flutter: int
) -> tuple[Spans, Kinds]:
    """The spans in which no lead is readable, each with the kind that takes up most of it.

    Missing and flat must hold for every lead, but flutter in one is enough. So that no noise can
    swallow it, flutter gets a span of its own, one sample apart from the next. `long_intervals` are
    those between the beats of several leads combined, as `Fusion` notes them.
    """
    spans = np.clip(intersection([lead.since(0) for lead in leads]), 0, length)
    spans = spans[spans[:, 1] > spans[:, 0]]
    if len(spans) + len(long_intervals) == 0:
        return no_spans()
    flutter = np.concatenate([_of_kind(lead, "ventricular") for lead in leads])
    if len(flutter):
        flutter = bridged(flutter, shortest_flutter // 2)
        flutter = flutter[np.diff(flutter).ravel() >= shortest_flutter]
    if len(long_intervals):
        spans = _no_pauses(leads, long_intervals, spans, flutter)
    if len(flutter):
        flutter = intersection([spans, flutter])
        spans = union(np.concatenate([without(spans, flutter + np.array([-1, 1])), flutter]))
    missing, still = (
        _covered(spans, intersection([_of_kind(lead, *kinds) for lead in leads]))
        for kinds in (["missing"], ["missing", "flat"])
    )
    amounts = [
        missing,
        still - missing,
        np.diff(spans).ravel() - still,
        2 * _covered(spans, flutter),
    ]
    return spans, _NAMES[np.argmax(amounts, axis=0)]
