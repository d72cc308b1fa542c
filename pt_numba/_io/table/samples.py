"""Turning blocks of lines into samples on an unbroken time axis."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from ..recording import Chunk, chunk_rows, gap_chunks
from .empty_rows import Dropouts, Line, line_kinds
from .layout import Layout
from .rows import parse_numbers
from .timeline import Gaps

_Floats = NDArray[np.float64]
_Counts = NDArray[np.int64]


@dataclass
class Sampler:
    """One pass over a table. A copy, taken between two blocks, resumes from there."""

    layout: Layout
    columns: Sequence[int]
    # None where no clock says where the gaps are.
    gaps: Gaps | None
    dropouts: Dropouts
    rows: int = 0
    # Samples so far, gaps included.
    position: int = 0
    found_cells: int = 0
    missing_cells: int = 0
    skipped_words: int = 0

    def chunks(self, text: str) -> Iterator[Chunk]:
        """The samples of the next block."""
        values = parse_numbers(text, self.layout, self.columns)
        holes = np.isnan(values)
        kinds = line_kinds(text, self.layout, reduce(np.logical_and, holes.T))
        if kinds.any():
            values, holes = values[kinds == Line.SAMPLE], holes[kinds == Line.SAMPLE]
        if self.gaps:
            before = self._before(self.gaps, len(values))
            self.skipped_words += int((kinds == Line.WORDS).sum())
        else:
            before = self.dropouts.before_samples(kinds)
            self.missing_cells += int(before.sum()) * len(self.columns)
        missing = int(np.count_nonzero(holes))
        self.missing_cells += missing
        self.found_cells += holes.size - missing
        self.rows += len(values)
        self.position += len(values) + int(before.sum())
        return _spread(values, before)

    def _before(self, gaps: Gaps, count: int) -> _Counts:
        inside = slice(*np.searchsorted(gaps.rows, [self.rows, self.rows + count]))
        before = np.zeros(count, dtype=np.int64)
        before[gaps.rows[inside] - self.rows] = gaps.lengths[inside]
        return before


def _spread(values: _Floats, before: _Counts) -> Iterator[Chunk]:
    """The values with `before[i]` missing samples ahead of row `i`, in chunks of bounded size."""
    count, leads = values.shape
    missing = int(before.sum())
    if not count:
        return
    if not missing:
        yield values
    elif count + missing <= chunk_rows(leads):
        chunk = np.full((count + missing, leads), np.nan)
        chunk[np.arange(count) + np.cumsum(before)] = values
        yield chunk
    elif count == 1:
        yield from gap_chunks(missing, leads)
        yield values
    else:
        yield from _spread(values[: count // 2], before[: count // 2])
        yield from _spread(values[count // 2 :], before[count // 2 :])
