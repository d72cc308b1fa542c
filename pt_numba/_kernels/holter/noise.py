"""Hours of steady noise, as from an open lead, need not be read by the network tile after tile."""

from ..._data.arrays import Record
from ..._jit import helper
from ..grid import CELL, LANES, TOP
from ..simd import largest, load, maximum, total
from .state import RECENT_TILES, Block


@helper
def is_still_noise(block: Block, now: int, state: Record, plan: Record) -> bool:
    """Whether the network has long heard no heart, and the second after `now` is more of the same.

    A heart that came back would stand out of the noise, or end it. The last answers then stand.
    """
    at, last = now // CELL + block.shift, (state.tile - 1) % RECENT_TILES
    first, second = load(block.cells, (TOP, at)), load(block.cells, (TOP, at + LANES))
    level, crest = total(first + second) / (2 * LANES), largest(maximum(first, second))
    heartless = state.absent[last] > plan.noise_odds and state.ventricular[last] < 0.0
    same = level < plan.noise_sway * state.noise_level < plan.noise_sway**2 * level
    same &= crest < plan.noise_crest * state.noise_level
    # Complexes that have faded into the noise often come and go, so it waits out any pause first.
    heartless &= now - state.last > plan.longest_pause
    state.noise_tiles = state.noise_tiles + 1 if heartless else 0
    state.noise_level += (level - state.noise_level) / min(
        state.noise_tiles + 1, plan.noise_settling
    )
    if not same:
        state.noise_tiles = min(state.noise_tiles, int(plan.noise_settling) - LANES)
    if state.noise_tiles < plan.noise_settling:
        return False
    tile = state.tile % RECENT_TILES
    state.absent[tile], state.ventricular[tile] = state.absent[last], state.ventricular[last]
    return True
