"""Glitches: a spike of a few samples, or a lost packet that the recorder filled with zeros.

The signal jumps away within one sample and back within one, far faster than it moves on either
side. Whatever has passed through a body and an amplifier cannot, so a glitch is bridged like a
dropout. The steps show cheaply where one may be, and the samples decide.
"""

import numpy as np

from .grid import STEP_MARGIN, WIDE
from .intake import bridge
from .jit import Array, Record, helper, inlined
from .simd import Vector, bits, delayed, load_wide, lowest_bit, slider

_one_on, _three_on, _three_back = map(slider, (1, 3, -3))


@inlined
def _sizes(steps: Array, at: int) -> Vector:
    return abs(load_wide(steps, at))


@inlined
def _travel(before: Vector, sizes: Vector, after: Vector) -> Vector:
    """How far the signal moves in the three steps round each of sixteen."""
    return delayed(before, sizes) + sizes + _one_on(sizes, after)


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


@inlined
def _next_lone(steps: Array, first: int, stop: int, contrast: float) -> tuple[int, int]:
    """The next wide vector with steps that travel far more than those round them, and which."""
    at = STEP_MARGIN + first
    last, own, coming = _sizes(steps, at - WIDE), _sizes(steps, at), _sizes(steps, at + WIDE)
    before, travel = _travel(last, last, own), _travel(last, own, coming)
    while first < stop:
        last, own, coming = own, coming, _sizes(steps, STEP_MARGIN + first + 2 * WIDE)
        after = _travel(last, own, coming)
        beside = (_three_back(before, travel) + _three_on(travel, after)) * contrast
        lone = bits((travel > beside) & (beside > 0.0))
        if lone:
            return first, lone
        first, before, travel = first + WIDE, travel, after
    return first, 0


@helper
def mend_glitches(samples: Array, start: int, stop: int, plan: Record, steps: Array) -> None:
    """Look through the steps from `start`, in whole wide vectors, until `stop` is passed."""
    while plan.mends_glitches and start < stop:
        first, lone = _next_lone(steps, start, stop, plan.glitch_contrast)
        while lone:
            _mend(samples, first + lowest_bit(lone), plan, steps)
            lone &= lone - 1
        start = first + WIDE
