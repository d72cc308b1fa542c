"""From the network's answers to candidates, with what it cannot know: this patient's beats."""

from ..._data.arrays import Array, Record
from ..._jit import helper, inlined
from ..candidates import is_blocked
from ..network.layout import ABSENT, BEAT, TILE, VENTRICULAR
from ..network.running import FRAME_BITS, answer, run
from ..shape import cut_segment, match, repetition
from .levels import clip, follow_noise
from .path import extend
from .peaks import height_at, swing_at
from .state import RECENT_TILES, SLOTS, Block


@inlined
def _needed_if_small(
    height: float, swing: float, recent: bool, state: Record, plan: Record
) -> float:
    """Sharp waves that go on and on are likelier to be beats at a new gain than P waves."""
    size = swing / state.swing
    sharpness = height * plan.shape / (swing * plan.low_pass[0] * plan.low_pass[1])
    blunt = size * state.spk > plan.blunter * height and sharpness < plan.p_sharpness
    p_wave = size > plan.tiny_size and (recent or blunt)
    return float(plan.beyond_p_waves if p_wave else plan.beyond_noise)


@inlined
def _shortfall(
    block: Block, time: int, height: float, odds: float, state: Record, plan: Record
) -> float:
    """The odds that a small wave lacks. In a pause it may be noise or a P wave."""
    if height < plan.rounding_share * state.spk:  # what a filter's arithmetic leaves of a gap
        return float(max(plan.beyond_p_waves - odds, 0.0))
    if height > plan.tallest_p * state.spk or time - state.last > plan.longest_pause:
        return 0.0
    swing, lacking = swing_at(block, time, plan), 0.0
    size = swing / state.swing
    recent = time - state.templates[state.usual].seen < plan.standstill
    if recent and plan.p_blunter * height / state.spk < size < plan.p_margin * state.p_share:
        lacking = plan.own_p_weight * max(plan.beyond_noise - odds, 0.0)
    if height > plan.small_size * state.spk:
        return lacking
    needed = _needed_if_small(height, swing, recent, state, plan)
    smallness = clip(2.0 - 2.0 * size / plan.small_size, 0.0, 1.0)
    return float(max(smallness * (needed - odds), lacking))


@inlined
def _fit(correlation: float, least: float) -> float:
    """From 0 at the least correlation, or for NaN, to 1."""
    return (correlation - least) / (1.0 - least) if correlation > least else 0.0


@inlined
def _weigh(block: Block, time: int, odds: float, state: Record, plan: Record) -> float:
    """The usual shape is evidence. A small wave may be a P wave, unless it has that shape."""
    height = height_at(block, time, plan)
    if odds < 0.0:
        follow_noise(height, state, plan)
    cut_segment(block.steps, time - block.first_step, height, plan, state.wave.segment)
    correlation, _ = match(state.wave.segment, state.templates[state.usual].shape, plan)
    fit = _fit(correlation, plan.chance_correlation)
    doubt = _shortfall(block, time, height, odds, state, plan)
    return float(odds + plan.shape_reward * fit - plan.small_cost * doubt * (1.0 - fit))


@helper
def _run_reward(block: Block, time: int, earlier: int, state: Record, plan: Record) -> float:
    """The network half takes a fast ventricular run for flutter. But its waves repeat one another.

    So do those of walking, which are slower, and of tremor, which also repeat in half the time.
    """
    if not plan.refractory <= time - earlier < plan.slowest_run:
        return 0.0
    swing, now = swing_at(block, time, plan), time - block.first_step
    if swing < plan.run_size * state.swing:
        return 0.0
    whole = repetition(block.steps, now, now - (time - earlier), swing, plan, state.wave)
    if not whole > plan.chance_repetition:
        return 0.0
    half = repetition(block.steps, now, now - (time - earlier) // 2, swing, plan, state.wave)
    if half > plan.tremor_repetition:
        return 0.0
    return float(plan.run_reward * _fit(whole, plan.chance_repetition))


@helper
def _consider(
    block: Block, frame: int, after: float, candidates: Array, state: Record, plan: Record
) -> None:
    """Make a candidate of a peak in the odds of a beat, at the top of a parabola through three."""
    before, odds = max(state.odds[0], plan.hopeless - 1.0), state.odds[1]
    offset = 0.5 * (after - before) / (2.0 * odds - before - after)
    time = int((frame + offset) * plan.frame_steps) >> FRAME_BITS
    tile = state.tile % RECENT_TILES
    odds -= plan.absent_weight * max(state.absent[tile] - plan.absent_from, 0.0)
    odds -= plan.flutter_weight * max(state.ventricular[tile], 0.0)
    inside = 0 <= time < block.end and not is_blocked(block.cells, time - block.first_step)
    if inside and odds > plan.hopeless:
        evidence = _weigh(block, time, odds, state, plan) if state.spk > 0.0 else odds
        if state.spk > 0.0 and evidence < plan.sure:
            earlier = candidates[(state.count - 1) % SLOTS].time
            evidence = min(evidence + _run_reward(block, time, earlier, state, plan), plan.sure)
        if evidence > plan.hopeless:
            extend(time, odds, evidence, candidates, state, plan)


@helper
def read_tile(block: Block, candidates: Array, state: Record, plan: Record) -> None:
    """Run the network on the next tile, and put its candidates on their paths."""
    first, memory = state.tile * TILE, state.network
    run(block.steps, block.first_step, state.tile, plan, memory)
    absent = ventricular = 0.0
    for frame in range(first, first + TILE):
        absent += answer(memory, frame, ABSENT)
        ventricular += answer(memory, frame, VENTRICULAR)
    state.absent[state.tile % RECENT_TILES] = absent / TILE
    state.ventricular[state.tile % RECENT_TILES] = ventricular / TILE
    for frame in range(first, first + TILE):
        odds = answer(memory, frame, BEAT)
        if state.odds[1] > max(state.odds[0], plan.hopeless) and state.odds[1] >= odds:
            _consider(block, frame - 1, odds, candidates, state, plan)
        state.odds[0], state.odds[1] = state.odds[1], odds
