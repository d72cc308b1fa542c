"""The second opinion: from the last beat that was beyond doubt, up to the next that is."""

import math

from ..._data.arrays import Array, Record
from ..._jit import helper, inlined
from ..candidates import is_blocked
from ..found import Found
from ..grid import CELL
from ..network.layout import TILE
from ..network.running import step_of, tile_of
from ..shape import CENTRE, blend, cut_segment, match
from .decisions import explain_answer
from .evidence import read_tile
from .levels import accept, follow_swing
from .noise import is_still_noise
from .path import begin, first_undecided
from .peaks import height_at, peak_near, steepest_at, swing_at, tallest
from .readability import judge
from .state import SLOTS, Block
from .templates import CONFIRMATION, recognise, refresh, remember


@helper
def start_asking(doubt: int, candidates: Array, state: Record, plan: Record) -> None:
    """Go back to the last beat."""
    state.screening, state.doubt, state.clear = False, doubt, 0
    state.horizon = state.edge = max(state.last, 0)
    state.last_odds, state.disturbed = plan.sure, state.spk == 0.0
    # The peaks since then are judged again. Ectopic beats that the rules took for noise would
    # otherwise keep NPK so high that their shape could never be learned.
    state.npk = state.last_npk
    state.tile = tile_of(state.horizon, plan)
    state.odds[0] = state.odds[1] = -math.inf
    begin(candidates, state, plan)


@inlined
def _follow_gain(swing: float, state: Record, plan: Record) -> None:
    """Two beats in a row far from SPK mean that the gain has changed."""
    height = state.wave.height
    smaller, larger = min(height, state.last_height), max(height, state.last_height)
    if (
        state.spk == 0.0
        or smaller > plan.gain_step * state.spk
        or larger * plan.gain_step < state.spk
    ):
        state.spk, state.swing, state.npk, state.majority = height, swing, 0.0, 0
        state.p_count, state.p_share = 0, 0.0


@inlined
def _is_sure(beat: Record, state: Record, plan: Record) -> bool:
    """Amid noise it takes more evidence."""
    return bool(
        min(beat.odds, beat.evidence) > plan.sure + plan.noise_doubt * state.npk / state.spk
    )


@inlined
def _count_refractory_repeats(block: Block, state: Record, plan: Record) -> None:
    """Count a beat if a copy follows within the refractory time: the preset may be wrong."""
    wave = state.wave
    if (
        tallest(block.cells, peak_near(block, wave.time, plan) + 2, plan.rivals)
        < plan.rival_share * wave.height
    ):
        return
    cut_segment(block.steps, wave.time - block.first_step, wave.height, plan, wave.segment)
    blend(state.own_shape, wave.segment, CENTRE, 1.0, plan)
    later = wave.time - block.first_step + plan.refractory - CENTRE + 2
    cut_segment(block.steps, later, wave.height, plan, wave.segment)
    state.too_fast += match(wave.segment, state.own_shape, plan)[0] > plan.chance_correlation


@helper
def _take(block: Block, beat: Record, state: Record, plan: Record, found: Found) -> None:
    """Accept one of the network's beats and, if it is sure, learn its shape."""
    wave = state.wave
    wave.time, wave.steepest = beat.time, steepest_at(block, beat.time)
    wave.height = height_at(block, beat.time, plan)
    first = state.spk == 0.0
    swing = swing_at(block, beat.time, plan)
    if first or beat.evidence > 0.0:
        _follow_gain(swing, state, plan)
    slot = recognise(block, state, plan)
    if slot >= 0 and beat.odds > 0.0:
        refresh(block, slot, plan.level_weight, state, plan)
        state.templates[slot].credit += CONFIRMATION
    elif wave.height > 0.0 and _is_sure(beat, state, plan):
        remember(block, state, plan)
    if slot < 0 and beat.odds > 0.0:
        follow_swing(swing, state, plan)
    accept(beat.evidence, state, plan, found)
    _count_refractory_repeats(block, state, plan)
    state.rr, state.spread = beat.rr, beat.spread
    state.edge, state.last_odds = beat.time, beat.odds
    state.disturbed, state.fluttered = False, 0


@helper
def _decide_until(
    block: Block, until: int, candidates: Array, state: Record, plan: Record, found: Found
) -> None:
    """Take the best path's beats before a step, and judge what lies between them."""
    number = first_undecided(candidates, state, plan)
    while state.horizon < until:
        beat = candidates[number % SLOTS]
        time = beat.time if number >= 0 else until + plan.patience
        start, stop, taken = state.horizon, min(time, until), time < until
        state.unsure = number >= 0 and min(state.last_odds, beat.odds) < plan.trusted
        state.next_height = height_at(block, time, plan) if number >= 0 else math.inf
        judge(block, stop, time, state, plan, found)
        state.horizon = stop + taken
        explain_answer(block, start, time if taken else -1, state, plan, found)
        if taken:
            _take(block, beat, state, plan, found)
            number = beat.child


@helper
def listen(block: Block, candidates: Array, state: Record, plan: Record, found: Found) -> None:
    """Read one more tile of answers, and hand back to the rules at a beat that is sure."""
    start, now = step_of(state.tile * TILE, plan), step_of((state.tile + 1) * TILE, plan)
    if _is_gap(block, start, now) or is_still_noise(block, now, state, plan):
        state.odds[0] = state.odds[1] = -math.inf
    else:
        read_tile(block, candidates, state, plan)
    state.tile += 1
    best = candidates[state.best % SLOTS]
    ripe = max(state.doubt, state.horizon) <= best.time < now - plan.refractory // 2
    if ripe and state.spk > 0.0 and _is_sure(best, state, plan):
        _decide_until(block, best.time + 1, candidates, state, plan, found)
        state.screening, state.cell = True, (best.time + plan.delay) // CELL + 1
    else:
        until = now if now > block.end else now - plan.patience
        _decide_until(block, until, candidates, state, plan, found)


@inlined
def _is_gap(block: Block, start: int, stop: int) -> bool:
    for step in range(start, stop + CELL, CELL):
        if not is_blocked(block.cells, step - block.first_step):
            return False
    return True
