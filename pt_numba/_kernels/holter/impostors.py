"""Waves that repeat and stand out, yet must not be learned as beats."""

import math

from ..grid import STEP_MARGIN
from ..jit import Array, Record, helper, inlined
from ..shape import WIDTH
from ..simd import LANES, bits, largest, load, maximum, minimum, repeat, smallest, where
from .state import Block


@inlined
def _step_range(block: Block, seed: Record) -> tuple[float, float, bool]:
    """The smallest step other than zero round a seed, the largest, and whether any is zero."""
    start = STEP_MARGIN + seed.time - block.first_step - WIDTH // 2
    least, most, still = repeat(math.inf), repeat(0.0), 0
    for k in range(0, WIDTH, LANES):
        size = abs(load(block.steps, start + k))
        least, most = minimum(where(size > 0.0, size, least), least), maximum(size, most)
        still |= bits(size == 0.0)
    return smallest(least), largest(most), still != 0


@inlined
def _is_metronome(seed: Record, seeds: Array, count: int, plan: Record) -> bool:
    """Whether three or more seeds are all alike and evenly spaced."""
    shortest, longest = math.inf, 0.0
    for slot in range(count):
        interval = math.inf
        for other in range(count):
            after = float(seeds[other].time - seeds[slot].time)
            interval = min(interval, after) if after > 0.0 else interval
        if interval < math.inf:
            shortest, longest = min(shortest, interval), max(longest, interval)
    return bool(2 <= seed.support == count - 1 and longest < plan.even_spacing * shortest)


@inlined
def _is_standstill(seed: Record, state: Record, plan: Record) -> bool:
    """In a pause the P waves go on: small, and blunt or of another shape than the beats were."""
    small = seed.height < plan.p_wave_size * state.spk
    blunt = seed.body / seed.height > plan.p_wave_bluntness * state.body / state.spk
    tiny = seed.height < plan.p_wave_tiny * state.spk
    strange = seed.likeness < plan.familiar_likeness
    return bool(state.proven and small and (blunt or (tiny and strange)))


@helper
def is_impostor(
    seed: Record, seeds: Array, count: int, block: Block, state: Record, plan: Record
) -> bool:
    """P waves; what is left of hum after the filters; or a converter's last bit, flickering."""
    least, most, still = _step_range(block, seed)
    out_of_band = seed.height < plan.least_in_band * most * plan.low_pass[0] * plan.low_pass[1]
    coarse = still and most < plan.fewest_levels * least
    flicker = coarse and not _is_metronome(seed, seeds, count, plan)
    return bool(out_of_band or flicker or _is_standstill(seed, state, plan))
