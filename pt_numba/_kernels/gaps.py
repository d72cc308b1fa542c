"""Gaps: runs of missing samples, and long runs of one value (a flat line or a rail)."""

import math

import numpy as np

from .grid import BLOCKED, CELL, CELL_MARGIN, LANES, STEP_MARGIN
from .intake import ALL_MISSING, SOME_MISSING, STILL
from .jit import Array, Record, helper, inlined
from .simd import bits, load, widen


@inlined
def _is_missing(samples: Array, at: int) -> bool:
    return not math.isfinite(np.float64(samples[at]))


@helper
def _end_of_flat(samples: Array, at: int) -> int:
    value = np.float64(samples[at])
    while at + LANES <= len(samples) and bits(widen(load(samples, at)) == value) == 0xFF:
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
def _block(cells: Array, start: int, stop: int, plan: Record) -> None:
    """Bar beats from a gap and its edges, where a step or half a complex would pass for one."""
    first = (start * plan.upsampling // plan.group - plan.guard) // CELL
    last = (stop * plan.upsampling // plan.group + plan.guard) // CELL
    for cell in range(CELL_MARGIN + first, CELL_MARGIN + last + 1):
        cells[BLOCKED, cell] = 1.0


@helper
def _erase_jumps(steps: Array, start: int, stop: int, plan: Record) -> None:
    """Keep the jumps to and from a rail out of the filters: they would dwarf the nearest beats."""
    for edge in (start // plan.group, (stop - 1) // plan.group + 1):
        for step in range((edge - 1) * plan.upsampling, (edge + 2) * plan.upsampling):
            steps[STEP_MARGIN + step] = 0.0


@helper
def find_gaps(
    samples: Array, flags: Array, plan: Record, steps: Array, cells: Array, gaps: Array
) -> int:
    """Write the gaps' half-open spans, as many as fit, and return how many there are."""
    vector_length = CELL * plan.group
    count = at = 0
    for vector in range(len(flags)):
        if flags[vector] == 0 or (vector + 1) * vector_length <= at:
            continue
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
                _block(cells, start, at, plan)
                _erase_jumps(steps, start, at, plan)
            if count < len(gaps):
                gaps[count, 0], gaps[count, 1] = start, at
            count += 1
    return count


@helper
def settled_samples(samples: Array, plan: Record) -> int:
    """Count the samples that more input cannot turn into a gap that bars beats."""
    limit = len(samples) - plan.flat_samples
    start = _start_of_run(samples, len(samples) - 1, max(limit, 0))
    return len(samples) if start == limit else start
