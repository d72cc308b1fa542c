"""Cutting a beat's views from the steps, and comparing them."""

import math

from ..._data.arrays import Array, Record
from ..._jit import helper, inlined
from ..grid import LANES, STEP_MARGIN, WIDE
from ..shape import CENTRE
from ..simd import (
    Vector,
    lane_of,
    largest,
    load,
    load_wide,
    maximum,
    minimum,
    repeat,
    running_total,
    sqrt,
    store,
    total,
    wide_zeros,
    widen,
)
from .state import QRS_SLOPE, SPAN, VIEWS
from .vectors import correlate, interpolated_peak, with_lane

LEAST_SIZE = 2.0**-110  # below this, float32 has too few digits left to show a shape
_STEEPEST = 64.0  # beside the beat's own slope: an artefact must not overflow the squares
_PULL = 0.98  # on an alignment, so that a family's mean cannot wander away from the marks


@helper
def trace(steps: Array, step: int, plan: Record, signals: Array) -> float:
    """Fill in the smoothed slope and the level round a beat. Returns its size; 0 on a flat line."""
    start = STEP_MARGIN + step - plan.lead_in
    for at in range(0, plan.span, WIDE):
        store(signals, at, correlate(steps, start + at, plan.taps, plan.tap_count))
    steepest = repeat(0.0)
    for k in range(0, plan.qrs_steps, LANES):
        slope = load(signals, plan.sources[QRS_SLOPE] + k) * load(plan.windows, k)
        steepest = maximum(abs(slope), steepest)
    size, level = float(largest(steepest)), repeat(0.0)
    if size < LEAST_SIZE:
        return 0.0
    for at in range(0, plan.span, LANES):
        slope = maximum(minimum(load(signals, at) * (1.0 / size), _STEEPEST), -_STEEPEST)
        rise = running_total(slope)
        store(signals, at, slope)
        store(signals, SPAN + at, rise + level)
        level += lane_of(rise, LANES - 1)
    return size


@inlined
def _set_norms(shape: Record, energies: Vector) -> None:
    store(shape.norms, 0, widen(sqrt(energies)) + 1e-6)


@inlined
def cut(signals: Array, shift: float, views: int, plan: Record, shape: Record) -> None:
    """Cut the first so many views, `shift` steps late, and take the baseline's drift out.

    Each pass does all views, since the second would otherwise wait for the sums of the first.
    """
    whole = math.floor(shift)
    heights = slopes = energies = repeat(0.0)
    for view in range(views):
        source = plan.sources[view] + whole - plan.edges[view]
        offset = drift = wide_zeros()
        for k in range(plan.edges[view], plan.edges[view + 1], WIDE):
            early, late = load_wide(signals, source + k), load_wide(signals, source + k + 1)
            part = (early + (late - early) * (shift - whole)) * load_wide(plan.windows, k)
            offset += part * load_wide(plan.offsets, k)
            drift += part * load_wide(plan.drifts, k)
            store(shape.views, k, part)
        heights = with_lane(heights, view, total(offset))
        slopes = with_lane(slopes, view, total(drift))
    for view in range(views):
        height, slope, energy = lane_of(heights, view), lane_of(slopes, view), wide_zeros()
        for k in range(plan.edges[view], plan.edges[view + 1], WIDE):
            baseline = load_wide(plan.offsets, k) * height + load_wide(plan.drifts, k) * slope
            part = load_wide(shape.views, k) - baseline
            energy += part * part
            store(shape.views, k, part)
        energies = with_lane(energies, view, total(energy))
    _set_norms(shape, energies)


@inlined
def align(signals: Array, shape: Record, plan: Record) -> float:
    """The steps, with their fraction, by which a beat is later than a shape."""
    products = correlate(signals, plan.sources[QRS_SLOPE] - CENTRE, shape.views, plan.qrs_steps)
    lag, fraction, _ = interpolated_peak(products)
    return float(_PULL * (lag + fraction - CENTRE))


@inlined
def correlations(one: Record, other: Record, views: int, plan: Record) -> Vector:
    """Of two shapes in the first so many views; 0 if either is still empty."""
    products = repeat(0.0)
    for view in range(views):
        product = wide_zeros()
        for k in range(plan.edges[view], plan.edges[view + 1], WIDE):
            product += load_wide(one.views, k) * load_wide(other.views, k)
        products = with_lane(products, view, total(product))
    return widen(products) / (load(one.norms, 0) * load(other.norms, 0) + 1e-12)


@inlined
def keep(copy: Record, beat: Record, plan: Record) -> None:
    """Copy a shape."""
    for k in range(0, plan.edges[VIEWS], WIDE):
        store(copy.views, k, load_wide(beat.views, k))
    store(copy.norms, 0, load(beat.norms, 0))
    copy.size = beat.size


@inlined
def blend(mean: Record, beat: Record, weight: float, plan: Record) -> None:
    """Move a shape towards a beat."""
    energies = repeat(0.0)
    for view in range(VIEWS):
        energy = wide_zeros()
        for k in range(plan.edges[view], plan.edges[view + 1], WIDE):
            part = load_wide(mean.views, k) * (1.0 - weight) + load_wide(beat.views, k) * weight
            energy += part * part
            store(mean.views, k, part)
        energies = with_lane(energies, view, total(energy))
    _set_norms(mean, energies)
    mean.size = (1.0 - weight) * mean.size + weight * beat.size
