"""From the user's samples to steps: differences of the signal at the working rate.

Groups of samples are summed in float64, and only the difference of two sums is narrowed to
float32. That removes any offset exactly. A dropout is bridged by a straight line. A longer gap
becomes steps of zero, so the filters see a line that holds its level and carries on without a jump.
"""

import math

import numpy as np

from .._data.arrays import Array, Record
from .._jit import helper, inlined
from .grid import CELL, STEP_MARGIN
from .simd import (
    Vector,
    bits,
    delayed,
    gather,
    group_summer,
    load,
    narrow,
    store,
)

# What each vector of eight groups holds.
STILL = 1  # no step but zero
SOME_MISSING = 2
ALL_MISSING = 4

LARGEST_STEP = 2.0**112  # a larger one could overflow float32 in the filters
_ALL_LANES = 0xFF
_sum_ones, _sum_pairs, _sum_triples, _sum_fours = map(group_summer, (1, 2, 3, 4))
_pick_ones, _pick_pairs, _pick_triples = (group_summer(size, leads=2) for size in (1, 2, 3))


@inlined
def _sum_groups(samples: Array, start: int, size: int, leads: int) -> Vector:
    """Sum eight groups. Every branch adds in the same order; fixed sizes only load faster."""
    if leads == 1 and size == 3:
        return _sum_triples(samples, start)
    if leads == 1 and size == 2:
        return _sum_pairs(samples, start)
    if leads == 1 and size == 1:
        return _sum_ones(samples, start)
    if leads == 1 and size == 4:
        return _sum_fours(samples, start)
    if leads == 2 and size == 3:
        return _pick_triples(samples, start)
    if leads == 2 and size == 2:
        return _pick_pairs(samples, start)
    if leads == 2 and size == 1:
        return _pick_ones(samples, start)
    sums = gather(samples, start, size)
    for member in range(1, size):
        sums += gather(samples, start + member, size)
    return sums


@inlined
def _leads(samples: Array) -> int:
    """1 if it lies by itself, 2 if it is one of two interleaved leads, and else 0."""
    return (samples.strides[0] == samples.itemsize) + 2 * (
        samples.strides[0] == 2 * samples.itemsize
    )


@inlined
def eight_samples(samples: Array, start: int) -> Vector:
    """As float64."""
    return _sum_groups(samples, start, 1, _leads(samples))


@helper
def _level(samples: Array, group: int, size: int) -> float:
    """One group's sum, with missing members taken as the mean of the rest; NaN if none is left."""
    if group < 0 or (group + 1) * size > len(samples):
        return math.nan
    level, present = 0.0, 0
    for at in range(group * size, (group + 1) * size):
        value = np.float64(samples[at])
        if math.isfinite(value):
            level += value
            present += 1
    return level if present == size else level * size / present


@helper
def bridge(samples: Array, first: int, last: int, plan: Record, steps: Array) -> bool:
    """Draw a straight line from one group to another. False if either is missing."""
    rise = _level(samples, last, plan.group) - _level(samples, first, plan.group)
    if abs(rise) < LARGEST_STEP:
        for group in range(first + 1, last + 1):
            steps[STEP_MARGIN + group] = rise / (last - first)
    return not math.isnan(rise)


@inlined
def _careful_step(samples: Array, group: int, plan: Record, steps: Array) -> None:
    """Take one step beside missing data, and with it those of a dropout that ends here."""
    steps[STEP_MARGIN + group] = 0.0
    if not math.isnan(_level(samples, group, plan.group)):
        for earlier in range(group - 1, group - 2 - plan.bridge_groups, -1):
            if bridge(samples, earlier, group, plan, steps):
                break


@inlined
def _all_missing(samples: Array, start: int, length: int) -> bool:
    present = 0
    for at in range(start, start + length, CELL):
        present |= bits(abs(eight_samples(samples, at)) < math.inf)
    return present == 0


@helper
def _careful_vector(samples: Array, vector: int, plan: Record, steps: Array) -> int:
    """Take the steps of a vector that touches missing data or an end, and say what it holds."""
    first = vector * CELL
    for group in range(first, first + CELL):
        _careful_step(samples, group, plan, steps)
    still: bool = bits(load(steps, STEP_MARGIN + first) == 0.0) == _ALL_LANES
    return SOME_MISSING | STILL * still


@helper
def _interpolate(steps: Array, count: int, factor: int) -> None:
    """Raise a low sampling rate: equal steps in a row draw a straight line between samples."""
    for group in range(count - 1, -1, -1):
        step = steps[STEP_MARGIN + group]
        for copy in range(factor):
            steps[STEP_MARGIN + group * factor + copy] = step


@inlined
def _plain_vectors(
    samples: Array, vector: int, stop: int, size: int, leads: int, steps: Array, flags: Array
) -> int:
    """Take the steps from a vector on, and return `stop` or the first vector that needs care."""
    before = _sum_groups(samples, (vector - 1) * CELL * size, size, leads)
    while vector < stop:
        sums = _sum_groups(samples, vector * CELL * size, size, leads)
        step = narrow(sums - delayed(before, sums))
        if bits(abs(step) < LARGEST_STEP) != _ALL_LANES:  # for NaN too
            break
        store(steps, STEP_MARGIN + vector * CELL, step)
        flags[vector] = STILL * (bits(step == 0.0) == _ALL_LANES)
        before, vector = sums, vector + 1
    return vector


@inlined
def _plain_vectors_of(
    samples: Array, vector: int, stop: int, size: int, steps: Array, flags: Array
) -> int:
    """Give the sizes for 100 to 440 Hz a loop each, with no branch on the size inside it."""
    leads = _leads(samples)
    if leads == 1 and size == 3:
        return _plain_vectors(samples, vector, stop, 3, 1, steps, flags)
    if leads == 1 and size == 2:
        return _plain_vectors(samples, vector, stop, 2, 1, steps, flags)
    if leads == 1 and size == 1:
        return _plain_vectors(samples, vector, stop, 1, 1, steps, flags)
    if leads == 2 and size == 3:
        return _plain_vectors(samples, vector, stop, 3, 2, steps, flags)
    if leads == 2 and size == 2:
        return _plain_vectors(samples, vector, stop, 2, 2, steps, flags)
    if leads == 2 and size == 1:
        return _plain_vectors(samples, vector, stop, 1, 2, steps, flags)
    return _plain_vectors(samples, vector, stop, size, leads, steps, flags)


@inlined
def _missing_vectors(
    samples: Array, vector: int, stop: int, size: int, steps: Array, flags: Array
) -> int:
    """Pass over whole vectors of missing samples, and return `stop` or the first other vector."""
    while vector < stop and _all_missing(samples, vector * CELL * size, CELL * size):
        store(steps, STEP_MARGIN + vector * CELL, 0.0)
        flags[vector] = ALL_MISSING | STILL
        vector += 1
    return vector


@helper
def take_steps(
    samples: Array, vector: int, stop: int, plan: Record, steps: Array, flags: Array
) -> None:
    """Fill `steps` and one of `flags` for each whole vector of eight groups, up to `stop`."""
    while vector < stop:
        if vector > 0 and flags[vector - 1] & ALL_MISSING == 0:
            vector = _plain_vectors_of(samples, vector, stop, plan.group, steps, flags)
        vector = _missing_vectors(samples, vector, stop, plan.group, steps, flags)
        if vector < stop:
            flags[vector] = _careful_vector(samples, vector, plan, steps)
            vector += 1


@helper
def end_steps(samples: Array, plan: Record, steps: Array, flags: Array) -> None:
    """Take the last vector, which is not whole and may be empty, and clear what follows."""
    flags[len(flags) - 1] = _careful_vector(samples, len(flags) - 1, plan, steps)
    if plan.upsampling > 1:
        _interpolate(steps, len(flags) * CELL, plan.upsampling)
    for at in range(STEP_MARGIN + len(flags) * CELL * plan.upsampling, len(steps), CELL):
        store(steps, at, 0.0)
