"""Stretches that hold samples but no readable ECG: sustained noise, and a dead line.

A pause is neither. Its baseline is alive, and quiet enough for a beat to have shown.
"""

from ..found import Found, emit_span
from ..grid import CELL, LANES, LOW, TOP
from ..jit import Array, Record, helper, inlined
from ..simd import bits, largest, load, maximum, repeat, total


@inlined
def is_loud(cells: Array, start: int, stop: int, share: float, state: Record) -> bool:
    """Whether the noise in a range of cells is above a share of SPK."""
    level = 0.0
    for at in range(start, stop, LANES):
        level += total(load(cells, (LOW, at)))
    return bool(level >= (stop - start) * share * state.spk)


@helper
def is_same_noise(cells: Array, at: int, state: Record, plan: Record) -> bool:
    """Whether a learning window has the floor and the peak of the last that were looked into.

    Noise that lasts for hours then costs little relearning. If not, these become the last.
    """
    low = top = repeat(0.0)
    for first in range(at, at + plan.window_cells, LANES):
        low, top = low + load(cells, (LOW, first)), maximum(load(cells, (TOP, first)), top)
    floor, peak = total(low), largest(top)
    same = state.cell * CELL - state.noise_seen < plan.sustained
    same &= abs(floor - state.noise_floor) < plan.same_noise * floor
    same &= abs(peak - state.noise_peak) < plan.same_noise * peak
    if not same:
        state.noise_seen, state.noise_floor, state.noise_peak = state.cell * CELL, floor, peak
    return bool(same)


@inlined
def break_off(state: Record, until: int) -> None:
    """Forget the undecided candidates, and allow no beat before a step."""
    state.count, state.linked, state.clear = 0, False, 0
    state.barred = max(state.barred, until)


@inlined
def report(start: int, stop: int, last: Record, plan: Record, found: Found) -> None:
    """Emit an unreadable span, which must not reach back to the last beat."""
    emit_span(found, max(start, last.time + plan.refractory), stop)


@inlined
def dead_bits(cells: Array, at: int, state: Record, plan: Record) -> int:
    """Flag the cells that are quieter than any amplifier: a gap that a filter has smoothed over."""
    return int(bits(load(cells, (TOP, at)) < plan.dead_share * state.spk))


@helper
def follow_dead_line(dead: int, state: Record, plan: Record) -> tuple[int, int]:
    """Count the dead among eight cells. Returns the steps that a long run spoils, or an empty span.

    The span takes in the jump with which the signal comes back, which would pass for a beat.
    """
    start = stop = 0
    for lane in range(LANES):
        state.dead_cells = state.dead_cells + 1 if dead >> lane & 1 else 0
        if state.dead_cells >= plan.dead_cells:
            end = (state.cell + lane + 1) * CELL
            if stop == 0:
                start = end - plan.dead_cells * CELL - plan.warm_up
            stop = end + plan.dead_edge
    return start, stop
