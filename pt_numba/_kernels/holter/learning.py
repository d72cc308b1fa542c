"""Lessons: taking SPK and the usual shape from the seconds ahead.

The paper learns once, from whatever the first two seconds hold. Here a lesson is held whenever no
beat has been sure for a while, and it only counts if it finds a wave that repeats.
"""

from ..grid import CELL, TICK, TOP
from ..jit import Array, Record, helper, inlined
from ..shape import CENTRE, WIDTH, blend, match
from ..simd import lowest_bit
from .impostors import is_impostor
from .state import PENDING, SEEDS, Block
from .survey import is_overshadowed, measure_contrast, measure_shape, peak_bits, place


@inlined
def _insert(seeds: Array, count: int, peak: Record) -> None:
    """Put a peak's cell and height among the seeds, which are sorted tallest first."""
    slot = min(count, SEEDS - 1)
    while slot > 0 and seeds[slot - 1].height < peak.height:
        earlier = seeds[slot - 1]
        seeds[slot].time, seeds[slot].height, seeds[slot].lag = (
            earlier.time,
            earlier.height,
            earlier.lag,
        )
        slot -= 1
    seeds[slot].time, seeds[slot].height, seeds[slot].lag = peak.time, peak.height, peak.lag


@inlined
def _is_whole(peak: Record, block: Block, plan: Record) -> bool:
    """A wave that an end of the recording cuts off shows neither its shape nor its noise."""
    margin = WIDTH // 2 + plan.fade
    return bool(margin <= peak.time < block.end - margin)


@helper
def _gather_seeds(block: Block, start: int, plan: Record, seeds: Array) -> int:
    """Measure the tallest peaks of the lesson, and count them. `lag` holds each one's cell."""
    count, peak = 0, seeds[SEEDS]
    for tick in range(start, start + plan.lesson_cells, TICK):
        peaks = peak_bits(block.cells, tick, seeds[SEEDS - 1].height if count == SEEDS else 0.0)
        while peaks:
            peak.lag = tick + lowest_bit(peaks)
            peaks &= peaks - 1
            taller = count < SEEDS or block.cells[TOP, peak.lag] > seeds[SEEDS - 1].height
            apart = taller and not is_overshadowed(block.cells, peak.lag, plan)
            if apart and place(peak, block, peak.lag, plan) and _is_whole(peak, block, plan):
                _insert(seeds, count, peak)
                count = min(count + 1, SEEDS)
    for slot in range(count):
        measure_contrast(seeds[slot], block.cells, seeds[slot].lag, plan)
        measure_shape(seeds[slot], block, plan)
        seeds[slot].support, seeds[slot].parent = 0, seeds[slot].time
    return count


@helper
def _count_repeats(seeds: Array, count: int, plan: Record) -> None:
    """Give each seed the number of its look-alikes, and in `parent` the first time of its size."""
    template = seeds[SEEDS].snippet
    for slot in range(count - 1):
        seed = seeds[slot]
        blend(template, seed.snippet, CENTRE, 1.0, plan)
        for later in range(slot + 1, count):
            other = seeds[later]
            comparable = 2.0 * other.height > seed.height
            if comparable and abs(other.time - seed.time) >= plan.refractory:
                likeness, _ = match(other.snippet, template, plan)
                if likeness > plan.repeat_likeness:
                    seed.support, other.support = seed.support + 1, other.support + 1
                seed.parent = min(seed.parent, other.time)
                other.parent = min(other.parent, seed.time)


@inlined
def _best_seed(seeds: Array, count: int) -> int:
    """The steepest of those that repeat most: a QRS complex is steeper than its T wave."""
    best, best_score = 0, 0.0
    for slot in range(count):
        seed = seeds[slot]
        score = seed.height * (1.0 + seed.support if seed.support else 1e-6)
        if score > best_score:
            best, best_score = slot, score
    return best


@inlined
def _is_convincing(seed: Record, crowd: float, state: Record, plan: Record) -> bool:
    """The fewer repeats a wave has, the further it must stand out. Mains hum does not at all."""
    familiar = seed.likeness > plan.familiar_likeness
    if state.learned and seed.support < 2 and not familiar:
        return False
    if seed.support == 0 and seed.parent > (state.cell + plan.lesson_cells // 2) * CELL:
        return False  # the next lesson will see what follows it
    if seed.support < 2 and seed.height < plan.above_crowd * crowd:
        return False
    needed = 1.0 + plan.lesson_contrast * plan.repeat_discount**seed.support
    return bool(seed.contrast > needed)


@inlined
def forget(state: Record) -> None:
    """Go back to knowing nothing, so that all is noise until a lesson finds beats."""
    state.learned, state.proven, state.streak, state.spk = False, False, 0, 0.0


@helper
def hold_lesson(block: Block, state: Record, plan: Record, candidates: Array) -> bool:
    """Learn from the cells that start at the present tick. False if they show no beats."""
    if state.noisy and (state.cell + plan.lesson_cells // 2) * CELL > block.end:
        return False  # too little is left to overrule the lessons before
    seeds = candidates[PENDING:]
    count = _gather_seeds(block, state.cell + block.shift, plan, seeds)
    if count == 0:
        return False
    _count_repeats(seeds, count, plan)
    seed = seeds[_best_seed(seeds, count)]
    seed.likeness, _ = match(seed.snippet, state.usual, plan)
    crowd = seeds[SEEDS - 1].height if count == SEEDS else 0.0  # noise has many peaks of a size
    if not _is_convincing(seed, crowd, state, plan) or is_impostor(
        seed, seeds, count, block, state, plan
    ):
        if not state.proven and seeds[0].contrast < plan.unlearn_contrast:
            forget(state)  # the first lesson was fooled by noise
        return False
    state.spk, state.body, state.npk = seed.height, seed.body, seed.height / seed.contrast
    blend(state.usual, seed.snippet, CENTRE, 1.0, plan)
    state.learned, state.clear = True, 0
    state.resume = seed.parent
    return True
