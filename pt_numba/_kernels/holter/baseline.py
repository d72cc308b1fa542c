"""Tests of the baseline between two beats: could a beat have come there, and not have shown?"""

from ..._data.arrays import Record
from ..._jit import helper, inlined
from ..grid import BLOCKED, BRIDGED, CELL, TOP
from ..shape import measure_drift, measure_hum, measure_swing
from .levels import clip
from .peaks import peak_near, valley
from .state import Block


@inlined
def is_dead(block: Block, start: int, state: Record, plan: Record) -> bool:
    """Quieter than any amplifier: a gap that a filter has smoothed over."""
    first = (start + plan.delay) // CELL + block.shift
    for cell in range(first, first + plan.dead_cells):
        if block.cells[TOP, cell] > plan.dead_share * state.spk:
            return False
    return True


@helper
def is_restless(block: Block, start: int, stop: int, state: Record, plan: Record) -> bool:
    """Whether it holds more than this heart's P waves."""
    limit = state.swing * clip(plan.p_margin * state.p_share, plan.quiet_share, plan.loudest_share)
    first = start - block.first_step
    return start < stop and measure_swing(block.steps, first, stop - start, plan) > limit


@inlined
def _is_overloaded(block: Block, stop: int, state: Record, plan: Record) -> bool:
    """An amplifier that is thrown far from its baseline passes no beats until it has settled.

    This looks across the last beat and its T wave. A later throw makes the baseline restless.
    """
    if stop - state.last > plan.pause:
        return False  # it has been looked at, and may have left the block
    start = state.last - plan.p_wave_start - block.first_step
    drift = measure_drift(block.steps, start, plan.p_wave_start + plan.t_wave_end, plan)
    return bool(abs(drift) > plan.overload * state.swing)


@inlined
def hum_before(block: Block, time: int, plan: Record) -> float:
    """Its amplitude shortly before a step. Before a beat that spares the complex's fast waves."""
    start = time - plan.p_wave_start - block.first_step
    return float(measure_hum(block.steps, start, plan.p_wave_start - plan.reach, plan))


@inlined
def _has_hum_set_in(block: Block, stop: int, state: Record, plan: Record) -> bool:
    """An electrode that comes off leaves an aerial. A heart that stops leaves the hum as it was.

    Near half the working rate, steady hum seems to swell and fade. So it must exceed its mean too.
    """
    if stop - state.last > plan.silence:
        return False  # the heart had stopped before
    if stop - state.last <= plan.pause:  # later the beat may have left the block
        state.last_hum = hum_before(block, state.last, plan)
    limit = max(plan.hum_rise * max(state.hum, state.last_hum), plan.least_hum * state.swing)
    return bool(hum_before(block, stop, plan) > limit)


@inlined
def _is_beat_dropped(block: Block, following: int, state: Record, plan: Record) -> bool:
    """Whether about one beat is missing from the rhythm, and a dropout lies where it would be.

    That is just where it was due, or on what looks like the stump of a complex.
    """
    if following - state.last > min(plan.one_missing * state.rr, plan.silence):
        return False
    for step in range(state.last + plan.t_wave, following - plan.t_wave, CELL):
        if block.cells[BLOCKED, step // CELL + block.shift] == BRIDGED:
            at = peak_near(block, step, plan)
            due = abs(step - (state.last + following) / 2) < plan.reach + CELL
            if due or block.cells[TOP, at] > plan.known_contrast * valley(block.cells, at, plan):
                return True
    return False


@helper
def may_have_lost_beats(
    block: Block, stop: int, following: int, state: Record, plan: Record
) -> bool:
    """Whether the recorder may have lost beats up to `stop`, however quiet the line is.

    A lead that fades out or in shows it by the size of the beats at the ends of the silence.
    """
    faintest = min(state.last_height, state.next_height)
    return bool(
        (following - state.last >= plan.pause and faintest < plan.faded * state.spk)
        or _is_overloaded(block, stop, state, plan)
        or _has_hum_set_in(block, stop, state, plan)
        or _is_beat_dropped(block, following, state, plan)
    )
