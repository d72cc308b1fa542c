"""Gaps: runs of missing samples, and long runs of one value (a flat line or a rail)."""

import math

import numpy as np

from .._data.arrays import Array, Record
from .._jit import helper, inlined
from .found import DROPOUT, FLAT, MISSING
from .grid import BLOCKED, BRIDGED, CELL, CELL_MARGIN, LANES, STEP_MARGIN, WIDE
from .intake import ALL_MISSING, SOME_MISSING, STILL, eight_samples
from .simd import any_set, bits


@inlined
def _is_missing(samples: Array, at: int) -> bool:
    return not math.isfinite(np.float64(samples[at]))


@helper
def _end_of_flat(samples: Array, at: int) -> int:
    value = np.float64(samples[at])
    while at + LANES <= len(samples) and bits(eight_samples(samples, at) == value) == 0xFF:
        at += LANES
    while at < len(samples) and samples[at] == value:
        at += 1
    return at


@helper
def _start_of_run(samples: Array, at: int, limit: int) -> int:
    """Go back, no further than `limit`, while samples are equal or all missing."""
    value, missing = samples[at], _is_missing(samples, at)
    while at > limit and (_is_missing(samples, at - 1) if missing else samples[at - 1] == value):
        at -= 1
    return at


@helper
def _end_of_missing(samples: Array, at: int, flags: Array, vector_length: int) -> int:
    vector = at // vector_length
    while at < len(samples) and _is_missing(samples, at):
        at += 1
        if at == (vector + 1) * vector_length:
            vector += 1
            while flags[vector] & ALL_MISSING:  # never the last vector, which is not whole
                vector += 1
            at = vector * vector_length
    return at


@helper
def _comes_back(samples: Array, edge: int, direction: int, plan: Record) -> bool:
    """Whether one wave leaves a flat line at this sample, and the line then carries on.

    That is a complex rising above a baseline that lies on the converter's rail.
    """
    if _is_missing(samples, edge):
        return False
    run, guard = 0, plan.guard * plan.group // plan.upsampling
    for distance in range(1, plan.wave_steps * plan.group // plan.upsampling):
        at = edge + direction * distance
        run = run + 1 if 0 <= at < len(samples) and samples[at] == samples[edge] else 0
        if run >= guard:
            return True
    return False


@helper
def _guard_edge(steps: Array, samples: Array, edge: int, direction: int, plan: Record) -> int:
    """The step up to which beats are barred: a jump or half a complex would pass for one.

    The jump is also kept out of the filters, where it would dwarf the nearest beats.
    """
    step = (edge + (direction > 0)) * plan.upsampling // plan.group
    if _comes_back(samples, edge, direction, plan):
        return int(step - direction * plan.guard)
    group = edge // plan.group + (direction > 0)
    for near in range((group - 1) * plan.upsampling, (group + 2) * plan.upsampling):
        steps[STEP_MARGIN + near] = 0.0
    return int(step + direction * plan.guard)


@inlined
def _next_flagged(flags: Array, vector: int) -> int:
    while vector + WIDE <= len(flags) and not any_set(flags, vector):
        vector += WIDE
    while vector < len(flags) and flags[vector] == 0:
        vector += 1
    return vector


@helper
def find_gaps(
    samples: Array, flags: Array, plan: Record, steps: Array, cells: Array, gaps: Array
) -> int:
    """Write the gaps' half-open spans and kinds, as many as fit, and return how many there are."""
    vector_length = CELL * plan.group
    count = at = 0
    vector = _next_flagged(flags, 0)
    while vector < len(flags):
        at = max(at, vector * vector_length)
        while at < min((vector + 1) * vector_length, len(samples)):
            start = at
            if _is_missing(samples, at):
                at = _end_of_missing(samples, at, flags, vector_length)
                blocks = at - start > plan.bridge_groups * plan.group
            elif flags[vector] & (STILL | SOME_MISSING):
                start, at = _start_of_run(samples, at, 0), _end_of_flat(samples, at)
                blocks = at - start >= plan.flat_samples
                if not blocks:
                    continue
            else:
                break
            if blocks:
                first = _guard_edge(steps, samples, start, -1, plan) // CELL
                for cell in range(first, _guard_edge(steps, samples, at - 1, 1, plan) // CELL + 1):
                    cells[BLOCKED, CELL_MARGIN + cell] = 1.0
            elif 2 * (at - start) > plan.dropout_samples:
                cell = CELL_MARGIN + (start + at) // 2 * plan.upsampling // vector_length
                cells[BLOCKED, cell] = cells[BLOCKED, cell] or BRIDGED
            if count < len(gaps):
                gaps[count, 0], gaps[count, 1] = start, at
                lost = MISSING if at - start > plan.dropout_samples else DROPOUT
                gaps[count, 2] = lost if _is_missing(samples, start) else FLAT
            count += 1
        vector = _next_flagged(flags, max(vector + 1, at // vector_length))
    return count


@helper
def settled_samples(samples: Array, gaps: Array, count: int, plan: Record) -> int:
    """Count the samples that more input cannot turn into a gap that bars beats."""
    limit = len(samples) - plan.flat_samples
    start = _start_of_run(samples, len(samples) - 1, max(limit, 0))
    settled = len(samples) if start == limit else start
    recent = len(samples) - plan.wave_steps * plan.group // plan.upsampling
    for gap in range(min(count, len(gaps)) - 1, -1, -1):
        if gaps[gap, 1] <= recent:
            break
        if gaps[gap, 2] == FLAT:  # it may yet come back
            settled = min(settled, gaps[gap, 1])
    return int(settled)
