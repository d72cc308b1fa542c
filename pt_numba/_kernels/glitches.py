"""Glitches: a spike of a few samples, or a lost packet that the recorder filled with zeros.

The signal jumps away within one sample and back within one, far faster than it moves on either
side. Whatever has passed through a body and an amplifier cannot, so a glitch is bridged like a
dropout. The steps show cheaply where one may be, and the samples decide.
"""

import numpy as np

from .grid import STEP_MARGIN, WIDE
from .intake import bridge
from .jit import Array, Record, helper, inlined
from .simd import Vector, bits, load_wide, lowest_bit


@inlined
def _travel(steps: Array, at: int) -> Vector:
    """How far the signal moves in the three steps round each of sixteen."""
    return abs(load_wide(steps, at - 1)) + abs(load_wide(steps, at)) + abs(load_wide(steps, at + 1))


@inlined
def _jump(samples: Array, at: int) -> float:
    return float(np.float64(samples[at]) - np.float64(samples[at - 1]))


@helper
def _steepest(samples: Array, start: int, stop: int) -> float:
    steepest = 0.0
    for at in range(max(start, 1), min(stop, len(samples))):
        steepest = max(steepest, abs(_jump(samples, at)))
    return steepest


@inlined
def _end_of_glitch(samples: Array, start: int, plan: Record) -> int:
    """The sample at which the signal has jumped back; 0 if it does not in time."""
    away, filled = _jump(samples, start), True
    for at in range(start + 1, min(start + plan.dropout_samples + 1, len(samples))):
        back = -_jump(samples, at) / away
        if back > 0.5:
            return at
        filled &= samples[at] == 0  # not any one value: that may be a clipped R wave
        if not filled and at - start >= plan.group:
            break
    return 0


@helper
def _mend(samples: Array, step: int, plan: Record, steps: Array) -> None:
    """Bridge a glitch that starts within a step of this one."""
    start, stop = max((step - 2) * plan.group + 1, 1), min((step + 2) * plan.group, len(samples))
    steepest = _steepest(samples, start, stop)
    while start < stop and not abs(_jump(samples, start)) > 0.5 * steepest:
        start += 1
    end = _end_of_glitch(samples, start, plan) if start < stop else 0
    if end == 0:
        return
    side = 2 * plan.group + 1
    beside = max(_steepest(samples, start - side, start), _steepest(samples, end + 1, end + side))
    # Beside a line that does not move at all, it is a test pulse or a converter's last bit.
    if 0.0 < plan.glitch_steepness * beside < abs(_jump(samples, start)):
        bridge(samples, start // plan.group - 1, (end - 1) // plan.group + 1, plan, steps)


@helper
def mend_glitches(samples: Array, start: int, stop: int, plan: Record, steps: Array) -> None:
    """Look through the steps from `start`, in whole wide vectors, until `stop` is passed."""
    for first in range(start, stop if plan.mends_glitches else 0, WIDE):
        at = STEP_MARGIN + first
        beside = (_travel(steps, at - 3) + _travel(steps, at + 3)) * plan.glitch_contrast
        lone = bits((_travel(steps, at) > beside) & (beside > 0.0))
        while lone:
            _mend(samples, first + lowest_bit(lone), plan, steps)
            lone &= lone - 1
