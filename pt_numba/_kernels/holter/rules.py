"""The loop of the Holter rules: eight cells at a time, each peak looked at only briefly."""

from ..found import Found
from ..grid import BLOCKED, CELL, CELL_MARGIN, GAP_LAG, LANES
from ..jit import Array, Boxed, Record, inlined, kernel
from ..simd import bits, load, lowest_bit
from .path import settle
from .peaks import peak_bits
from .readability import dead_bits
from .recovery import interrupt, relearning_is_due, review, skip_dead_line, skip_noise
from .screening import consider
from .state import PENDING, Block

_NEVER = 2**60
_ALL_LANES = (1 << LANES) - 1


@inlined
def _read_cells(
    block: Block, gaps: int, state: Record, plan: Record, pending: Array, found: Found
) -> None:
    """Take eight cells' peaks and gaps in order."""
    at = state.cell + block.shift
    peaks = peak_bits(block.cells, at, plan.least_size * state.spk)
    events = peaks | gaps
    while events:
        lane = lowest_bit(events)
        events &= events - 1
        if peaks >> lane & 1:
            consider(block, at + lane, state, plan, pending, found)
        if gaps >> lane & 1:
            interrupt(state.cell + lane, state, plan, pending, found)


@inlined
def _advance(
    block: Block, gaps: int, state: Record, plan: Record, pending: Array, found: Found
) -> None:
    """Apply the rules to eight cells."""
    if state.noisy:
        skip_noise(block, state, plan, pending[0], found)
    dead = dead_bits(block.cells, state.cell + block.shift, state, plan) & ~gaps
    dead &= (1 << min(max(block.end // CELL - state.cell, 0), LANES)) - 1  # not past the end
    if dead:
        skip_dead_line(dead, state, plan, pending, found)
    else:
        state.dead_cells = 0
    if state.learned and not state.noisy:
        _read_cells(block, gaps, state, plan, pending, found)
    now = (state.cell + LANES) * CELL - plan.delay - plan.integration
    if state.count and (now - pending[1].time > plan.patience or state.count >= PENDING - LANES):
        until = max(now - plan.patience // 2, pending[max(state.count - 2 * LANES, 1)].time)
        settle(pending, now, until, state, plan, found)


@kernel
def decide(
    steps: Array,
    cells: Array,
    origin: int,
    stop: int,
    final: bool,
    plans: Boxed,
    states: Boxed,
    pending: Array,
    beats: Array,
    spans: Array,
    decisions: Array,
) -> tuple[int, int]:
    """Carry the rules on towards cell `stop` of the recording. `cells` starts at cell `origin`.

    Returns the numbers of beats and spans written.
    """
    plan, state = plans[0], states[0]
    end = (stop - plan.flush_cells) * CELL if final else _NEVER
    block = Block(steps, cells, CELL_MARGIN - origin, origin * CELL, end)
    found = Found(beats, spans, decisions, state)
    state.beats = state.spans = state.decisions = 0
    if state.cell == 0:
        pending[0].time = -_NEVER
    while state.cell < (stop if final else stop - plan.look_ahead_cells):
        gaps = bits(load(cells, (BLOCKED, state.cell + block.shift - GAP_LAG)) > 0.0)
        if gaps == _ALL_LANES:
            state.noisy, state.next_relearning = False, 0
        elif relearning_is_due(state, plan):
            if state.cell + plan.window_cells >= stop - plan.look_ahead_cells and not final:
                break
            review(block, state, plan, pending, found)
        _advance(block, gaps, state, plan, pending, found)
        state.cell += LANES
    if final:
        interrupt(stop - plan.flush_cells, state, plan, pending, found)
    return state.beats, state.spans
