"""The stateless half of the detector: from a block of samples to steps, cells and gaps.

Input waits for memory and the filters for arithmetic. So they take turns, eight stretches at a
time, and the filters fetch the samples that come next.
"""

from .._data.arrays import Array, Bytes1D, Doubles1D, Floats1D, Floats2D, Ints2D, Record
from .._jit import helper, inlined, kernel_per_sample_type
from .filters import summarise
from .gaps import find_gaps, settled_samples
from .glitches import mend_glitches
from .grid import BLOCKED, CELL, CELL_MARGIN, LANES, STEP_MARGIN, STEPS_AT_ONCE, SUMMARY_ROWS, WIDE
from .intake import end_steps, take_steps
from .plan import Plans
from .simd import bits, load, store

_SPARE = 8  # vectors that the input runs ahead: more than a bridge and a glitch reach back


@helper
def _clear(cells: Array, row: int, start: int, stop: int) -> None:
    for at in range(start, stop, LANES):
        store(cells, (row, at), 0.0)


@inlined
def _has_gap(cells: Array, start: int, plan: Record) -> bool:
    """Whether the filters would read the edge of a gap, in eight stretches from `start` on."""
    blocked = 0
    for cell in range((start - plan.warm_up) // CELL, (start + STEPS_AT_ONCE) // CELL, LANES):
        blocked |= bits(load(cells, (BLOCKED, CELL_MARGIN + cell)) > 0.0)
    return blocked != 0


@inlined
def _final_cells(count: int, settled: int, final: bool, plan: Record) -> int:
    """The cells that more input cannot change, in a block of `count` steps."""
    if final:
        return int(count // CELL + plan.flush_cells) if count >= plan.shortest else 0
    return int(max(settled // plan.group * plan.upsampling - plan.guard, 0) // CELL)


def _read(
    samples: Array,
    final: bool,
    plans: Plans,
    steps: Floats1D,
    flags: Bytes1D,
    cells: Floats2D,
    gaps: Ints2D,
    scratch: Floats1D,
    squares: Doubles1D,
) -> tuple[int, int]:
    """Returns the numbers of final cells and of gaps. Cells beyond the final ones are zero.

    `steps` and `cells` must hold whole `STEPS_AT_ONCE`.
    """
    plan = plans[0]
    count, whole = len(samples) // plan.group * plan.upsampling, len(flags) - 1
    fade = min(plan.fade, count // 2)  # hum or a wave that is cut off would ring like a complex
    lines = min(plan.group * abs(samples.strides[0]), 64) // 2  # of 64 bytes, 128 times a turn
    for at in range(0, STEP_MARGIN, LANES):
        store(steps, at, 0.0)
    filtered = taken = 0
    while True:
        stop = (filtered + STEPS_AT_ONCE) // CELL + _SPARE if plan.upsampling == 1 else whole
        take_steps(samples, taken, min(stop, whole), plan, steps, flags)
        if stop >= whole:
            end_steps(samples, plan, steps, flags)
        sound = count if stop >= whole else filtered + STEPS_AT_ONCE + WIDE
        mend_glitches(samples, filtered + WIDE * (taken > 0), sound, plan, steps)
        for k in range(fade if taken == 0 else 0):
            steps[STEP_MARGIN + k] *= k / plan.fade
        if stop >= whole:
            break
        coming = samples, stop * CELL * plan.group, lines
        summarise(steps, filtered, plan, scratch, squares, cells, coming)
        filtered, taken = filtered + STEPS_AT_ONCE, stop
    for k in range(fade):
        steps[STEP_MARGIN + count - 1 - k] *= (k + 1) / (plan.fade + 1)

    _clear(cells, BLOCKED, 0, cells.shape[1])
    found = find_gaps(samples, flags, plan, steps, cells, gaps)
    ready = _final_cells(count, settled_samples(samples, gaps, found, plan), final, plan)
    for start in range(0, ready * CELL, STEPS_AT_ONCE):
        if start >= filtered or (found > 0 and _has_gap(cells, start, plan)):
            summarise(steps, start, plan, scratch, squares, cells, (samples, 0, 0))
    for row in range(SUMMARY_ROWS):
        _clear(cells, row, 0, CELL_MARGIN)
        _clear(cells, row, CELL_MARGIN + ready, 2 * CELL_MARGIN + ready)
    return ready, found


read = kernel_per_sample_type(_read)
