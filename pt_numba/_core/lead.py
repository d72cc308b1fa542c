"""One lead's way through the kernels, a block at a time."""

from typing import NamedTuple

import numpy as np

from .._kernels import filters, front_end, holter, location, paper
from .._kernels.found import BEAT, DECISION
from .._kernels.grid import CELL, CELL_MARGIN, CELL_ROWS, LANES, STEP_MARGIN
from .._kernels.jit import Array, Record
from .memory import aligned, aligned_zeros
from .plan import Grid
from .unusable import Unusable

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
        self.gaps = np.empty((64, 3), np.int64)
        # Beats are more than a cell apart, and so are the starts of spans.
        self.beats = np.empty(cells + paper.SLOTS, BEAT)
        self.spans = np.empty((cells, 3), np.int64)


class Block(NamedTuple):
    """Samples of one lead from `start` on, which lies where a stretch begins."""

    samples: Array
    start: int
    final: bool
    space: Workspace


def read(block: Block, grid: Grid) -> tuple[int, Array]:
    """Take a block's steps. Returns the number of cells that are final, and the block's gaps."""
    samples, space = block.samples, block.space
    flags = space.flags[: len(samples) // (CELL * grid.group) + 1]
    kernel = front_end.read[samples.dtype]
    gaps, settled = kernel(samples, grid.plans, space.steps, flags, space.cells, space.gaps)
    if gaps > len(space.gaps):
        space.gaps = np.empty((2 * gaps, 3), np.int64)
        return read(block, grid)
    if block.final and block.start == 0 and grid.steps(len(samples)) < grid.shortest:
        return 0, space.gaps[:gaps]
    if block.final:
        return grid.steps(len(samples)) // CELL + grid.flush_cells, space.gaps[:gaps]
    return max(grid.steps(settled) - grid.guard, 0) // CELL, space.gaps[:gaps]


def filter_cells(block: Block, count: int, grid: Grid) -> None:
    """Run the filters over a block's steps."""
    space = block.space
    front_end.filter_block(
        space.steps, count, grid.plans, space.scratch, space.squares, space.cells
    )


class Lead:
    """What is carried from one block of a lead to the next."""

    def __init__(self, grid: Grid, rules: str) -> None:
        self._grid = grid
        self._rules = paper if rules == "paper" else holter
        self._states = aligned_zeros(1, self._rules.STATE)
        self._candidates = np.zeros(self._rules.SLOTS, self._rules.CANDIDATE)
        self._marking = np.zeros(1, location.STATE)
        self.unusable = Unusable()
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
    def horizon(self) -> int:
        """The sample before which no beat or span is still to come."""
        return self._grid.samples(int(self.state["horizon"]) - self._grid.location_reach)

    @property
    def too_fast(self) -> int:
        """The Holter rules' count of waves like beats within the refractory time."""
        return 0 if self._rules is paper else int(self.state["too_fast"])

    def decide(self, block: Block, count: int, gaps: Array) -> Array:
        """Apply the rules to a block's cells. Returns the new beats, in steps, as a view."""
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
        if len(gaps):
            self.unusable.add_kinds(gaps[:, :2] + block.start, gaps[:, 2])
        if spans:
            found = space.spans[:spans]
            self.unusable.add_kinds(found[:, :2] * grid.group // grid.upsampling, found[:, 2])
        return space.beats[:beats]

    def locate(self, block: Block, beats: Array) -> Array:
        """Place the marks, in place. Returns the beats in samples, as a view."""
        grid, samples = self._grid, block.samples
        count = location.locate[samples.dtype](
            samples, block.space.steps, grid.steps(block.start), grid.plans, self._marking, beats
        )
        return beats[:count]
