"""The shape of a candidate: a segment of the filtered signal, to be compared with a template.

The front end keeps only summaries, so the few steps round each candidate are filtered here.
"""

import math

from .._data.arrays import Array, Record
from .._jit import helper, inlined
from .grid import LANES, STEP_MARGIN
from .plan import HUM_TAPS, WIDTH
from .simd import (
    Vector,
    bits,
    lane_of,
    largest,
    load,
    lowest_bit,
    maximum,
    minimum,
    repeat,
    running_total,
    smallest,
    store,
    total,
    where,
)

LAGS = 16  # alignments tried: the band-passed peak may sit on the R or on the S wave
CENTRE = LAGS // 2
SEGMENT = WIDTH + LAGS
CYCLE = 48  # steps that a repetition is judged by


@inlined
def convolve(values: Array, start: int, taps: Array, count: int) -> tuple[Vector, Vector]:
    """Sixteen outputs of the sum of taps[k] * values[n + k], from n = `start`.

    If `count` is odd, a zero must follow the taps.
    """
    first = second = odd_first = odd_second = repeat(0.0)
    for k in range(0, count, 2):  # in two chains, which the CPU runs side by side
        even, odd = taps[k], taps[k + 1]
        first += load(values, start + k) * even
        second += load(values, start + k + LANES) * even
        odd_first += load(values, start + k + 1) * odd
        odd_second += load(values, start + k + 1 + LANES) * odd
    return first + odd_first, second + odd_second


@inlined
def best_of(first: Vector, second: Vector) -> tuple[int, float]:
    """The place and the value of the largest of sixteen, the earliest in a tie."""
    best = largest(maximum(first, second))
    return lowest_bit(bits(first == best) | bits(second == best) << LANES) % (2 * LANES), best


@inlined
def _norm(segment: Array, lag: int, plan: Record) -> float:
    energy = repeat(0.0)
    for k in range(0, WIDTH, LANES):
        part = load(segment, lag + k) * load(plan.shape_window, k)
        energy += part * part
    return math.sqrt(total(energy)) + 1e-15


@helper
def cut_segment(steps: Array, step: int, height: float, plan: Record, segment: Array) -> None:
    """Filter the steps round a candidate, in units of its height."""
    start = STEP_MARGIN + step - plan.shape_lead
    for at in range(0, SEGMENT, 2 * LANES):
        first, second = convolve(steps, start + at, plan.shape_taps, plan.shape_count)
        store(segment, at, first * (1.0 / height))
        store(segment, at + LANES, second * (1.0 / height))


@inlined
def _without_hum(steps: Array, at: int, plan: Record) -> Vector:
    smooth = repeat(0.0)
    for k in range(HUM_TAPS):
        smooth += load(steps, at + k - HUM_TAPS // 2) * plan.hum_taps[k]
    return smooth


@helper
def measure_drift(steps: Array, step: int, count: int, plan: Record) -> float:
    """How far the signal, less any hum, has risen after some steps."""
    start, drift = STEP_MARGIN + step, repeat(0.0)
    for k in range(0, count, LANES):
        drift += where(load(plan.ramp, 0) < count - k, _without_hum(steps, start + k, plan), 0.0)
    return float(total(drift))


@helper
def measure_hum(steps: Array, step: int, count: int, plan: Record) -> float:
    """The mean size of what the mains filter takes out of some steps: about the hum's amplitude."""
    start, hum = STEP_MARGIN + step, repeat(0.0)
    for k in range(0, count, LANES):
        rest = load(steps, start + k) - _without_hum(steps, start + k, plan)
        hum += where(load(plan.ramp, 0) < count - k, abs(rest), 0.0)
    return float(total(hum) / count)


@helper
def measure_swing(steps: Array, step: int, count: int, plan: Record) -> float:
    """The signal's range over some steps, rounded up to whole vectors, less its drift and hum."""
    start, count = STEP_MARGIN + step, (count + LANES - 1) // LANES * LANES
    slope, level = measure_drift(steps, step, count, plan) / count, 0.0
    low = high = repeat(0.0)
    for at in range(start, start + count, LANES):
        part = running_total(_without_hum(steps, at, plan) - slope) + level
        level, low, high = lane_of(part, LANES - 1), minimum(part, low), maximum(part, high)
    return float(largest(high) - smallest(low))


@helper
def _cut_cycle(steps: Array, step: int, size: float, plan: Record, cycle: Array) -> None:
    for k in range(0, len(cycle), LANES):
        at = STEP_MARGIN + step - len(cycle) // 2 + k
        store(cycle, k, _without_hum(steps, at, plan) * (1.0 / size))


@inlined
def _energy(values: Array, start: int, count: int) -> float:
    energy = repeat(0.0)
    for k in range(start, start + count, LANES):
        energy += load(values, k) * load(values, k)
    return float(total(energy))


@helper
def repetition(
    steps: Array, step: int, earlier: int, size: float, plan: Record, room: Record
) -> float:
    """How closely a whole cycle, complex and T wave, repeats an earlier one: 1 at most.

    Unlike a correlation, it also falls if their sizes differ.
    """
    _cut_cycle(steps, step, size, plan, room.cycle)
    _cut_cycle(steps, earlier, size, plan, room.around)
    first, second = convolve(room.around, 0, room.cycle, CYCLE)
    lag, _, product = best_alignment(first, second)
    return 2.0 * product / (_energy(room.cycle, 0, CYCLE) + _energy(room.around, lag, CYCLE))


@inlined
def _one_of(first: Vector, second: Vector, place: int) -> float:
    return float(lane_of(first, place) if place < LANES else lane_of(second, place))


@inlined
def best_alignment(first: Vector, second: Vector) -> tuple[int, float, float]:
    """The top of a parabola through the best three of sixteen: lag, fraction and product."""
    lag, product = best_of(first, second)
    if not 0 < lag < LAGS - 1:
        return lag, 0.0, float(product)
    before, after = _one_of(first, second, lag - 1), _one_of(first, second, lag + 1)
    curvature = 2.0 * product - before - after
    fraction = (after - before) / (2.0 * curvature)
    return lag, fraction, product + (after - before) ** 2 / (8.0 * curvature)


@helper
def match(segment: Array, template: Array, plan: Record) -> tuple[float, int]:
    """The correlation with a template of unit length at the best alignment, and that lag."""
    first, second = convolve(segment, 0, template, plan.shape_width)
    lag, _, product = best_alignment(first, second)
    return min(product / _norm(segment, lag, plan), 1.0), lag


@helper
def blend(template: Array, segment: Array, lag: int, weight: float, plan: Record) -> None:
    """Move a template towards a segment, keeping it of unit length. A weight of 1 replaces it."""
    share = weight / _norm(segment, lag, plan)
    energy = repeat(0.0)
    for k in range(0, WIDTH, LANES):
        part = load(segment, lag + k) * load(plan.shape_window, k) * share
        part += load(template, k) * (1.0 - weight)
        store(template, k, part)
        energy += part * part
    scale = 1.0 / (math.sqrt(total(energy)) + 1e-15)
    for k in range(0, WIDTH, LANES):
        store(template, k, load(template, k) * scale)
