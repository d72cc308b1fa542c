"""Peaks of the integral and their surroundings. `at` is always an index into the cells."""

from ..._data.arrays import Array, Record
from ..._jit import inlined
from ..candidates import is_blocked, measure
from ..grid import CELL, LANES, LOW, STEP_MARGIN, TOP
from ..shape import measure_swing
from ..simd import bits, largest, load, lowest_bit, maximum, minimum, repeat, smallest, where
from .state import Block


@inlined
def peak_bits(cells: Array, at: int, least: float) -> int:
    """Flag, among eight cells, the local maxima of the integral that are higher than `least`."""
    top = load(cells, (TOP, at))
    before, after = load(cells, (TOP, at - 1)), load(cells, (TOP, at + 1))
    return int(bits((top > before) & (top >= after) & (top > least)))


@inlined
def masked_bits(cells: Array, at: int, highest: float, plan: Record) -> int:
    """Flag, among eight cells, those under `highest` for which `is_masked` is sure to hold."""
    top, neighbour = load(cells, (TOP, at)), repeat(0.0)
    for apart in range(1, plan.masking_cells + 1):
        beside = maximum(load(cells, (TOP, at - apart)), load(cells, (TOP, at + apart)))
        neighbour = maximum(beside, neighbour)
    return int(bits(top < minimum(neighbour * (0.999 * plan.masking), highest)))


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
    """The integral's lowest value just before a peak or just after it, whichever is higher."""
    height = cells[TOP, at]
    before = where(load(plan.before, 0) > 0.0, load(cells, (LOW, at - LANES)), height)
    after = where(load(plan.after, 0) > 0.0, load(cells, (LOW, at + 1)), height)
    return float(max(smallest(before), smallest(after)))


@inlined
def place(wave: Record, block: Block, at: int, plan: Record) -> bool:
    """Fill in a peak's time and height. False if it lies in or beside a gap."""
    step, _, _ = measure(block.cells, at, plan)
    wave.time, wave.height = block.first_step + step, block.cells[TOP, at]
    wave.steepest = steepest_at(block, wave.time)
    return not is_blocked(block.cells, step)


@inlined
def peak_near(block: Block, step: int, plan: Record) -> int:
    """The cell in which the integral is highest for a wave at a step of the recording."""
    first = (step + plan.delay) // CELL + block.shift
    top = load(block.cells, (TOP, first)) * load(plan.summed, 0)
    return int(first + lowest_bit(bits(top == largest(top))) % LANES)


@inlined
def height_at(block: Block, step: int, plan: Record) -> float:
    """The integral's peak there."""
    return float(block.cells[TOP, peak_near(block, step, plan)])


@inlined
def swing_at(block: Block, step: int, plan: Record) -> float:
    """A wave's size from peak to peak. Unlike its height, this does justice to a smooth one."""
    return measure_swing(block.steps, step - block.first_step - plan.shape // 2, plan.shape, plan)


@inlined
def steepest_at(block: Block, step: int) -> float:
    """The largest step in a wave. A spike's is out of all proportion to its height."""
    at = STEP_MARGIN + step - block.first_step
    return float(largest(maximum(abs(load(block.steps, at - LANES)), abs(load(block.steps, at)))))
