"""The search for candidates by itself, which the detector fuses with the decision.

The kernel here repeats that search on each real block, with the detector's own helpers. It leans on
internals that nothing else in the benchmarks needs, so a comparison can do without this file.
"""

import time
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np

from benchmarks.speed.cases import CASES, Signal
from benchmarks.speed.stages import Clock, Stopwatch, Watcher, wrapped
from pt_numba._data.arrays import Array, Floats1D, Floats2D, Layout
from pt_numba._jit import kernel
from pt_numba._kernels.grid import CELL, CELL_MARGIN, LANES
from pt_numba._kernels.holter.peaks import is_masked, peak_bits, place
from pt_numba._kernels.holter.state import WAVE
from pt_numba._kernels.plan import Plans
from pt_numba._kernels.simd import lowest_bit


class _Block(NamedTuple):
    """Only the fields that `place` reads, so that the rules' own block may gain others."""

    steps: Array
    cells: Array
    first_step: int


@kernel
def _search(
    steps: Floats1D,
    cells: Floats2D,
    start: int,
    stop: int,
    least: float,
    plans: Plans,
    waves: Annotated[Array, Layout(WAVE)],
) -> int:
    """Count the candidates between two cells of a block."""
    plan, peak = plans[0], waves[0]
    block, count = _Block(steps, cells, 0), 0
    for first in range(CELL_MARGIN + start, CELL_MARGIN + stop, LANES):
        peaks = peak_bits(cells, first, least)
        while peaks:
            at = first + lowest_bit(peaks)
            peaks &= peaks - 1
            if not is_masked(cells, at, plan) and place(peak, block, at, plan):
                count += 1
    return count


def watch_candidates(signal: Signal, watcher: Watcher) -> int:
    """Run the default case, search each block again through the watcher, and count the finds."""
    waves, counts = np.zeros(1, WAVE), []

    def decide_and_search(decide: Callable[..., Any], lead: Any, block: Any, *rest: Any) -> Any:
        grid, space = lead._grid, block.space
        origin = grid.steps(block.start) // CELL
        start = max(int(lead.state["cell"]) - origin, 0)
        found = decide(lead, block, *rest)
        stop = int(lead.state["cell"]) - origin
        # The rules move this floor with every beat. Here it stays where they left it.
        least = float(grid.plan["least_size"] * lead.state["spk"])
        arguments = (space.steps, space.cells, start, stop, least, grid.plans, waves)
        counts.append(watcher("candidates", _search, *arguments))
        return found

    with wrapped("decision", decide_and_search):
        CASES["default"].run(signal)
    return sum(counts)


def candidate_seconds(signal: Signal, clock: Clock = time.perf_counter) -> dict[str, float]:
    """The time of the search over a whole signal."""
    stopwatch = Stopwatch(clock)
    watch_candidates(signal, stopwatch)
    return dict(stopwatch)
