"""Glitches: a spike of a few samples, or a lost packet that the recorder filled with zeros.

The signal jumps away within one sample and back within one, far faster than it moves on either
side. Whatever has passed through a body and an amplifier cannot, so a glitch is bridged like a
dropout. The steps show cheaply where one may be, and the samples decide.
"""

import numpy as np

from .._data.arrays import Array, Record
from .._jit import helper, inlined
from .grid import LANES, STEP_MARGIN, WIDE
from .intake import bridge, eight_samples
from .simd import (
    Vector,
    bits,
    delayed,
    largest,
    load,
    load_wide,
    lowest_bit,
    maximum,
    repeat,
    slider,
    where,
    widen,
)

_ONSET = 0.5  # of the steepest jump nearby: a glitch starts at the first that is larger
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


@inlined
def _jumps(samples: Array, at: int) -> Vector:
    return abs(eight_samples(samples, at) - eight_samples(samples, at - 1))


@inlined
def _may_be_abrupt(samples: Array, start: int, stop: int, plan: Record) -> bool:
    """False only where `_mend` would do nothing: a quick way past the many narrow R waves."""
    if start < 4 or stop + LANES > len(samples):
        return True
    steepest = abrupt = widen(repeat(0.0))
    for at in range(start, stop, LANES):
        own = where(widen(load(plan.ramp, 0)) < stop - at, _jumps(samples, at), 0.0)
        before = maximum(_jumps(samples, at - 1), _jumps(samples, at - 2))
        before = maximum(before, _jumps(samples, at - 3)) * plan.glitch_steepness
        steepest, abrupt = maximum(own, steepest), maximum(where(own <= before, 0.0, own), abrupt)
    return bool(bits(abrupt > _ONSET * largest(steepest)))


@helper
def _mend(samples: Array, start: int, stop: int, plan: Record, steps: Array) -> None:
    """Bridge a glitch that starts between two samples."""
    steepest = _steepest(samples, start, stop)
    while start < stop and not abs(_jump(samples, start)) > _ONSET * steepest:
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
            step = first + lowest_bit(lone)
            early, late = (step - 2) * plan.group + 1, (step + 2) * plan.group
            if _may_be_abrupt(samples, early, late, plan):
                _mend(samples, max(early, 1), min(late, len(samples)), plan, steps)
            lone &= lone - 1
        start = first + WIDE
