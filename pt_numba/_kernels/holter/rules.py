"""The loop of the Holter rules, in which the screening and the network take turns."""

from typing import Annotated

from ..._data.arrays import Array, Floats1D, Floats2D, Ints2D, Layout, Record
from ..._jit import inlined, kernel
from ..found import Beats, Decisions, Found
from ..grid import CELL, CELL_MARGIN, LANES, STEP_MARGIN, WIDE
from ..network.layout import MOST_TAPS, TILE
from ..network.running import LOOK_TILES, step_of
from ..plan import Plans
from ..simd import lowest_bit, prefetch
from .asking import listen, start_asking
from .peaks import masked_bits, peak_bits
from .screening import has_passed_over, screen
from .state import CANDIDATE, STATE, Block

_NEVER = 2**40


@inlined
def _screen_cells(
    block: Block, candidates: Array, state: Record, plan: Record, found: Found
) -> None:
    """Apply the rules to eight cells, or up to their first doubt."""
    at = state.cell + block.shift
    for line in range(0, LANES * CELL, WIDE):  # the steps have left the cache by now
        prefetch(block.steps, (at + 3 * LANES - CELL_MARGIN) * CELL + STEP_MARGIN + line)
    peaks = peak_bits(block.cells, at, plan.least_size * state.spk)
    # Most P and T waves go here, eight cells at once. SPK cannot halve within those.
    peaks &= ~masked_bits(block.cells, at, 0.5 * state.spk, plan)
    while peaks:
        if not screen(block, at + lowest_bit(peaks), state, plan, found):
            start_asking(state.wave.time - plan.refractory, candidates, state, plan)
            return
        peaks &= peaks - 1
    state.cell += LANES
    now = min(state.cell * CELL - plan.delay - plan.integration, block.end)
    state.horizon = state.last
    if now - state.last > plan.silence or has_passed_over(now, state, plan):
        start_asking(state.last + plan.refractory, candidates, state, plan)


@inlined
def _cells_needed(state: Record, plan: Record) -> int:
    if state.screening:
        return int(state.cell + plan.look_ahead_cells)
    return (step_of((state.tile + 1 + LOOK_TILES) * TILE, plan) + MOST_TAPS) // CELL


@kernel
def decide(
    steps: Floats1D,
    cells: Floats2D,
    origin: int,
    stop: int,
    final: bool,
    plans: Plans,
    states: Annotated[Array, Layout(STATE)],
    candidates: Annotated[Array, Layout(CANDIDATE)],
    beats: Beats,
    spans: Ints2D,
    decisions: Decisions,
) -> tuple[int, int]:
    """Carry the rules on towards cell `stop` of the recording. `cells` starts at cell `origin`.

    Returns the numbers of beats and spans written.
    """
    plan, state = plans[0], states[0]
    end = (stop - plan.flush_cells) * CELL if final else _NEVER
    block = Block(steps, cells, CELL_MARGIN - origin, origin * CELL, end)
    found = Found(beats, spans, decisions, state)
    state.beats = state.spans = state.decisions = 0
    if state.count == 0:
        state.last = -_NEVER
        start_asking(0, candidates, state, plan)
    while True:
        state.due = _cells_needed(state, plan)
        if state.due > stop and not final:
            break
        if state.screening and state.cell < stop:
            _screen_cells(block, candidates, state, plan, found)
        elif not state.screening and state.horizon < end:
            listen(block, candidates, state, plan, found)
        else:
            break
    return state.beats, state.spans
