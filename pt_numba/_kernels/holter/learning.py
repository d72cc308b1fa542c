"""Relearning: taking SPK and the template from the seconds ahead.

The paper learns once, from whatever the first two seconds hold. These rules learn again whenever no
beat has been sure for a while, and only from a wave that repeats.
"""

from ..grid import CELL, LANES, TOP
from ..jit import Array, Record, helper, inlined
from ..shape import CENTRE, WIDTH, blend, match
from ..simd import lowest_bit
from .lookalikes import is_lookalike
from .peaks import is_masked, measure_contrast, measure_shape, peak_bits, place
from .state import PENDING, WAVES, Block


@inlined
def _insert(waves: Array, count: int, peak: Record) -> None:
    """Put a peak's cell and height among the waves, which are sorted tallest first."""
    slot = min(count, WAVES - 1)
    while slot > 0 and waves[slot - 1].height < peak.height:
        wave, moved = waves[slot], waves[slot - 1]
        wave.time, wave.height, wave.cell = moved.time, moved.height, moved.cell
        slot -= 1
    waves[slot].time, waves[slot].height, waves[slot].cell = peak.time, peak.height, peak.cell


@inlined
def _is_whole(peak: Record, block: Block, plan: Record) -> bool:
    """A wave that an end of the recording cuts off shows neither its shape nor its noise."""
    margin = WIDTH // 2 + plan.fade
    return bool(margin <= peak.time < block.end - margin)


@helper
def _gather_waves(block: Block, start: int, plan: Record, waves: Array) -> int:
    """Measure the tallest peaks of the learning window, and count them."""
    count, peak = 0, waves[WAVES]
    for first in range(start, start + plan.window_cells, LANES):
        peaks = peak_bits(block.cells, first, waves[WAVES - 1].height if count == WAVES else 0.0)
        while peaks:
            peak.cell = first + lowest_bit(peaks)
            peaks &= peaks - 1
            taller = count < WAVES or block.cells[TOP, peak.cell] > waves[WAVES - 1].height
            apart = taller and not is_masked(block.cells, peak.cell, plan)
            if apart and place(peak, block, peak.cell, plan) and _is_whole(peak, block, plan):
                _insert(waves, count, peak)
                count = min(count + 1, WAVES)
    for slot in range(count):
        measure_contrast(waves[slot], block.cells, waves[slot].cell, plan)
        measure_shape(waves[slot], block, plan)
        waves[slot].support, waves[slot].first_time = 0, waves[slot].time
    return count


@helper
def _count_repeats(waves: Array, count: int, plan: Record) -> None:
    """Give each wave the number of its look-alikes, and the first time of its size."""
    template = waves[WAVES].segment
    for slot in range(count - 1):
        wave = waves[slot]
        blend(template, wave.segment, CENTRE, 1.0, plan)
        for later in range(slot + 1, count):
            other = waves[later]
            comparable = 2.0 * other.height > wave.height
            if comparable and abs(other.time - wave.time) >= plan.refractory:
                correlation, _ = match(other.segment, template, plan)
                if correlation > plan.alike_correlation:
                    wave.support, other.support = wave.support + 1, other.support + 1
                wave.first_time = min(wave.first_time, other.time)
                other.first_time = min(other.first_time, wave.time)


@inlined
def _best_wave(waves: Array, count: int) -> int:
    """The steepest of those that repeat most: a QRS complex is steeper than its T wave."""
    best, best_score = 0, 0.0
    for slot in range(count):
        wave = waves[slot]
        score = wave.height * (1.0 + wave.support if wave.support else 1e-6)
        if score > best_score:
            best, best_score = slot, score
    return best


@inlined
def _is_convincing(wave: Record, crowd: float, state: Record, plan: Record) -> bool:
    """The fewer repeats a wave has, the further it must stand out. Mains hum does not at all."""
    familiar = wave.correlation > plan.familiar_correlation
    if state.learned and wave.support < 2 and not familiar:
        return False
    if wave.support == 0 and wave.first_time > (state.cell + plan.window_cells // 2) * CELL:
        return False  # the next learning window will see what follows it
    if wave.support < 2 and wave.height < plan.above_crowd * crowd:
        return False
    needed = 1.0 + plan.learning_contrast * plan.repeat_discount**wave.support
    return bool(wave.contrast > needed)


@inlined
def forget(state: Record) -> None:
    """Go back to knowing nothing, so that all is noise until a learning window finds beats."""
    state.learned, state.proven, state.streak, state.spk = False, False, 0, 0.0


@helper
def learn_template(block: Block, state: Record, plan: Record, candidates: Array) -> bool:
    """Learn from the cells that start at the present cell. False if they show no beats."""
    if state.noisy and (state.cell + plan.window_cells // 2) * CELL > block.end:
        return False  # too little is left to overrule the learning windows before
    waves = candidates[PENDING:]
    count = _gather_waves(block, state.cell + block.shift, plan, waves)
    if count == 0:
        return False
    _count_repeats(waves, count, plan)
    wave = waves[_best_wave(waves, count)]
    wave.correlation, _ = match(wave.segment, state.template, plan)
    crowd = waves[WAVES - 1].height if count == WAVES else 0.0  # noise has many peaks of a size
    if not _is_convincing(wave, crowd, state, plan) or is_lookalike(
        wave, waves, count, block, state, plan
    ):
        if not state.proven and waves[0].contrast < plan.unlearn_contrast:
            forget(state)  # what was first learned was noise
        return False
    state.spk, state.body, state.npk = wave.height, wave.body, wave.height / wave.contrast
    blend(state.template, wave.segment, CENTRE, 1.0, plan)
    state.learned, state.clear = True, 0
    state.resume = wave.first_time
    return True
