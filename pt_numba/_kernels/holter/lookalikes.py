"""Waves that repeat and stand out, yet must not be learned as beats."""

import math

from ..grid import LANES, STEP_MARGIN
from ..jit import Array, Record, helper, inlined
from ..shape import WIDTH
from ..simd import bits, largest, load, maximum, minimum, repeat, smallest, where
from .state import Block


@inlined
def _step_range(block: Block, wave: Record) -> tuple[float, float, bool]:
    """The smallest step other than zero round a wave, the largest, and whether any is zero."""
    start = STEP_MARGIN + wave.time - block.first_step - WIDTH // 2
    least, most, still = repeat(math.inf), repeat(0.0), 0
    for k in range(0, WIDTH, LANES):
        size = abs(load(block.steps, start + k))
        least, most = minimum(where(size > 0.0, size, least), least), maximum(size, most)
        still |= bits(size == 0.0)
    return smallest(least), largest(most), still != 0


@inlined
def _is_metronome(wave: Record, waves: Array, count: int, plan: Record) -> bool:
    """Whether three or more waves are all alike and evenly spaced."""
    shortest, longest = math.inf, 0.0
    for slot in range(count):
        interval = math.inf
        for other in range(count):
            after = float(waves[other].time - waves[slot].time)
            interval = min(interval, after) if after > 0.0 else interval
        if interval < math.inf:
            shortest, longest = min(shortest, interval), max(longest, interval)
    return bool(2 <= wave.support == count - 1 and longest < plan.even_spacing * shortest)


@inlined
def _is_standstill(wave: Record, state: Record, plan: Record) -> bool:
    """In a pause the P waves go on: small, and blunt or of another shape than the beats were."""
    small = wave.height < plan.p_wave_size * state.spk
    blunt = wave.body / wave.height > plan.p_wave_bluntness * state.body / state.spk
    tiny = wave.height < plan.p_wave_tiny * state.spk
    strange = wave.correlation < plan.familiar_correlation
    return bool(state.proven and small and (blunt or (tiny and strange)))


@helper
def is_lookalike(
    wave: Record, waves: Array, count: int, block: Block, state: Record, plan: Record
) -> bool:
    """P waves; what is left of hum after the filters; or a converter's last bit, flickering."""
    least, most, still = _step_range(block, wave)
    out_of_band = wave.height < plan.least_in_band * most * plan.low_pass[0] * plan.low_pass[1]
    coarse = still and most < plan.fewest_levels * least
    flicker = coarse and not _is_metronome(wave, waves, count, plan)
    return bool(out_of_band or flicker or _is_standstill(wave, state, plan))
