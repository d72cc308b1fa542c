"""One peak of the integral: dismissed, accepted at a glance, or weighed."""

from ..found import Found, emit_beat
from ..grid import TOP
from ..jit import Array, Record, helper, inlined
from .decisions import explain, find_thresholds
from .evidence import weigh
from .levels import follow_beat, follow_noise
from .path import commit, extend
from .peaks import is_masked, measure_contrast, measure_shape, place, tallest, valley
from .state import Block


@inlined
def _has_rival(cells: Array, at: int, plan: Record) -> bool:
    """Whether a peak that might take this one's place follows within the refractory time."""
    return bool(tallest(cells, at + 2, plan.rivals) > plan.rival_share * cells[TOP, at])


@inlined
def _is_clear(peak: Record, last: Record, floor: float, state: Record, plan: Record) -> bool:
    """On time, of the usual size and on a quiet baseline: most beats need no more than this."""
    interval = peak.time - last.time
    on_time = (interval > plan.clear_timing * state.rr) & (interval > plan.t_wave)
    size = peak.height / state.spk
    sized = (size * plan.clear_size > 1.0) & (size < plan.clear_size)
    return bool(on_time & sized & (peak.height > plan.clear_contrast * floor))


@inlined
def _accept_clear(peak: Record, last: Record, state: Record, plan: Record, found: Found) -> None:
    peak.lag, peak.correlation, peak.body = -1, 0.0, peak.height * state.body / state.spk
    peak.evidence = plan.clear_evidence
    explain(peak, last, True, state, plan, found)
    follow_beat(peak, last, state, plan)
    emit_beat(found, peak.time, peak.evidence, 1.0)
    state.sure = state.known = peak.time
    state.clear -= 1


@helper
def _deliberate(
    block: Block, at: int, state: Record, plan: Record, pending: Array, found: Found
) -> None:
    """Weigh the newest candidate. If it is beyond doubt, so is the best path that leads to it."""
    slot = state.count + 1
    peak = pending[slot]
    measure_contrast(peak, block.cells, at, plan)
    if peak.height < plan.gate_size * state.spk and peak.contrast < plan.gate_contrast:
        return
    measure_shape(peak, block, plan)
    weigh(peak, state, plan)
    if peak.evidence < plan.hopeless:
        explain(peak, pending[0], False, state, plan, found)
        follow_noise(peak, pending[0], state, plan)
        return
    if peak.correlation > plan.known_correlation and peak.evidence > plan.known_evidence:
        state.known = peak.time
    state.count = slot
    extend(pending, slot, state, plan)
    if peak.evidence > plan.sure and peak.score > pending[peak.parent].score:
        state.sure = peak.time
        state.clear = plan.clear_run if peak.correlation > plan.usual_correlation else 0
        if not _has_rival(block.cells, at, plan):
            commit(pending, slot, peak.time, state, plan, found)


@inlined
def consider(
    block: Block, at: int, state: Record, plan: Record, pending: Array, found: Found
) -> None:
    """Look at one peak of the integral."""
    cells, peak, last = block.cells, pending[state.count + 1], pending[0]
    small = cells[TOP, at] < plan.masking_size * state.spk
    if (small and is_masked(cells, at, plan)) or not place(peak, block, at, plan):
        return
    if peak.time < state.barred:
        return
    if len(found.decisions):
        find_thresholds(peak, block, at, state, plan)
    routine = state.clear > 0 and state.count == 0 and not _has_rival(cells, at, plan)
    if routine and _is_clear(peak, last, valley(cells, at, plan), state, plan):
        _accept_clear(peak, last, state, plan, found)
    else:
        _deliberate(block, at, state, plan, pending, found)
