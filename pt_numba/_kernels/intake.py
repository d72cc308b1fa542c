"""From the user's samples to steps: differences of the signal at the working rate.

Groups of samples are summed in float64, and only the difference of two sums is narrowed to
float32. That removes any offset exactly. Missing samples become steps of zero, so the filters see
a line that holds its level and then carries on without a jump.
"""

import math

import numpy as np

from .grid import CELL, STEP_MARGIN
from .jit import Array, Record, helper, inlined
from .simd import Vector, bits, delayed, gather, group_summer, load, narrow, prefetch, store, widen

# What each vector of eight groups holds.
STILL = 1  # no step but zero
SOME_MISSING = 2
ALL_MISSING = 4

LARGEST_STEP = 2.0**112  # a larger one could overflow float32 in the filters
_ALL_LANES = 0xFF
_PREFETCH = 2048  # samples ahead: across a page boundary, where the CPU's own prefetcher stops
_sum_ones, _sum_pairs, _sum_triples, _sum_fours = map(group_summer, (1, 2, 3, 4))


@inlined
def _sum_groups(samples: Array, start: int, size: int) -> Vector:
    """Sum eight groups. Every branch adds in the same order; fixed sizes only load faster."""
    if size == 3:
        return _sum_triples(samples, start)
    if size == 2:
        return _sum_pairs(samples, start)
    if size == 1:
        return _sum_ones(samples, start)
    if size == 4:
        return _sum_fours(samples, start)
    sums = gather(samples, start, size)
    for member in range(1, size):
        sums += gather(samples, start + member, size)
    return sums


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
def _careful_step(samples: Array, group: int, plan: Record) -> float:
    """One step beside missing data. A dropout too short to hide a wave is bridged."""
    level = _level(samples, group, plan.group)
    for earlier in range(group - 1, group - 2 - plan.bridge_groups, -1):
        before = _level(samples, earlier, plan.group)
        if not math.isnan(before):
            return level - before if abs(level - before) < LARGEST_STEP else 0.0
    return 0.0


@inlined
def _all_missing(samples: Array, start: int, length: int) -> bool:
    present = 0
    for at in range(start, start + length, CELL):
        present |= bits(abs(widen(load(samples, at))) < math.inf)
    return present == 0


@helper
def _careful_vector(samples: Array, vector: int, plan: Record, steps: Array) -> int:
    """Take the steps of a vector that touches missing data or an end, and say what it holds."""
    first = vector * CELL
    for group in range(first, first + CELL):
        steps[STEP_MARGIN + group] = _careful_step(samples, group, plan)
    still: bool = bits(load(steps, STEP_MARGIN + first) == 0.0) == _ALL_LANES
    return SOME_MISSING | STILL * still


@helper
def _interpolate(steps: Array, count: int, factor: int) -> None:
    """Raise a low sampling rate: equal steps in a row draw a straight line between samples."""
    for group in range(count - 1, -1, -1):
        step = steps[STEP_MARGIN + group]
        for copy in range(factor):
            steps[STEP_MARGIN + group * factor + copy] = step


@helper
def soften_ends(steps: Array, count: int, fade: int) -> None:
    """Fade the steps in and out. Hum or a wave that is cut off would ring like a complex."""
    for k in range(min(fade, count // 2)):
        steps[STEP_MARGIN + k] *= k / fade
        steps[STEP_MARGIN + count - 1 - k] *= (k + 1) / (fade + 1)


@inlined
def _plain_vectors(samples: Array, vector: int, size: int, steps: Array, flags: Array) -> int:
    """Take the steps from a vector on, and return the first vector that needs care."""
    before = _sum_groups(samples, (vector - 1) * CELL * size, size)
    whole = len(samples) // (CELL * size)
    while vector < whole:
        for line in range(size):
            prefetch(samples, (vector * size + line) * CELL + _PREFETCH)
        sums = _sum_groups(samples, vector * CELL * size, size)
        step = narrow(sums - delayed(before, sums))
        if bits(abs(step) < LARGEST_STEP) != _ALL_LANES:  # for NaN too
            break
        store(steps, STEP_MARGIN + vector * CELL, step)
        flags[vector] = STILL * (bits(step == 0.0) == _ALL_LANES)
        before, vector = sums, vector + 1
    return vector


@inlined
def _plain_vectors_of(samples: Array, vector: int, size: int, steps: Array, flags: Array) -> int:
    """Give the sizes for 100 to 440 Hz a loop each, with no branch on the size inside it."""
    if size == 3:
        return _plain_vectors(samples, vector, 3, steps, flags)
    if size == 2:
        return _plain_vectors(samples, vector, 2, steps, flags)
    if size == 1:
        return _plain_vectors(samples, vector, 1, steps, flags)
    return _plain_vectors(samples, vector, size, steps, flags)


@inlined
def _missing_vectors(samples: Array, vector: int, size: int, steps: Array, flags: Array) -> int:
    """Pass over whole vectors of missing samples, and return the first other vector."""
    length = CELL * size
    while (vector + 1) * length <= len(samples) and _all_missing(samples, vector * length, length):
        store(steps, STEP_MARGIN + vector * CELL, 0.0)
        flags[vector] = ALL_MISSING | STILL
        vector += 1
    return vector


@helper
def take_steps(samples: Array, plan: Record, steps: Array, flags: Array) -> None:
    """Fill `steps` from `samples`, and one of `flags` for each vector of eight groups.

    The last flag is for the vector that is not whole, even if it is empty.
    """
    vector = 0
    while True:
        vector = _missing_vectors(samples, vector, plan.group, steps, flags)
        flags[vector] = _careful_vector(samples, vector, plan, steps)
        if vector == len(flags) - 1:
            break
        vector = _plain_vectors_of(samples, vector + 1, plan.group, steps, flags)
    if plan.upsampling > 1:
        _interpolate(steps, len(flags) * CELL, plan.upsampling)
    for at in range(STEP_MARGIN + len(flags) * CELL * plan.upsampling, len(steps), CELL):
        store(steps, at, 0.0)
