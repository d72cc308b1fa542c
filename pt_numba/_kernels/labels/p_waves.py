"""Each beat's P wave as eight numbers, beside those of the beats round it."""

import math

from ..._data.arrays import (
    Floats1D,
    Floats2D,
    Floats3D,
)
from ..._jit import kernel
from ..grid import LANES
from ..simd import load, repeat, store, total
from .plans import SortingPlans


@kernel
def project(slopes: Floats3D, starts: Floats1D, plans: SortingPlans, waves: Floats2D) -> None:
    """From beats x leads x steps to leads x eight numbers a beat. A start may lie between steps."""
    plan = plans[0]
    for beat in range(len(slopes)):
        whole = math.floor(starts[beat])
        for lead in range(len(waves)):
            slope, early, late = slopes[beat, lead], repeat(0.0), repeat(0.0)
            for k in range(plan.p_steps):
                basis = load(plan.p_basis, k * LANES)
                early += basis * slope[whole + k]
                late += basis * slope[whole + k + 1]
            store(waves[lead], beat * LANES, early + (late - early) * (starts[beat] - whole))


@kernel
def compare_with_last(waves: Floats2D, sums: Floats3D) -> None:
    """`sums` is 3 x leads x beats: a wave's energy, its product with the last, and the energy of
    their difference. Before the first stands an unrelated wave as large as the final one."""
    count = sums.shape[2]
    for lead in range(len(waves)):
        last = load(waves[lead], (count - 1) * LANES)
        last, before = repeat(0.0), total(last * last)
        for beat in range(count):
            own = load(waves[lead], beat * LANES)
            energy, product = total(own * own), total(own * last)
            sums[0, lead, beat], sums[1, lead, beat] = energy, product
            sums[2, lead, beat] = max(energy + before - (product + product), 0.0)
            last, before = own, energy


@kernel
def compare(
    waves: Floats2D,
    votes: Floats2D,
    lead_weights: Floats2D,
    decay: float,
    before: Floats1D,
    sums: Floats2D,
) -> None:
    """Compare each wave with the mean of the others, each weighted by its vote and its nearness.

    Adds their product and the mean's energy, times the lead's weight, to the two rows of `sums`.
    `before` is room for two vectors a beat.
    """
    for lead in range(len(waves)):
        wave = mass = repeat(1e-12)
        for beat in range(votes.shape[1]):
            store(before, 2 * beat * LANES, wave)
            store(before, (2 * beat + 1) * LANES, mass)
            wave = wave * decay + (load(waves[lead], beat * LANES) * votes[lead, beat] + 1e-12)
            mass = mass * decay + (votes[lead, beat] + 1e-9)
        wave = mass = repeat(1e-9)
        for beat in range(votes.shape[1] - 1, -1, -1):
            own = load(waves[lead], beat * LANES)
            mean = wave + load(before, 2 * beat * LANES)
            mean /= mass + load(before, (2 * beat + 1) * LANES) + 1e-6
            sums[0, beat] += lead_weights[lead, beat] * total(own * mean)
            sums[1, beat] += lead_weights[lead, beat] * total(mean * mean)
            wave = wave * decay + (own * votes[lead, beat] + 1e-12)
            mass = mass * decay + (votes[lead, beat] + 1e-9)
