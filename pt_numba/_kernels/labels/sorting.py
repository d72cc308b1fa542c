"""Sorting a batch of beats by shape, in all leads at once. Arrays are beats x leads x steps."""

import math
from typing import Annotated

import numpy as np

from ..._data.arrays import (
    Array,
    Floats1D,
    Floats2D,
    Floats3D,
    Ints1D,
    Layout,
    Record,
)
from ..._jit import helper, inlined, kernel
from ..grid import LANES, WIDE
from ..shape import CENTRE
from ..simd import largest, load, load_wide, maximum, prefetch, repeat, store, total, wide_zeros
from .plans import MOST_SPAN, MOST_WIDTH, SortingPlans
from .vectors import correlate, interpolated_peak
from .views import LEAST_SIZE

# One lead of a family.
TEMPLATE = np.dtype(
    [
        ("sum", "f4", MOST_SPAN),  # of its beats, aligned and weighted
        ("probe", "f4", MOST_WIDTH),  # what a beat is slid over
        ("mass", "f4"),  # the sum of the weights
        ("energy", "f4"),  # of the mean beat: near 1 if the beats agree, near 0 in noise
    ],
    align=True,
)


@inlined
def _energy(slope: Array, start: int, scale: float, window: Array, count: int) -> float:
    energy = repeat(0.0)
    for k in range(0, count, LANES):
        part = load(slope, start + k) * scale
        energy += part * part * load(window, k)
    return float(total(energy))


@kernel
def gather(steps: Floats1D, starts: Ints1D, lead: int, rows: Floats3D) -> None:
    """Copy one lead's steps from each start on. The rows hold whole vectors."""
    for beat in range(len(starts)):
        row = rows[beat, lead]
        for k in range(0, len(row), LANES):
            store(row, k, load(steps, starts[beat] + k))


@kernel
def smooth(
    steps: Floats2D,
    first: int,
    plans: SortingPlans,
    slopes: Floats2D,
    sizes: Floats1D,
    noises: Floats1D,
) -> None:
    """Each row's slope in units of its complex's size, and the power beside the complex over the
    power in it. A flat row has the size 0."""
    plan = plans[0]
    # In three passes, since the CPU overlaps short pieces of work and waits for a long one.
    for row in range(len(steps)):
        steepest = wide_zeros() + LEAST_SIZE
        for at in range(0, plan.span, WIDE):
            prefetch(steps, (row + 4, first + at + LANES))
            part = correlate(steps[row], first + at, plan.taps, plan.tap_count)
            store(slopes[row], at, part)
            steepest = maximum(abs(part), steepest)
        sizes[row] = 1.0 / largest(steepest)  # or the squares could overflow
    for row in range(len(steps)):
        scale, near, far = sizes[row], wide_zeros(), wide_zeros()
        for at in range(0, plan.span, WIDE):
            part = load_wide(slopes[row], at) * scale
            near += part * part * load_wide(plan.near, at)
            far += part * part * load_wide(plan.far, at)
        shown = total(near) > 1e-8
        sizes[row] = math.sqrt(total(near)) / scale if shown else 0.0
        noises[row] = total(far) / total(near) if shown else math.inf
    for row in range(len(steps)):
        scale = 1.0 / sizes[row] if sizes[row] else 0.0
        for at in range(0, plan.span, WIDE):
            store(slopes[row], at, load_wide(slopes[row], at) * scale)


@inlined
def _match(slopes: Array, weights: Array, template: Array, plan: Record) -> tuple[float, float]:
    """The steps by which a beat is later than a template, and their correlation there."""
    products = wide_zeros()
    for lead in range(len(slopes)):
        own = correlate(slopes[lead], plan.start - CENTRE, template[lead].probe, plan.width)
        products += own * weights[lead]
    lag, fraction, product = interpolated_peak(products)
    mass = energy = np.float32(1e-15)
    for lead in range(len(slopes)):
        weight = weights[lead] * template[lead].energy
        mass += weight
        energy += weight * _energy(
            slopes[lead], plan.start - CENTRE + lag, 1.0, plan.window, plan.width
        )
    return lag + fraction - CENTRE, min(product / (math.sqrt(mass) * math.sqrt(energy)), 1.0)


@inlined
def _add(
    slopes: Array, weights: Array, lag: float, kept: float, template: Array, plan: Record
) -> None:
    """Add a beat to a template, of which the share `kept` stays."""
    whole = math.floor(lag)
    for lead in range(len(slopes)):
        own, slope = template[lead], slopes[lead]
        for k in range(plan.start - CENTRE, plan.start + plan.width + CENTRE, LANES):
            early, late = load(slope, k + whole), load(slope, k + whole + 1)
            part = (early + (late - early) * (lag - whole)) * weights[lead]
            store(own.sum, k, load(own.sum, k) * kept + part)
        own.mass = own.mass * kept + weights[lead]


@helper
def _make_probe(template: Array, plan: Record) -> None:
    for lead in range(len(template)):
        own = template[lead]
        scale = 1.0 / (own.mass + 1e-15)
        own.energy = _energy(own.sum, plan.start, scale, plan.window, plan.width)
        scale *= math.sqrt(own.energy)
        for k in range(0, plan.width, LANES):
            store(own.probe, k, load(own.sum, plan.start + k) * load(plan.window, k) * scale)


@inlined
def _emptiest(counts: Array, turn: int) -> int:
    """The first free slot, or else each of the smallest families in turn."""
    slot = turn % len(counts)
    for other in range(len(counts)):
        slot = other if counts[other] < counts[slot] else slot
        if counts[other] == 0:
            return other
    return slot


@kernel
def sort(
    slopes: Floats3D,
    weights: Floats2D,
    enough: Floats1D,
    learn: bool,
    plans: SortingPlans,
    templates: Annotated[Array, Layout(TEMPLATE, 2)],
    counts: Ints1D,
    matches: Floats2D,
) -> None:
    """Match each beat with the first template that fits well enough, or else with the best.

    While learning it joins that family, or founds one. `matches` is 3 x beats: slot, lag and fit.
    """
    plan = plans[0]
    for beat in range(len(slopes)):
        slot, lag, fit = 0, 0.0, 0.0
        for other in range(len(counts)):
            if counts[other] == 0 or fit >= enough[beat]:
                break
            its_lag, its_fit = _match(slopes[beat], weights[beat], templates[other], plan)
            if its_fit > fit:
                slot, lag, fit = other, its_lag, its_fit
        matches[0, beat], matches[1, beat], matches[2, beat] = slot, lag, fit
        if learn:
            kept = 1.0 if fit >= enough[beat] else 0.0
            slot = slot if kept else _emptiest(counts, beat)
            counts[slot] = counts[slot] * kept + 1
            _add(slopes[beat], weights[beat], lag * kept, kept, templates[slot], plan)
            if counts[slot] < 8 or counts[slot] % 8 == 0:
                _make_probe(templates[slot], plan)
