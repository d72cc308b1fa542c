"""The rules proper. They take a beat only if it is beyond doubt, and say when they are in doubt."""

from ..._data.arrays import Array, Record
from ..._jit import helper, inlined
from ..found import ACCEPTED, NOISE, T_WAVE, Found
from ..grid import TOP
from .decisions import explain
from .levels import accept, follow_noise, threshold
from .peaks import is_masked, place, swing_at, tallest, valley
from .readability import is_silent
from .state import Block
from .templates import CONFIRMED_TWICE, count_vote, is_comparable, recognise, refresh


@inlined
def has_passed_over(now: int, state: Record, plan: Record) -> bool:
    """Whether a peak since the last beat may have been one. The search-back lowers the bar."""
    late = now - state.last > min(plan.late * state.rr * (1.0 + state.spread), plan.pause)
    share = plan.second_threshold if late else plan.first_threshold
    return bool(state.unexplained > threshold(share, state))


@inlined
def _is_in_doubt(block: Block, state: Record, plan: Record) -> bool:
    """Whether anything is unclear between the last beat and the wave in hand."""
    now = state.wave.time
    overdue = now - state.last > min(plan.overdue * state.rr * (1.0 + state.spread), plan.pause)
    return has_passed_over(now, state, plan) or (overdue and not is_silent(block, state, plan))


@inlined
def _is_clear(cells: Array, at: int, state: Record, plan: Record) -> bool:
    """On time, of the usual size, alone on a quiet baseline: most beats need no more than this."""
    interval, height = state.wave.time - state.last, state.wave.height
    on_time = (interval > plan.clear_timing * state.rr) & (interval > plan.t_wave)
    sized = is_comparable(state.wave, state.templates[state.usual], plan.clear_size, plan)
    if not (on_time & sized & (state.clear > 0)):
        return False
    alone = tallest(cells, at + 2, plan.rivals) < plan.rival_share * height
    return bool(alone & (height > plan.clear_contrast * valley(cells, at, plan)))


@inlined
def _pass_over(block: Block, at: int, state: Record, plan: Record, found: Found) -> None:
    """Note how much like a beat a peak is: large, steep or smooth, and not where P or T belongs."""
    wave, interval = state.wave, state.wave.time - state.last
    size = wave.height
    if interval >= plan.refractory:
        swing = swing_at(block, wave.time, plan) / state.swing
        size = max(size, plan.swing_weight * swing * state.spk)
    t_wave = interval < plan.t_wave * max(state.rr / plan.usual_rr, 1.0)
    if t_wave or tallest(block.cells, at + 1, plan.after) > wave.height:
        size *= plan.wave_weight
    state.unexplained = max(state.unexplained, size)
    explain(T_WAVE if t_wave else NOISE, state, plan, found)
    follow_noise(size, state, plan)


@helper
def _compare(block: Block, at: int, state: Record, plan: Record, found: Found) -> bool:
    """Take a peak if it has a known shape and stands out. False if that leaves a doubt."""
    wave, cells = state.wave, block.cells
    stands_out = wave.height > plan.known_contrast * valley(cells, at, plan)
    slot = recognise(block, state, plan) if stands_out else -1
    if slot >= 0 and state.templates[slot].credit < CONFIRMED_TWICE:
        state.templates[slot].credit -= 1  # the network will restore this, if it is a beat
        slot = -1
    if slot < 0 or wave.time - state.last < plan.refractory:
        state.too_fast += slot >= 0
        _pass_over(block, at, state, plan, found)
    elif _is_in_doubt(block, state, plan):
        return False
    else:
        explain(ACCEPTED, state, plan, found)
        refresh(block, slot, plan.level_weight, state, plan)
        accept(plan.clear_evidence, state, plan, found)
        state.clear = plan.clear_run if slot == state.usual else state.clear
    return True


@inlined
def screen(block: Block, at: int, state: Record, plan: Record, found: Found) -> bool:
    """Look at one peak of the integral. False if the network has to be asked."""
    cells, wave = block.cells, state.wave
    small = cells[TOP, at] < state.spk
    if (small and is_masked(cells, at, plan)) or not place(wave, block, at, plan):
        return True
    if 2 * (wave.time - state.last) < plan.refractory:
        return True
    if not _is_clear(cells, at, state, plan) or _is_in_doubt(block, state, plan):
        return _compare(block, at, state, plan, found)
    explain(ACCEPTED, state, plan, found)
    wave.correlation, state.clear = 1.0, state.clear - 1
    state.templates[state.usual].seen = wave.time
    count_vote(state.usual, state, plan)
    accept(plan.clear_evidence, state, plan, found)
    return True
