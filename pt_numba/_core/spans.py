"""Sets of half-open spans of samples, as int64 arrays of shape (n, 2)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Spans = NDArray[np.int64]


def union(spans: Spans) -> Spans:
    """Sort spans and join those that overlap or touch."""
    spans = spans[np.argsort(spans[:, 0], kind="stable")]
    stops = np.maximum.accumulate(spans[:, 1])
    opens = np.concatenate([[True], spans[1:, 0] > stops[:-1]])[: len(spans)]
    return np.column_stack([spans[opens, 0], stops[np.roll(opens, -1)]])


def intersection(sets: Sequence[Spans]) -> Spans:
    """What all the sets cover. Each must be a `union`."""
    edges = np.concatenate(sets).ravel()
    changes = np.tile([1, -1], len(edges) // 2)
    order = np.lexsort((changes, edges))
    full = np.flatnonzero(np.cumsum(changes[order]) == len(sets))
    return np.column_stack([edges[order][full], edges[order][full + 1]])


def total_length(spans: Spans) -> int:
    """The samples in a `union`."""
    return int((spans[:, 1] - spans[:, 0]).sum())


def overlaps(
    spans: Spans, starts: NDArray[np.int64], stops: NDArray[np.int64]
) -> NDArray[np.bool_]:
    """Whether each of the other spans shares a sample with a `union`."""
    begun = np.searchsorted(spans[:, 0], stops, side="left")
    ended = np.searchsorted(spans[:, 1], starts, side="right")
    return np.asarray(begun > ended)


class SpanLog:
    """A growing `union`. Adding costs no more for all that lies before the new spans."""

    def __init__(self) -> None:
        self._store: Spans = np.empty((0, 2), np.int64)
        self._count = 0

    def since(self, sample: int) -> Spans:
        """A view of the spans that reach `sample` or beyond."""
        spans = self._store[: self._count]
        # Bisect by hand: NumPy would first copy the strided column.
        low, high = 0, self._count
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if spans[middle, 1] < sample else (low, middle)
        return spans[low:]

    def add(self, spans: Spans) -> None:
        """Add spans, in any order."""
        touched = self.since(int(spans[:, 0].min()))
        joined = union(np.concatenate([touched, spans]))
        kept = self._count - len(touched)
        self._count = kept + len(joined)
        if self._count > len(self._store):
            self._store = np.concatenate(
                [self._store[:kept], np.empty_like(joined, shape=(2 * self._count, 2))]
            )
        self._store[kept : self._count] = joined
