"""Turning blocks of lines into samples on an unbroken time axis.

A line with a value in it is a sample. So is one with a word in every cell, such as NaN. For the
others a time column decides, if there is one: they are left out, and a lost sample shows as a jump.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import reduce

import numpy as np

from ..blocks import LONGEST_WAIT_S, SEAM_S
from ..recording import Chunk, chunk_rows, gap_chunks
from .cells import COMMENT, split
from .clocks import block_starts
from .layout import MOST_SPACING, Layout
from .limits import Counts, Flags, Floats
from .numbers import is_value
from .rows import parse_numbers


class Line(IntEnum):
    """What a line of the table is."""

    SAMPLE = 0
    BLANK = 1  # no cells
    EMPTY = 2  # cells, all of them empty
    WORDS = 3  # some words and no value
    REMARK = 4


def line_kinds(text: str, layout: Layout, doubtful: Flags) -> Counts:
    """The kind of each line. Only the `doubtful`, in which no value was found, are looked at."""
    kinds = np.full(len(doubtful), Line.SAMPLE, dtype=np.int64)
    if doubtful.any():
        lines = np.array(text.split("\n")[:-1], dtype=object)[doubtful].tolist()
        distinct = list(set(lines))
        rows = zip(distinct, split(distinct, layout.separator), strict=True)
        kind_of = {line: _kind(line, cells, layout) for line, cells in rows}
        kinds[doubtful] = [kind_of[line] for line in lines]
    return kinds


def _kind(line: str, cells: list[str], layout: Layout) -> Line:
    if len(cells) == 1 and not line.strip(" \t\f\x1a"):
        return Line.BLANK
    if not any(cell.strip(",;|") for cell in cells):
        return Line.EMPTY
    if COMMENT.match(line):
        return Line.REMARK
    present = [cells[column] if column < len(cells) else "" for column in layout.kinds]
    return Line.SAMPLE if all(present) or any(map(is_value, present)) else Line.WORDS


@dataclass
class Sampler:
    """One pass over a table. A copy, taken between two blocks, resumes from there."""

    layout: Layout
    columns: Sequence[int]
    # The row after each gap and its length, if a clock tells them.
    gaps: tuple[Counts, Counts] | None
    # In a single column, and in a workbook, an empty cell and an empty row are the same thing.
    blanks_may_be_samples: bool
    rate: float
    rows: int = 0
    # Samples so far, gaps included.
    position: int = 0
    found_cells: int = 0
    missing_cells: int = 0
    skipped_words: int = 0
    skipped_blanks: int = 0
    resumed: int = 0
    # Lines since the last sample. Those that no sample follows count for nothing.
    blanks: int = 0
    empties: int = 0

    def chunks(self, text: str) -> Iterator[Chunk]:
        """The samples of the next block."""
        values = parse_numbers(text, self.layout, self.columns)
        kinds = line_kinds(text, self.layout, reduce(np.logical_and, np.isnan(values).T))
        values = values[kinds == Line.SAMPLE] if kinds.any() else values
        before = np.zeros(len(values), dtype=np.int64)
        if self.gaps:
            rows, lengths = self.gaps
            inside = slice(*np.searchsorted(rows, [self.rows, self.rows + len(values)]))
            before[rows[inside] - self.rows] = lengths[inside]
            self.skipped_words += int((kinds == Line.WORDS).sum())
        elif kinds.any() or self.blanks or self.empties:
            before = self._dropouts(kinds, block_starts(text, self.layout.header.start))
        missing = int(np.count_nonzero(np.isnan(values)))
        self.missing_cells += missing
        self.found_cells += values.size - missing
        self.rows += len(values)
        self.position += len(values) + int(before.sum())
        return _spread(values, before) if len(values) else iter(())

    def _dropouts(self, kinds: Counts, starts: dict[int, float]) -> Counts:
        """How many samples the lines without values stand for, just before each sample."""
        lost, is_sample = np.isin(kinds, (Line.EMPTY, Line.WORDS)).astype(int), kinds == Line.SAMPLE
        for at, seconds in starts.items():  # a header that comes again stands for the wait
            so_far = self.position + self.empties + (lost + is_sample)[:at].sum()
            wait = seconds - (so_far - 0.5) / self.rate
            lost[at] = self.rate * (wait if 0 <= wait <= LONGEST_WAIT_S else SEAM_S)
        self.resumed += len(starts)
        self.missing_cells -= int(lost[list(starts)].sum()) * len(self.columns)
        ends = np.append(np.flatnonzero(is_sample), len(kinds) - 1)
        blanks = np.diff(np.cumsum(kinds == Line.BLANK)[ends], prepend=-self.blanks)
        empties: Counts = np.diff(np.cumsum(lost)[ends], prepend=-self.empties)
        self.blanks, self.empties = int(blanks[-1]), int(empties[-1])
        if self.blanks_may_be_samples:
            self.skipped_blanks += int(blanks[:-1][blanks[:-1] <= MOST_SPACING].sum())
            empties += np.where(blanks > MOST_SPACING, blanks, 0)
        self.missing_cells += int(empties[:-1].sum()) * len(self.columns)
        return empties[:-1]


def _spread(values: Floats, before: Counts) -> Iterator[Chunk]:
    """The values with `before[i]` missing samples ahead of row `i`, in chunks of bounded size."""
    (count, leads), missing = values.shape, int(before.sum())
    if not missing or count == 1:
        yield from gap_chunks(missing, leads)
        yield values
    elif count + missing <= chunk_rows(leads):
        chunk = np.full((count + missing, leads), np.nan)
        chunk[np.arange(count) + np.cumsum(before)] = values
        yield chunk
    else:
        yield from _spread(values[: count // 2], before[: count // 2])
        yield from _spread(values[count // 2 :], before[count // 2 :])
