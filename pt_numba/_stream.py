"""Cuts the recording, however it arrives, into overlapping blocks, and runs them in order.

The front end keeps no state: each block repeats the last seconds of the one before. So threads can
filter blocks side by side, and only the rules have to take turns.
"""

from collections import deque
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ._fusion import Fusion
from ._input import Converter, Samples
from ._kernels import SAMPLE_TYPES
from ._kernels.grid import CELL, STRETCH, TILE
from ._kernels.jit import Array
from ._lead import Block, Grid, Lead, Workspace, filter_cells, read
from ._pipeline import Pipeline
from ._plan import make_plan
from ._settings import Settings, available_cores
from ._spans import Spans, intersection

BLOCK_SAMPLES = 2**19  # per lead. Fewer would spend the time in Python, more would leave the cache
_MOST_TILES = 40
_MOST_THREADS = 4  # the rules take turns, so more would add memory and no speed
_BLOCKS_TO_GAIN = 4  # below this, starting threads costs more than it saves

# One-tile workspaces, kept because making one takes longer than a short strip does.
_spare_spaces: deque[Workspace] = deque(maxlen=_MOST_THREADS)


class _Job(NamedTuple):
    lead: int
    samples: Array
    start: int
    final: bool


_Filtered = tuple[_Job, Block, int, Array]  # with the count of final cells, and the gaps


@lru_cache(maxsize=64)
def _layout(settings: Settings) -> tuple[Grid, int]:
    """The grid, and the samples in a full block."""
    grid = Grid(make_plan(settings))
    tiles = max(min(grid.steps(BLOCK_SAMPLES) // TILE, _MOST_TILES), grid.overlap // TILE + 2)
    return grid, grid.samples(tiles * TILE - (grid.flush_cells + grid.upsampling + 1) * CELL)


class Stream:
    """The detector's core: samples x leads in, final peaks out."""

    def __init__(self, settings: Settings, threads: int | None, first: Samples) -> None:
        self._grid, self._block_length = _layout(settings)
        self._threads = threads
        self._converters = [Converter(first[:, k]) for k in range(first.shape[1])]
        self.leads = [Lead(self._grid, settings.rules) for _ in self._converters]
        self._fusion = Fusion(self._grid, self.leads) if len(self.leads) > 1 else None
        self.length = 0  # samples received
        self._origin = 0  # where the next block starts
        self._tail = np.empty((len(self.leads), 0))  # the samples from there on, and spare room
        self._due = 0
        self._spaces: deque[Workspace] = deque()

    def feed(self, chunk: Samples, final: bool) -> Array:
        """Take more samples, and return the peaks that have become final."""
        first, end = self.length, self.length + len(chunk)
        if not final and end < self._due:
            self._keep(chunk)
            return np.empty(0, np.int64)
        jobs, threads = self._jobs(chunk, final), self._threads_for(end - self._origin)
        if threads > 1:
            # Slack keeps the threads busy, but a converted block brings a copy of its samples.
            slack = 2 if chunk.dtype in SAMPLE_TYPES and chunk.flags.f_contiguous else 1
            found = Pipeline(jobs, self._filter, self._decide).run(threads, threads + slack)
        else:
            found = list(map(self._decide, map(self._filter, jobs)))
        self._spaces.clear()
        if not final:
            self._keep(chunk[self.length - first :])
            self._due = min(lead.due for lead in self.leads)
        self.length = end
        return found[0] if len(found) == 1 else np.concatenate(found)

    def unusable(self) -> Spans:
        """The spans, so far, in which no lead is readable."""
        sets = [lead.unusable.since(0) for lead in self.leads]
        if len(sets[0]) == 0:
            return sets[0].copy()
        spans = np.clip(sets[0] if len(sets) == 1 else intersection(sets), 0, self.length)
        return spans[spans[:, 1] > spans[:, 0]]

    def _keep(self, samples: Samples) -> None:
        """Append to the tail."""
        held = self.length - self._origin
        stop = held + len(samples)
        if stop > self._tail.shape[1]:
            grown = np.empty((len(self.leads), stop + stop // 2))
            grown[:, :held] = self._tail[:, :held]
            self._tail = grown
        for lead, converter in enumerate(self._converters):
            self._tail[lead, held:stop] = converter.native(samples[:, lead])
        self.length += len(samples)

    def _move_origin(self, stop: int) -> None:
        """Start the next block far enough before `stop`, and drop the tail up to there."""
        stretch = max(self._grid.steps(stop) - self._grid.overlap, 0) // STRETCH
        dropped = self._grid.samples(stretch * STRETCH) - self._origin
        if dropped > 0:
            # A copy, because a thread may still be reading the old tail.
            self._tail = self._tail[:, dropped : max(self.length - self._origin, dropped)].copy()
            self._origin += dropped
            self.length = max(self.length, self._origin)

    def _jobs(self, chunk: Samples, final: bool) -> Iterator[_Job]:
        """Yield the blocks. Only one that starts in an earlier chunk needs the tail."""
        first, end, stop = self.length, self.length + len(chunk), -1
        while stop < end:
            start = self._origin
            stop = min(start + self._block_length, end)
            if start < first:
                self._keep(chunk[self.length - first : stop - first])
            for lead, converter in enumerate(self._converters):
                if start < first:
                    samples = self._tail[lead, : stop - start]
                else:
                    samples = converter.native(chunk[start - first : stop - first, lead])
                yield _Job(lead, converter.scaled(samples), start, final and stop == end)
            if stop < end or not final:
                self._move_origin(stop)

    def _threads_for(self, samples: int) -> int:
        blocks = len(self.leads) * samples // self._block_length
        if self._threads is None:
            return min(available_cores(), _MOST_THREADS) if blocks >= _BLOCKS_TO_GAIN else 1
        return min(self._threads, _MOST_THREADS, blocks)

    def _pool_for(self, tiles: int) -> deque[Workspace]:
        return _spare_spaces if tiles == 1 else self._spaces

    def _filter(self, job: _Job) -> _Filtered:
        """The half of a block's work that any thread may do at any time."""
        tiles = self._grid.tiles(len(job.samples))
        block = Block(job.samples, job.start, job.final, _take_space(self._pool_for(tiles), tiles))
        count, gaps = read(block, self._grid)
        filter_cells(block, count, self._grid)
        return job, block, count, gaps

    def _decide(self, filtered: _Filtered) -> Array:
        """The half that must come in order."""
        job, block, count, gaps = filtered
        lead = self.leads[job.lead]
        peaks = self._collect(job, lead.locate(block, lead.decide(block, count, gaps)))
        self._pool_for(block.space.tiles).append(block.space)
        return peaks

    def _collect(self, job: _Job, beats: Array) -> Array:
        if self._fusion is None:
            return beats["time"].copy()
        self._fusion.add(job.lead, beats)
        last = job.lead == len(self.leads) - 1
        return self._fusion.peaks(job.final) if last else np.empty(0, np.int64)


def _take_space(pool: deque[Workspace], tiles: int) -> Workspace:
    try:
        space = pool.pop()
    except IndexError:
        return Workspace(tiles)
    return space if space.tiles >= tiles else Workspace(tiles)
