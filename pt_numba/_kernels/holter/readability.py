"""What lies between two beats: a baseline that can be trusted, or an unusable span of some kind.

A pause needs a baseline that is alive, and quiet enough for a beat to have shown.
"""

from ..._data.arrays import Record
from ..._jit import helper, inlined
from ..found import FLAT, NOISY, VENTRICULAR, Found, emit_span
from ..grid import BLOCKED, CELL, LANES, TOP
from ..network.layout import TILE
from ..network.running import step_of, tile_of
from ..simd import bits, load, lowest_bit
from .baseline import is_dead, is_restless, may_have_lost_beats
from .state import RECENT_TILES, Block

_READABLE = -1


@inlined
def _next_gap(block: Block, start: int, stop: int) -> int:
    """The first step from `start` on that is in or beside a gap, or else `stop`."""
    for cell in range(start // CELL, stop // CELL + 1, LANES):
        blocked = bits(load(block.cells, (BLOCKED, cell + block.shift)) > 0.0)
        if blocked:
            return int(min(max((cell + lowest_bit(blocked)) * CELL, start), stop))
    return stop


@helper
def is_silent(block: Block, state: Record, plan: Record) -> bool:
    """Whether the baseline up to the wave in hand is quiet and alive, with nothing to ask about."""
    beat, state.next_height = state.wave.time, state.wave.height
    stop = beat - plan.refractory
    for start in range(state.last + plan.t_wave_end, stop, 4 * CELL):
        end, first = min(start + 4 * CELL, stop), (start + plan.delay) // CELL + block.shift
        for cell in range(first, first + (end - start) // CELL):
            if block.cells[TOP, cell] > plan.least_size * state.spk:
                return False
        if is_dead(block, start, state, plan) or is_restless(block, start, end, state, plan):
            return False
        if may_have_lost_beats(block, end, beat, state, plan):
            return False
    return True


@inlined
def _kind(block: Block, start: int, stop: int, following: int, state: Record, plan: Record) -> int:
    """Judge part of one tile. The next beat or gap is at `following`."""
    tile = tile_of(start, plan) % RECENT_TILES
    if state.ventricular[tile] > 0.0:
        state.fluttered += stop - start
        state.edge = stop if state.fluttered >= plan.pause else state.edge
        return VENTRICULAR
    if state.unsure:
        return NOISY
    interval = following - state.edge
    fluttered, overdue = state.fluttered >= plan.pause, 0.0 < plan.overdue * state.rr < interval
    long = interval >= plan.pause or fluttered or overdue
    if not long and (state.absent[tile] < 0.0 or state.spk == 0.0):
        return _READABLE
    if not is_dead(block, start, state, plan):
        state.alive = stop
    elif start + plan.dead_cells * CELL - max(state.alive, state.edge) >= plan.flat:
        state.disturbed = True
        return FLAT
    start, stop = max(start, state.edge + plan.t_wave_end), min(stop, following - plan.refractory)
    # Silence after a disturbance may only mean that an electrode has come off. After flutter it
    # is what a shock leaves, or the end of the heartbeat.
    lasting = state.disturbed and not fluttered
    judged = start < stop and state.spk > 0.0 and not fluttered
    lost = judged and may_have_lost_beats(block, stop, following, state, plan)
    state.disturbed = lasting or lost or is_restless(block, start, stop, state, plan)
    return NOISY if state.disturbed or interval > plan.longest_pause else _READABLE


@helper
def judge(block: Block, until: int, beat: int, state: Record, plan: Record, found: Found) -> None:
    """Move the horizon on over beatless signal. As far as is known, the next beat is at `beat`."""
    while state.horizon < min(until, block.end):
        start = state.horizon
        stop = min(step_of((tile_of(start, plan) + 1) * TILE, plan), until, block.end)
        following = _next_gap(block, start, min(beat, block.end))
        kind = _READABLE
        if following > start:
            stop = min(stop, following)
            kind = _kind(block, start, stop, following, state, plan)
        else:
            state.disturbed = True
            state.edge = stop = min((start // CELL + 1) * CELL, stop)
        if kind != _READABLE:
            margin = plan.refractory // 2 + plan.reach
            emit_span(found, max(start, state.last + margin), min(stop, beat - margin), kind)
        state.horizon = stop
