"""The stateless half of the detector: from a block of samples to steps, cells and gaps."""

from .filters import summarise
from .gaps import find_gaps, settled_samples
from .grid import BLOCKED, CELL, CELL_MARGIN, LANES, STEP_MARGIN, SUMMARY_ROWS
from .intake import soften_ends, take_steps
from .jit import Array, Boxed, helper, kernel, kernel_per_sample_type
from .simd import store


@helper
def _clear(row: Array, start: int, stop: int) -> None:
    for at in range(start, stop, LANES):
        store(row, at, 0.0)


def _read(
    samples: Array, plans: Boxed, steps: Array, flags: Array, cells: Array, gaps: Array
) -> tuple[int, int]:
    """Take the steps and find the gaps. Returns the number of gaps, and of settled samples."""
    plan = plans[0]
    _clear(steps, 0, STEP_MARGIN)
    _clear(cells[BLOCKED], 0, cells.shape[1])
    take_steps(samples, plan, steps, flags)
    soften_ends(steps, len(samples) // plan.group * plan.upsampling, plan.fade)
    count = find_gaps(samples, flags, plan, steps, cells, gaps)
    return count, settled_samples(samples, gaps, count, plan)


read = kernel_per_sample_type(_read)


@kernel
def filter_block(
    steps: Array, count: int, plans: Boxed, scratch: Array, squares: Array, cells: Array
) -> None:
    """Fill `count` cells and clear the rest. Both arrays must hold whole `STEPS_AT_ONCE`."""
    summarise(steps, count * CELL, plans[0], scratch, squares, cells)
    for row in range(SUMMARY_ROWS):
        _clear(cells[row], 0, CELL_MARGIN)
        _clear(cells[row], CELL_MARGIN + count, 2 * CELL_MARGIN + count)
