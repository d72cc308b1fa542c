"""The loop of the Holter rules: a tick at a time, each peak looked at as briefly as it allows."""

from ..found import Found, emit_beat
from ..grid import BLOCKED, CELL, CELL_MARGIN, GAP_LAG, TICK, TOP
from ..jit import Array, Record, helper, inlined, kernel
from ..simd import bits, load, lowest_bit
from .evidence import weigh
from .learning import forget, hold_lesson
from .levels import follow_beat, follow_noise
from .path import commit, extend, settle
from .readability import break_off, dead_bits, follow_dead_line, is_loud, report
from .state import PENDING, Block
from .survey import (
    is_overshadowed,
    measure_contrast,
    measure_shape,
    peak_bits,
    place,
    tallest,
    valley,
)
from .verdicts import explain

_NEVER = 2**62
_WHOLE_TICK = (1 << TICK) - 1


@inlined
def _has_rival(cells: Array, at: int, plan: Record) -> bool:
    """Whether a peak that might take this one's place follows within the refractory time."""
    return bool(tallest(cells, at + 2, plan.rivals) > plan.rival_share * cells[TOP, at])


@inlined
def _is_clear(peak: Record, last: Record, floor: float, state: Record, plan: Record) -> bool:
    """On time, of the usual size and on a quiet baseline: most beats need no more than this."""
    interval = peak.time - last.time
    on_time = (interval > plan.clear_timing * state.rr) & (interval > plan.t_wave)
    sized = (peak.height * plan.clear_size > state.spk) & (
        peak.height < plan.clear_size * state.spk
    )
    return bool(on_time & sized & (peak.height > plan.clear_contrast * floor))


@inlined
def _accept_clear(peak: Record, last: Record, state: Record, plan: Record, found: Found) -> None:
    peak.lag, peak.likeness, peak.body = -1, 0.0, peak.height * state.body / state.spk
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
    if peak.likeness > plan.known_likeness and peak.evidence > plan.known_evidence:
        state.known = peak.time
    state.count = slot
    extend(pending, slot, state, plan)
    if peak.evidence > plan.sure and peak.score > pending[peak.parent].score:
        state.sure = peak.time
        state.clear = plan.clear_run if peak.likeness > plan.usual_likeness else 0
        if not _has_rival(block.cells, at, plan):
            commit(pending, slot, peak.time, state, plan, found)


@inlined
def _consider(
    block: Block, at: int, state: Record, plan: Record, pending: Array, found: Found
) -> None:
    """Look at one peak of the integral."""
    cells, peak, last = block.cells, pending[state.count + 1], pending[0]
    small = cells[TOP, at] < plan.shadow_size * state.spk
    if (small and is_overshadowed(cells, at, plan)) or not place(peak, block, at, plan):
        return
    if peak.time < state.barred:
        return
    routine = state.clear > 0 and state.count == 0 and not _has_rival(cells, at, plan)
    if routine and _is_clear(peak, last, valley(cells, at, plan), state, plan):
        _accept_clear(peak, last, state, plan, found)
    else:
        _deliberate(block, at, state, plan, pending, found)


@helper
def _interrupt(cell: int, state: Record, plan: Record, pending: Array, found: Found) -> None:
    """A gap or the end has come: decide what is undecided. No interval will cross it."""
    if state.count:
        settle(pending, cell * CELL - plan.delay, (state.cell + TICK) * CELL, state, plan, found)
    break_off(state, pending[0].time + plan.refractory if state.linked else 0)


@inlined
def _read_tick(
    block: Block, gaps: int, state: Record, plan: Record, pending: Array, found: Found
) -> None:
    """Take a tick's peaks and gaps in order."""
    at = state.cell + block.shift
    peaks = peak_bits(block.cells, at, plan.least_size * state.spk)
    events = peaks | gaps
    while events:
        lane = lowest_bit(events)
        events &= events - 1
        if peaks >> lane & 1:
            _consider(block, at + lane, state, plan, pending, found)
        if gaps >> lane & 1:
            _interrupt(state.cell + lane, state, plan, pending, found)


@inlined
def _lesson_is_due(state: Record, plan: Record) -> bool:
    unsure = not state.learned or state.cell * CELL - min(state.sure, state.known) > plan.relearn
    return bool(unsure and state.cell >= state.next_lesson)


@inlined
def _has_hope(pending: Array, state: Record) -> bool:
    """Whether any undecided candidate is on a path that gains."""
    best = 0.0
    for slot in range(1, state.count + 1):
        best = max(best, pending[slot].score)
    return best > 0.0


@helper
def _review(block: Block, state: Record, plan: Record, pending: Array, found: Found) -> None:
    """Hold a lesson. If it finds no beats, and beats could hide in the noise, report noise."""
    at, now = state.cell + block.shift, state.cell * CELL
    state.next_lesson = state.cell + plan.lesson_spacing
    if now - state.sure > plan.longest_pause and now - pending[0].time > plan.longest_pause:
        forget(state)  # by now a loose electrode is likelier than a pause
    if hold_lesson(block, state, plan, pending):
        return
    state.resume = now + plan.lesson_cells * CELL
    # With no beat to show for it, less noise is enough to cast doubt: this may not be a pause.
    beatless = now - pending[0].time > plan.relearn and not _has_hope(pending, state)
    share = plan.pause_noise_share if beatless else plan.noise_share
    loud = is_loud(block.cells, at - plan.noise_cells, at + plan.noise_cells, share, state)
    strange = now - state.known > plan.relearn or not state.learned
    if loud and strange and not state.noisy:
        state.noisy = True
        report(now - plan.relearn if state.learned else now, now, pending[0], plan, found)
        break_off(state, now + plan.guard if state.learned else 0)


@helper
def _sit_out_noise(block: Block, state: Record, plan: Record, last: Record, found: Found) -> None:
    """Report this tick as noise, unless it has died down or the lesson's beats are at hand."""
    at, stop = state.cell + block.shift, (state.cell + TICK) * CELL
    loud = is_loud(block.cells, at, at + TICK, plan.noise_end_share, state)
    state.noisy = loud and stop < state.resume
    if state.noisy:
        report(stop - TICK * CELL, stop, last, plan, found)
        break_off(state, stop + plan.guard)
        state.noise_steps += TICK * CELL


@helper
def _sit_out_dead_line(
    dead: int, state: Record, plan: Record, pending: Array, found: Found
) -> None:
    start, stop = follow_dead_line(dead, state, plan)
    if stop > 0:
        _interrupt(start // CELL, state, plan, pending, found)
        report(start, stop, pending[0], plan, found)
        break_off(state, stop + plan.guard)
        state.noise_steps += TICK * CELL


@inlined
def _advance(
    block: Block, gaps: int, state: Record, plan: Record, pending: Array, found: Found
) -> None:
    """Apply the rules to one tick."""
    if state.noisy:
        _sit_out_noise(block, state, plan, pending[0], found)
    dead = dead_bits(block.cells, state.cell + block.shift, state, plan) & ~gaps
    if dead:
        _sit_out_dead_line(dead, state, plan, pending, found)
    else:
        state.dead_cells = 0
    if state.learned and not state.noisy:
        _read_tick(block, gaps, state, plan, pending, found)
    now = (state.cell + TICK) * CELL - plan.delay - plan.integration
    if state.count and (now - pending[1].time > plan.patience or state.count >= PENDING - TICK):
        until = max(now - plan.patience // 2, pending[max(state.count - 2 * TICK, 1)].time)
        settle(pending, now, until, state, plan, found)


@kernel
def decide(
    steps: Array,
    cells: Array,
    origin: int,
    stop: int,
    final: bool,
    plan: Record,
    state: Record,
    pending: Array,
    beats: Array,
    spans: Array,
    verdicts: Array,
) -> tuple[int, int]:
    """Carry the rules on towards cell `stop` of the recording. `cells` starts at cell `origin`.

    Returns the numbers of beats and spans written.
    """
    end = (stop - plan.flush_cells) * CELL if final else _NEVER
    block = Block(steps, cells, CELL_MARGIN - origin, origin * CELL, end)
    found = Found(beats, spans, verdicts, state)
    state.beats = state.spans = state.verdicts = 0
    while state.cell < (stop if final else stop - plan.tick_look_ahead):
        gaps = bits(load(cells, (BLOCKED, state.cell + block.shift - GAP_LAG)) > 0.0)
        if gaps == _WHOLE_TICK:
            state.noisy, state.next_lesson = False, 0
        elif _lesson_is_due(state, plan):
            if state.cell + plan.lesson_cells >= stop - plan.tick_look_ahead and not final:
                break
            _review(block, state, plan, pending, found)
        _advance(block, gaps, state, plan, pending, found)
        state.cell += TICK
    if final:
        _interrupt(stop - plan.flush_cells, state, plan, pending, found)
    return state.beats, state.spans
