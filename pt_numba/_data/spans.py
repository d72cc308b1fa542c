"""Sets of half-open spans of samples, as int64 arrays of shape (n, 2)."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Spans = NDArray[np.int64]
Kinds = NDArray[np.str_]
KINDS = ("missing", "flat", "noise", "ventricular")  # of unusable span, numbered as in the kernels
_MOST_WAITING = 32


def union(spans: Spans) -> Spans:
    """Sort spans and join those that overlap or touch."""
    spans = spans[np.argsort(spans[:, 0], kind="stable")]
    stops = np.maximum.accumulate(spans[:, 1])
    apart = np.ones(len(spans) + 1, bool)
    apart[1:-1] = spans[1:, 0] > stops[:-1]
    return np.column_stack([spans[apart[:-1], 0], stops[apart[1:]]])


def bridged(spans: Spans, gap: int) -> Spans:
    """A `union` that also joins spans up to `gap` apart."""
    slack = np.array([0, gap], np.int64)
    return np.asarray(union(spans + slack) - slack, np.int64)


def intersection(sets: Sequence[Spans]) -> Spans:
    """What all the sets cover. Each must be a `union`."""
    if len(sets) == 1:
        return sets[0]
    edges = np.concatenate(sets).ravel()
    changes = np.tile([1, -1], len(edges) // 2)
    order = np.lexsort((changes, edges))
    full = np.flatnonzero(np.cumsum(changes[order]) == len(sets))
    return np.column_stack([edges[order][full], edges[order][full + 1]])


def without(spans: Spans, holes: Spans) -> Spans:
    """What is left of one `union` outside another."""
    end = max(spans.max(initial=0), holes.max(initial=0)) + 1
    return intersection([spans, np.r_[-1, holes.ravel(), end].reshape(-1, 2)])


def total_length(spans: Spans) -> int:
    """The samples in a `union`."""
    return int((spans[:, 1] - spans[:, 0]).sum())


def samples_before(spans: Spans, edges: ArrayLike) -> NDArray[np.float64]:
    """How many samples of a `union` lie before each edge."""
    if len(spans) == 0:
        return np.zeros(np.shape(edges))
    lengths = spans[:, 1] - spans[:, 0]
    totals = np.cumsum(lengths)
    at_ends = np.column_stack([totals - lengths, totals])
    return np.asarray(np.interp(np.asarray(edges, float), spans.ravel(), at_ends.ravel()))


def overlaps(
    spans: Spans, starts: NDArray[np.int64], stops: NDArray[np.int64]
) -> NDArray[np.bool_]:
    """Whether each of the other spans shares a sample with a `union`."""
    begun = np.searchsorted(spans[:, 0], stops, side="left")
    ended = np.searchsorted(spans[:, 1], starts, side="right")
    return np.asarray(begun > ended)


def inside(samples: NDArray[np.int64], spans: NDArray[Any]) -> NDArray[np.bool_]:
    """Which samples lie in a span, of any set: those by which more have opened than closed."""
    opened = np.searchsorted(np.sort(spans[:, 0]), samples, side="right")
    closed = np.searchsorted(np.sort(spans[:, 1]), samples, side="right")
    return opened > closed


def in_runs(runs: Spans, count: int) -> NDArray[np.bool_]:
    """Which of so many indices lie in one of some runs. These may overlap."""
    if len(runs) == 0:
        return np.zeros(count, bool)
    joined = union(runs.clip(0, count))
    return np.repeat(
        np.arange(joined.size + 1) % 2 == 1, np.diff(joined.ravel(), prepend=0, append=count)
    )


def rising_inside(samples: NDArray[np.int64], spans: Spans) -> NDArray[np.bool_]:
    """As `inside`, and quicker for many samples in order."""
    return in_runs(np.searchsorted(samples, spans), len(samples))


def broken(peaks: NDArray[np.int64], spans: Spans) -> NDArray[np.bool_]:
    """Which intervals from one peak to the next share a sample with a span."""
    firsts, stops = (
        np.searchsorted(peaks, spans[:, 0], "right"),
        np.searchsorted(peaks, spans[:, 1]),
    )
    return in_runs(np.column_stack([firsts - 1, stops]), max(len(peaks) - 1, 0))


def holding(spans: Spans, samples: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Which spans hold any of some rising samples."""
    return np.diff(np.searchsorted(samples, spans)).ravel() > 0


def layered(spans: Spans, groups: NDArray[Any] | None = None) -> tuple[Spans, NDArray[np.intp]]:
    """Lay each span over those before it. Returns what shows, in order, and whose each piece is.

    Pieces that touch are joined if their spans are of one group.
    """
    edges = np.unique(spans)
    tops = np.full(max(len(edges) - 1, 0), -1)
    for number, (first, stop) in enumerate(np.searchsorted(edges, spans).tolist()):
        tops[first:stop] = number
    shown = tops if groups is None else np.append(groups, -1)[tops]
    firsts = np.flatnonzero(np.diff(shown, prepend=-2))
    pieces = np.column_stack(
        [edges[firsts], np.append(edges[firsts], edges[-1:])[1 : len(firsts) + 1]]
    )
    return pieces[tops[firsts] >= 0], tops[firsts][tops[firsts] >= 0]


class SpanLog:
    """A growing `union`. Adding costs no more for all that lies before the new spans."""

    def __init__(self) -> None:
        self._store: Spans = np.empty((0, 2), np.int64)
        self._count = 0
        self._waiting: list[Spans] = []  # joining many arrays at once costs little more than one

    def since(self, sample: int) -> Spans:
        """A view of the spans that reach `sample` or beyond."""
        if self._waiting:
            self._join()
        spans = self._store[: self._count]
        # Not NumPy's search, which would first copy the strided column.
        return spans[bisect_left(spans[:, 1], sample) :]

    def add(self, spans: Spans) -> None:
        """Add spans, in any order. The array is kept."""
        self._waiting.append(spans)
        if len(self._waiting) > _MOST_WAITING:
            self._join()

    def _join(self) -> None:
        spans, self._waiting = np.concatenate(self._waiting), []
        touched = self.since(int(spans[:, 0].min()))
        joined = union(np.concatenate([touched, spans]))
        kept = self._count - len(touched)
        self._count = kept + len(joined)
        if self._count > len(self._store):
            self._store = np.concatenate(
                [self._store[:kept], np.empty_like(joined, shape=(2 * self._count, 2))]
            )
        self._store[kept : self._count] = joined
