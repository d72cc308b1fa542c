"""The shapes of beat that the network has confirmed, so that it need not be asked again."""

from ..._data.arrays import Record
from ..._jit import helper, inlined
from ..grid import LANES, STEP_MARGIN
from ..shape import CENTRE, blend, cut_segment, match, measure_swing
from ..simd import load, store
from .baseline import hum_before
from .levels import follow_swing
from .peaks import swing_at
from .state import TEMPLATES, Block

# One beat with an artefact on it must not teach the rules that artefact. So each confirmation by
# the network earns a template credit, and each match that the rules cannot yet trust costs some.
CONFIRMATION, CONFIRMED_TWICE = 2, 3


@inlined
def _is_spike(wave: Record, template: Record, plan: Record) -> bool:
    limit = plan.spike_steepness * template.steepest * wave.height
    return bool(wave.steepest * template.height > limit)


@inlined
def is_comparable(wave: Record, template: Record, factor: float, plan: Record) -> bool:
    """Of a template's size within a factor, and no spike beside it."""
    size = wave.height / template.height
    return bool((size < factor) & (size * factor > 1.0) & (not _is_spike(wave, template, plan)))


@helper
def recognise(block: Block, state: Record, plan: Record) -> int:
    """The template with the shape and about the size of the wave in hand; -1 if there is none."""
    wave, measured = state.wave, False
    wave.correlation = 0.0
    for turn in range(TEMPLATES):
        slot = (state.usual + turn) % TEMPLATES
        if not is_comparable(wave, state.templates[slot], plan.known_size, plan):
            continue
        if not measured:
            cut_segment(block.steps, wave.time - block.first_step, wave.height, plan, wave.segment)
            measured = True
        correlation, wave.lag = match(wave.segment, state.templates[slot].shape, plan)
        wave.correlation = correlation if turn == 0 else wave.correlation
        if correlation > plan.known_correlation:
            return int(slot)
    return -1


@inlined
def count_vote(slot: int, state: Record, plan: Record) -> None:
    """The usual shape is that of most recent beats."""
    state.majority = min(state.majority + (1 if slot == state.usual else -1), TEMPLATES)
    if state.majority < 0:
        state.usual, state.majority, state.p_count, state.p_share = slot, 0, 0, 0.0


@inlined
def _follow_p_wave(block: Block, state: Record, plan: Record) -> None:
    """Average what comes before the usual beat, so that noise cancels and the P wave stays."""
    if min(state.wave.time - state.last, state.rr) < plan.t_wave + plan.p_wave_start:
        return  # it lies on the last T wave
    state.p_count += 1
    weight = max(1.0 / state.p_count, plan.level_weight)
    start = STEP_MARGIN + state.wave.time - block.first_step - plan.p_wave_start - LANES
    for k in range(0, len(state.p_wave), LANES):
        mean, new = load(state.p_wave, k), load(block.steps, start + k) * (1.0 / state.swing)
        store(state.p_wave, k, mean + (new - mean) * weight)
    state.p_share = measure_swing(state.p_wave, LANES - STEP_MARGIN, plan.shape, plan)


@helper
def refresh(block: Block, slot: int, weight: float, state: Record, plan: Record) -> None:
    """Move a template towards the beat in hand."""
    template, wave = state.templates[slot], state.wave
    blend(template.shape, wave.segment, wave.lag, weight, plan)
    template.height += weight * (wave.height - template.height)
    template.steepest += weight * (wave.steepest - template.steepest)
    template.seen = wave.time
    count_vote(slot, state, plan)
    if slot == state.usual:
        follow_swing(swing_at(block, wave.time, plan), state, plan)
        _follow_p_wave(block, state, plan)
        state.hum += plan.level_weight * (hum_before(block, wave.time, plan) - state.hum)


@helper
def remember(block: Block, state: Record, plan: Record) -> None:
    """Make the beat in hand a template, in place of the one that was seen longest ago."""
    oldest, wave = (state.usual + 1) % TEMPLATES, state.wave
    usual = state.templates[state.usual]
    if wave.time - usual.seen < plan.standstill and _is_spike(wave, usual, plan):
        return  # a stimulator has hit the beat
    for slot in range(TEMPLATES):
        if slot != state.usual and state.templates[slot].seen < state.templates[oldest].seen:
            oldest = slot
    cut_segment(block.steps, wave.time - block.first_step, wave.height, plan, wave.segment)
    wave.lag, template = CENTRE, state.templates[oldest]
    template.height = template.steepest = 0.0
    template.credit = CONFIRMATION
    refresh(block, oldest, 1.0, state, plan)
