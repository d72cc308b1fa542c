"""What happens when beats stop coming: relearning, noise, a dead line, a gap."""

from ..found import Found
from ..grid import CELL, LANES
from ..jit import Array, Record, helper, inlined
from .learning import forget, learn_template
from .path import settle
from .readability import break_off, follow_dead_line, is_loud, is_same_noise, report
from .state import Block


@helper
def interrupt(cell: int, state: Record, plan: Record, pending: Array, found: Found) -> None:
    """A gap or the end has come: decide what is undecided. No interval will cross it."""
    if state.count:
        settle(pending, cell * CELL - plan.delay, (state.cell + LANES) * CELL, state, plan, found)
    break_off(state, pending[0].time + plan.refractory if state.linked else 0)


@inlined
def relearning_is_due(state: Record, plan: Record) -> bool:
    """Whether no beat has been sure, or none has had the usual shape, for a while."""
    unsure = not state.learned or state.cell * CELL - min(state.sure, state.known) > plan.relearn
    return bool(unsure and state.cell >= state.next_relearning)


@inlined
def _has_hope(pending: Array, state: Record) -> bool:
    """Whether any undecided candidate is on a path that gains."""
    best = 0.0
    for slot in range(1, state.count + 1):
        best = max(best, pending[slot].score)
    return best > 0.0


@inlined
def _schedule_relearning(state: Record, plan: Record) -> bool:
    """Once doubt has lasted, the windows need not overlap. Returns whether it has."""
    if state.cell > state.next_relearning + LANES or state.next_relearning == 0:
        state.doubt_began = state.cell
    lasting = (state.cell - state.doubt_began) * CELL > plan.sustained
    state.next_relearning = state.cell + (plan.window_cells if lasting else plan.relearn_spacing)
    return bool(lasting)


@inlined
def _check_noise(block: Block, state: Record, plan: Record, pending: Array, found: Found) -> None:
    """After a learning window without beats: if they could hide in the noise, report it."""
    at, now, last = state.cell + block.shift, state.cell * CELL, pending[0]
    if state.noisy or (state.learned and now - state.known <= plan.relearn):
        return
    # With no beat to show for it, less noise is enough to give up.
    beatless = now - last.time > plan.relearn and not _has_hope(pending, state)
    share = plan.beatless_noise_share if beatless else plan.noise_share
    if is_loud(block.cells, at - plan.noise_cells, at + plan.noise_cells, share, state):
        state.noisy = True
        if state.learned:
            report(now - plan.relearn, now, last, plan, found)
            break_off(state, now + plan.guard)


@inlined
def _check_pause(block: Block, state: Record, plan: Record, pending: Array, found: Found) -> None:
    """A pause needs a quiet baseline. Fibrillation, or noise over small beats, has none."""
    at, now = state.cell + block.shift, state.cell * CELL
    undecided = now - plan.warm_up
    for slot in range(1, state.count + 1):
        undecided = min(undecided, pending[slot].time)
    beatless = state.learned and state.linked and undecided - pending[0].time > plan.relearn
    if beatless and is_loud(block.cells, at - plan.noise_cells, at, plan.pause_noise_share, state):
        report(now - plan.relearn, undecided - plan.guard, pending[0], plan, found)


@helper
def review(block: Block, state: Record, plan: Record, pending: Array, found: Found) -> None:
    """No beat has been sure for a while. Is it a new gain or shape, a pause, or noise?"""
    at, now = state.cell + block.shift, state.cell * CELL
    if now - max(state.sure, pending[0].time) > plan.longest_pause:
        forget(state)  # by now a loose electrode is likelier than a pause
    _check_pause(block, state, plan, pending, found)
    lasting = _schedule_relearning(state, plan)
    unchanged = lasting and state.noisy and is_same_noise(block.cells, at, state, plan)
    if unchanged or not learn_template(block, state, plan, pending):
        state.resume = (state.next_relearning + LANES) * CELL
        _check_noise(block, state, plan, pending, found)


@helper
def skip_noise(block: Block, state: Record, plan: Record, last: Record, found: Found) -> None:
    """Report eight cells as noise, unless it has died down or relearning has found beats."""
    at, stop = state.cell + block.shift, (state.cell + LANES) * CELL
    loud = is_loud(block.cells, at, at + LANES, plan.noise_end_share, state)
    state.noisy = loud and stop < state.resume
    if state.noisy:
        report(stop - LANES * CELL, stop, last, plan, found)
        break_off(state, stop + plan.guard)
        state.noise_steps += LANES * CELL


@helper
def skip_dead_line(dead: int, state: Record, plan: Record, pending: Array, found: Found) -> None:
    """Follow the dead among eight cells, and report them once they have lasted."""
    start, stop = follow_dead_line(dead, state, plan)
    if stop > 0:
        interrupt(start // CELL, state, plan, pending, found)
        report(start, stop, pending[0], plan, found)
        break_off(state, stop + plan.guard)
