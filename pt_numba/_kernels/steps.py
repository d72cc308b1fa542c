"""The steps and gaps of `front_end`, without its filters, for passes that know their beats."""

from .._data.arrays import Array, Bytes1D, Floats1D, Floats2D, Ints2D
from .._jit import kernel_per_sample_type
from .gaps import find_gaps
from .glitches import mend_glitches
from .grid import CELL, STEP_MARGIN
from .intake import end_steps, take_steps
from .plan import Plans
from .simd import prefetch

_TURN = 16  # vectors at a time: about as many cache lines as a CPU can fetch at once
_SPARE = 8  # vectors that the input runs ahead: more than a bridge and a glitch reach back


def _read(
    samples: Array, plans: Plans, steps: Floats1D, flags: Bytes1D, cells: Floats2D, gaps: Ints2D
) -> int:
    """Returns the number of gaps. `cells` is only room to mark them in."""
    plan = plans[0]
    count = len(samples) // plan.group * plan.upsampling
    for at in range(STEP_MARGIN):
        steps[at] = 0.0
    per_line = max(64 // max(abs(samples.strides[0]), 1), 1)
    whole, taken, mended = len(flags) - 1, 0, 0
    for stop in range(_TURN + _SPARE, whole if plan.upsampling == 1 else 0, _TURN):
        take_steps(samples, taken, stop, plan, steps, flags)
        # Glitches are looked for while later samples come from memory.
        for at in range(0, _TURN * CELL * plan.group, per_line):
            prefetch(samples, (stop + _TURN) * CELL * plan.group + at)
        mend_glitches(samples, mended, mended + _TURN * CELL, plan, steps)
        taken, mended = stop, mended + _TURN * CELL
    take_steps(samples, taken, whole, plan, steps, flags)
    end_steps(samples, plan, steps, flags)
    mend_glitches(samples, mended, count, plan, steps)
    for k in range(min(plan.fade, count // 2)):
        steps[STEP_MARGIN + k] *= k / plan.fade
        steps[STEP_MARGIN + count - 1 - k] *= (k + 1) / (plan.fade + 1)
    return find_gaps(samples, flags, plan, steps, cells, gaps)


read = kernel_per_sample_type(_read)
