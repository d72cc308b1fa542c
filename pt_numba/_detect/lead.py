"""One lead's way through the kernels, a block at a time."""

from typing import NamedTuple

import numpy as np

from .._data.arrays import Array, Record
from .._kernels import filters, front_end, holter, location, paper, steps
from .._kernels.found import BEAT, DECISION
from .._kernels.grid import CELL, CELL_MARGIN, CELL_ROWS, LANES, STEP_MARGIN
from .memory import aligned, aligned_zeros
from .plan import Grid

_NO_DECISIONS = np.empty(0, DECISION)


class Workspace:
    """The arrays that one block of one lead is worked in. Nothing in them outlives the block."""

    def __init__(self, room: int) -> None:
        self.room = room  # in steps
        cells = room // CELL
        self.steps = aligned(room + 2 * STEP_MARGIN, np.float32)
        width = cells + 2 * CELL_MARGIN + 2 * LANES
        self.cells = aligned(CELL_ROWS * width, np.float32).reshape(CELL_ROWS, width)
        self.flags = np.empty(cells, np.uint8)
        self.scratch = aligned(filters.SCRATCH, np.float32)
        self.squares = aligned(filters.LINE, np.float64)
        self.batch = aligned(1, location.BATCH)
        self.gaps = np.empty((64, 3), np.int64)
        # Beats are more than a cell apart, and so are the starts of spans.
        self.beats = np.empty(cells + paper.SLOTS, BEAT)
        self.spans = np.empty((cells, 3), np.int64)


class SampleBlock(NamedTuple):
    """Samples of one lead from `start` on, which lies where a stretch begins."""

    samples: Array
    start: int
    final: bool
    space: Workspace


def read(block: SampleBlock, grid: Grid) -> tuple[int, Array]:
    """Take and filter a block's steps. Returns the number of final cells, and the block's gaps."""
    samples, space = block.samples, block.space
    count, gaps = front_end.read[samples.dtype](
        samples,
        block.final,
        grid.plans,
        space.steps,
        space.flags[: len(samples) // (CELL * grid.group) + 1],
        space.cells,
        space.gaps,
        space.scratch,
        space.squares,
    )
    if gaps > len(space.gaps):
        space.gaps = np.empty((2 * gaps, 3), np.int64)
        return read(block, grid)
    return count, space.gaps[:gaps]


def read_steps(samples: Array, space: Workspace, grid: Grid) -> Array:
    """Take the same steps as `read`, and filter nothing. Returns the gaps."""
    flags = space.flags[: len(samples) // (CELL * grid.group) + 1]
    gaps = steps.read[samples.dtype](
        samples, grid.plans, space.steps, flags, space.cells, space.gaps
    )
    if gaps > len(space.gaps):
        space.gaps = np.empty((2 * gaps, 3), np.int64)
        return read_steps(samples, space, grid)
    return space.gaps[:gaps]


class Yield(NamedTuple):
    """What a block of one lead has brought, in samples. `beats` lies in its workspace."""

    beats: Array
    spans: Array  # unusable ones, each with its kind
    horizon: int  # before this, no beat or span is still to come
    settled: int  # the step up to which more input changes no step


class Lead:
    """What is carried from one block of a lead to the next."""

    def __init__(self, grid: Grid, rules: str) -> None:
        self._grid = grid
        self._rules = paper if rules == "paper" else holter
        self._states = aligned_zeros(1, self._rules.STATE)
        self._horizon = self._states["horizon"]
        self._candidates = np.zeros(self._rules.SLOTS, self._rules.CANDIDATE)
        self._marking = np.zeros(1, location.STATE)
        self.decisions = _NO_DECISIONS  # room for each block's, if they are wanted

    @property
    def state(self) -> Record:
        """The rules' state, as a view."""
        return self._states[0]

    @property
    def due(self) -> int:
        """The number of samples before which another block would bring nothing."""
        return self._grid.samples(int(self.state["due"]) * CELL + self._grid.guard)

    @property
    def too_fast(self) -> int:
        """The Holter rules' count of waves like beats within the refractory time."""
        return 0 if self._rules is paper else int(self.state["too_fast"])

    def examine(self, block: SampleBlock, count: int, gaps: Array) -> Yield:
        """Take the next block that has been `read`."""
        grid = self._grid
        beats, spans = self.decide(block, count)
        if len(gaps) or len(spans):
            spans[:, :2] = spans[:, :2] * grid.group // grid.upsampling
            spans = np.concatenate([gaps + np.array([block.start, block.start, 0]), spans])
        horizon = grid.samples(int(self._horizon[0]) - grid.location_reach)
        settled = grid.steps(block.start) + count * CELL
        return Yield(self.locate(block, beats), spans, horizon, settled)

    def decide(self, block: SampleBlock, count: int) -> tuple[Array, Array]:
        """Apply the rules to a block's cells. Returns the new beats and spans, in steps."""
        grid, space = self._grid, block.space
        origin = grid.steps(block.start) // CELL
        beats, spans = self._rules.decide(
            space.steps,
            space.cells,
            origin,
            origin + count,
            block.final,
            grid.plans,
            self._states,
            self._candidates,
            space.beats,
            space.spans,
            self.decisions,
        )
        return space.beats[:beats], space.spans[:spans].copy()

    def locate(self, block: SampleBlock, beats: Array) -> Array:
        """Place the marks, in place. Returns the beats in samples, as a view."""
        grid, samples, space = self._grid, block.samples, block.space
        count = location.locate[samples.dtype](
            samples,
            space.steps,
            grid.steps(block.start),
            grid.plans,
            self._marking,
            space.batch,
            beats,
        )
        return beats[:count]
