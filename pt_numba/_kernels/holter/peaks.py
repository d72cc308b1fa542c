"""Peaks of the integral and their surroundings. `at` is always an index into the cells."""

from ..candidates import is_blocked, measure
from ..grid import LANES, LOW, TOP
from ..jit import Array, Record, helper, inlined
from ..shape import cut_segment, measure_body
from ..simd import bits, largest, load, maximum, repeat, smallest, total, where
from .state import Block


@inlined
def peak_bits(cells: Array, at: int, least: float) -> int:
    """Flag, among eight cells, the local maxima of the integral that are higher than `least`."""
    top = load(cells, (TOP, at))
    before, after = load(cells, (TOP, at - 1)), load(cells, (TOP, at + 1))
    return int(bits((top > before) & (top >= after) & (top > least)))


@inlined
def tallest(cells: Array, start: int, window: Array) -> float:
    """The integral's highest value in those of eight cells where `window` is 1."""
    return float(largest(load(cells, (TOP, start)) * load(window, 0)))


@inlined
def is_masked(cells: Array, at: int, plan: Record) -> bool:
    """A peak close to a much taller one is its P wave, its T wave or a ripple on its flank."""
    neighbour = max(tallest(cells, at - LANES, plan.before), tallest(cells, at + 1, plan.after))
    return bool(cells[TOP, at] < plan.masking * neighbour)


@inlined
def valley(cells: Array, at: int, plan: Record) -> float:
    """The mean of the integral's lowest values just before and just after a peak."""
    height = cells[TOP, at]
    before = where(load(plan.before, 0) > 0.0, load(cells, (LOW, at - LANES)), height)
    after = where(load(plan.after, 0) > 0.0, load(cells, (LOW, at + 1)), height)
    first, second = smallest(before), smallest(after)
    return float(min(first, second) + plan.valley_lean * abs(first - second))


@inlined
def _contrast(cells: Array, at: int, plan: Record) -> float:
    """A peak's height over the noise round it, measured afresh because noise comes in bursts.

    The harmonic mean of the neighbourhood is little raised by the beats within it.
    """
    height = cells[TOP, at]
    tiny = 0.01 * height
    inverse = repeat(0.0)
    for k in range(0, len(plan.around), LANES):
        top = load(cells, (TOP, at - len(plan.around) // 2 + k))
        inverse += load(plan.around, k) * height / maximum(top, tiny)
    mean = 0.5 * height / total(inverse)
    floor = plan.valley_share * valley(cells, at, plan) + (1.0 - plan.valley_share) * mean
    return float(height / (floor + tiny))


@inlined
def place(peak: Record, block: Block, at: int, plan: Record) -> bool:
    """Fill in a peak's time and height. False if it lies in or beside a gap."""
    step, _, _ = measure(block.cells, at, plan)
    peak.time, peak.height = block.first_step + step, block.cells[TOP, at]
    return not is_blocked(block.cells, step)


@helper
def measure_contrast(peak: Record, cells: Array, at: int, plan: Record) -> None:
    """Fill in a peak's contrast."""
    peak.contrast = _contrast(cells, at, plan)


@inlined
def measure_shape(peak: Record, block: Block, plan: Record) -> None:
    """Fill in a peak's segment and the size and shift of its body."""
    step = peak.time - block.first_step
    cut_segment(block.steps, step, peak.height, plan, peak.segment)
    body, peak.shift = measure_body(block.steps, step, plan)
    peak.body = max(body, 1e-6 * peak.height)  # never zero: it divides
