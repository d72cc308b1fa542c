"""The reasons for a decision, for those who ask. No decision depends on them."""

from ..._data.arrays import Record
from ..._jit import helper, inlined
from ..found import ACCEPTED, CONFIRMED, DISMISSED, Found, emit_decision
from ..grid import CELL
from .levels import threshold
from .peaks import is_masked, peak_bits, peak_near, place
from .state import Block


@helper
def _explain(kind: int, state: Record, plan: Record, found: Found) -> None:
    first, second = threshold(plan.first_threshold, state), threshold(plan.second_threshold, state)
    wave = state.wave
    if kind == ACCEPTED:  # a known shape needs no more height than it has
        first, second = min(first, wave.height), min(second, wave.height)
    emit_decision(found, wave.time, kind, wave.height, (first, second, state.spk, state.npk))


@inlined
def explain(kind: int, state: Record, plan: Record, found: Found) -> None:
    """Record the decision on the wave in hand, before it changes the levels."""
    if len(found.decisions):
        _explain(kind, state, plan, found)


@helper
def explain_answer(
    block: Block, start: int, beat: int, state: Record, plan: Record, found: Found
) -> None:
    """Record that the network found no beat from a step to the horizon, save one at `beat`."""
    if len(found.decisions) == 0:
        return
    cells, wave = block.cells, state.wave
    for cell in range(start // CELL, (state.horizon + plan.warm_up) // CELL + 1):
        at = cell + block.shift
        tall = peak_bits(cells, at, plan.least_size * state.spk) & 1
        if tall and not is_masked(cells, at, plan) and place(wave, block, at, plan):
            apart = 2 * (wave.time - state.last) >= plan.refractory
            if apart and start <= wave.time < state.horizon:
                _explain(DISMISSED, state, plan, found)
    if beat >= 0:
        place(wave, block, peak_near(block, beat, plan), plan)
        _explain(CONFIRMED, state, plan, found)
