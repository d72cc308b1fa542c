"""Cuts the recording, however it arrives, into overlapping blocks, and runs them in order.

The front end keeps no state: each block repeats the last seconds of the one before. So threads can
filter blocks side by side, and only each lead's rules have to take turns.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._data.arrays import Array
from .._data.options import available_cores
from .._data.samples import Converter, Samples, is_native
from .._data.spans import Spans
from .._kernels.grid import CELL, STEPS_AT_ONCE, STRETCH
from .fusion import Fusion
from .lead import Lead, SampleBlock, Workspace, Yield, read
from .pipeline import Pipeline, Stage
from .plan import Grid, grid_for
from .settings import Settings
from .unit import Unit
from .unusable import Kinds, Unusable, combine, no_spans

if TYPE_CHECKING:
    from .labeller import Labeller

BLOCK_SAMPLES = 2**19  # per lead, or 7/4 of it (see `_jobs`). Fewer would spend the time in Python
_WIDEST_ROW = 8  # bytes from one sample to the next, in a block that may grow
_MOST_STEPS = 40 * STEPS_AT_ONCE
_SECOND_STEPS = 125  # about
_MOST_THREADS = 4  # the rules take turns, so more would add memory and no speed
_BLOCKS_TO_GAIN = 4  # below this, starting threads costs more than it saves

# The smallest workspaces, kept because making one takes longer than a short strip does.
_spare_spaces: deque[Workspace] = deque(maxlen=_MOST_THREADS)


class _Job(NamedTuple):
    lead: int
    samples: Array
    start: int
    final: bool


_Filtered = tuple[_Job, SampleBlock, int, Array]  # with the count of final cells, and the gaps
_Examined = tuple[_Job, SampleBlock, Yield]


def block_length(grid: Grid) -> int:
    """The samples in a full block."""
    wanted = min(grid.steps(BLOCK_SAMPLES), _MOST_STEPS)
    room = max(wanted // STEPS_AT_ONCE, grid.overlap // STEPS_AT_ONCE + 2) * STEPS_AT_ONCE
    return grid.samples(room - (grid.flush_cells + grid.upsampling + 1) * CELL)


class Stream:
    """The detector's core: samples x leads in, final peaks out."""

    def __init__(
        self, settings: Settings, threads: int | None, first: Samples, labels: bool = False
    ) -> None:
        self._grid = grid_for(settings)
        self._block_length = block_length(self._grid)
        self._threads = threads
        self._converters = [Converter(first[:, k]) for k in range(first.shape[1])]
        self.leads = [Lead(self._grid, settings.rules) for _ in self._converters]
        self.units = [Unit(self._grid.samples(_SECOND_STEPS)) for _ in self.leads]
        self._unusable = [Unusable() for _ in self.leads]
        self._fusion = Fusion(self._grid, self._unusable) if len(self.leads) > 1 else None
        self.labeller = _labeller(settings, len(self.leads)) if labels else None
        self._round: list[_Examined] = []  # the leads of one block that wait for the last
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
            stages = [
                Stage(self._filter, 0),
                Stage(self._examine, len(self.leads)),
                Stage(self._collect, 1),
            ]
            found = Pipeline(jobs, stages).run(threads, threads + 1)  # one in hand keeps them busy
        else:
            found = [self._collect(self._examine(self._filter(job))) for job in jobs]
        self._spaces.clear()
        if not final:
            self._keep(chunk[self.length - first :])
            self._due = min(lead.due for lead in self.leads)
        self.length = end
        return found[0] if len(found) == 1 else np.concatenate(found)

    def unusable(self, among: Sequence[int] | None = None) -> tuple[Spans, Kinds]:
        """The spans, so far, in which no lead is readable, and their kinds."""
        leads = self._unusable if among is None else [self._unusable[k] for k in among]
        if not (self._fusion or leads[0].by_kind):  # the rest would slow a short strip
            return no_spans()
        shortest = self._grid.samples(int(self._grid.plan["pause"]))
        long = np.empty((0, 3), np.int64)
        if self._fusion and among is None:
            long = np.concatenate(self._fusion.long_intervals)
        return combine(leads, long, self.length, shortest)

    @property
    def overruled(self) -> int:
        """The most peaks that were taken against one lead, although it was beyond doubt."""
        return int(self._fusion.overruled.max()) if self._fusion else 0

    @property
    def bridged(self) -> int:
        """The most samples that one lead has lost in dropouts."""
        return max(lead.bridged for lead in self._unusable)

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
        # Each of several interleaved leads should find a block of wide rows still in the cache.
        may_grow = is_native(chunk) and abs(chunk.strides[0]) <= _WIDEST_ROW
        while stop < end:
            start = self._origin
            grows = start > first and may_grow and not any(u.is_extreme for u in self.units)
            stop = min(start + self._block_length * (7 if grows else 4) // 4, end)
            if start < first:
                self._keep(chunk[self.length - first : stop - first])
            for lead, converter in enumerate(self._converters):
                if start < first:
                    samples = self._tail[lead, : stop - start]
                else:
                    samples = converter.native(chunk[start - first : stop - first, lead])
                samples = self.units[lead].scaled(samples, start)
                yield _Job(lead, samples, start, final and stop == end)
            if stop < end or not final:
                self._move_origin(stop)

    def _threads_for(self, samples: int) -> int:
        blocks = len(self.leads) * samples // self._block_length
        if self._threads is None:
            return min(available_cores(), _MOST_THREADS) if blocks >= _BLOCKS_TO_GAIN else 1
        return min(self._threads, _MOST_THREADS, blocks)

    def _pool_for(self, room: int) -> deque[Workspace]:
        return _spare_spaces if room == STEPS_AT_ONCE else self._spaces

    def _filter(self, job: _Job) -> _Filtered:
        """The part of a block's work that any thread may do at any time."""
        room = self._grid.room(len(job.samples))
        block = SampleBlock(
            job.samples, job.start, job.final, _take_space(self._pool_for(room), room)
        )
        count, gaps = read(block, self._grid)
        return job, block, count, gaps

    def _examine(self, filtered: _Filtered) -> _Examined:
        """The part in which each lead's blocks must come in order."""
        job, block, count, gaps = filtered
        return job, block, self.leads[job.lead].examine(block, count, gaps)

    def _collect(self, examined: _Examined) -> Array:
        """The part in which all must."""
        job, _, brought = examined
        if len(brought.spans):
            self._unusable[job.lead].add_kinds(brought.spans[:, :2], brought.spans[:, 2])
        if self._fusion is None:
            peaks = brought.beats["time"].copy()
        else:
            peaks = self._fusion.add(job.lead, brought.beats, brought.horizon, job.final)
        self._round.append(examined)
        if self.labeller is None or len(self._round) == len(self.leads):
            self._end_round(peaks)
        return peaks

    def _end_round(self, peaks: Array) -> None:
        _, blocks, brought = zip(*self._round, strict=True)
        if self.labeller:
            horizon = min(lead.horizon for lead in brought)
            horizon -= self._fusion.outlook if self._fusion else 0
            settled = None if blocks[0].final else min(lead.settled for lead in brought)
            steps = [block.space.steps for block in blocks]
            self.labeller.add(steps, blocks[0].start, peaks, horizon, settled)
        self._pool_for(blocks[0].space.room).extend(block.space for block in blocks)
        self._round.clear()


def _labeller(settings: Settings, leads: int) -> "Labeller":
    from .labeller import Labeller  # only now, so that a call without labels pays nothing

    return Labeller(settings, leads)


def _take_space(pool: deque[Workspace], room: int) -> Workspace:
    try:
        space = pool.pop()
    except IndexError:
        return Workspace(room)
    return space if space.room >= room else Workspace(room)
