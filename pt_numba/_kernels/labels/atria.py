"""Finding P waves between the beats, with the patient's own P wave as the template.

The stretches that are searched lie end to end in `band`, which is leads x time. Each has `GUARD`
zeros before it.
"""

import numpy as np

from ..._data.arrays import Array, Floats1D, Floats2D, Floats3D, Ints1D
from ..._jit import inlined, kernel
from ..grid import WIDE
from ..simd import bits, load_wide, multiply_add, store, wide_zeros

GUARD = 2 * WIDE  # at least a template's length
_FOUND = 0.6  # what is left of a P wave's energy when the template is taken away, at most
_ALIKE = 0.2  # the distance of two P waves


@kernel
def band_pass(
    steps: Floats1D, starts: Ints1D, edges: Ints1D, taps: Floats1D, room: Floats1D, band: Floats1D
) -> None:
    """Filter each stretch as if the line were flat beyond it, so that no complex rings into it."""
    half = len(taps) // 2
    for k in range(len(starts)):
        first, count = edges[k] + GUARD, edges[k + 1] - edges[k] - GUARD
        room[: count + 2 * GUARD] = 0
        for at in range(count):
            room[half + at] = steps[starts[k] + at]
        for at in range(0, count, WIDE):
            sums = wide_zeros()
            for tap in range(len(taps)):
                sums = multiply_add(load_wide(room, at + tap), taps[tap], sums)
            store(band, first + at, sums)
        band[first + count : first + count + GUARD] = 0


@inlined
def _misfits(band: Array, first: int, template: Array, weights: Array) -> Array:
    """For sixteen places in a row from `first`, at which the template begins."""
    sums = wide_zeros()
    for lead in range(len(template)):
        own = wide_zeros()
        for k in range(template.shape[1]):
            rest = load_wide(band, (lead, first + k)) - template[lead, k]
            own = multiply_add(rest, rest, own)
        sums = multiply_add(own, weights[lead], sums)
    return sums  # type: ignore[no-any-return]


@kernel
def find_waves(
    band: Floats2D,
    firsts: Ints1D,
    stops: Ints1D,
    template: Floats2D,
    weights: Floats1D,
    room: Floats1D,
    places: Floats2D,
) -> None:
    """The last few places from each first to its stop at which the template fits, counted back
    from the stop. `weights` make the template's energy 1."""
    width = template.shape[1]
    for k in range(len(firsts)):
        count, best, found = stops[k] - firsts[k], -1, 0
        for at in range((count - 1) // WIDE * WIDE, -1, -WIDE):
            misfits = _misfits(band, firsts[k] + at - width // 2, template, weights)
            store(room, at, misfits)
            if bits(misfits < _FOUND):
                for place in range(min(at + WIDE, count) - 1, at - 1, -1):
                    if room[place] < _FOUND:
                        new = best < 0 or best - place > width
                        if new or room[place] < room[best]:
                            best, found = place, found + new
                            if found <= places.shape[1]:
                                places[k, found - 1] = count - place


@inlined
def _cut(band: Array, middle: int, wave: Array) -> None:
    for lead in range(len(band)):
        for k in range(wave.shape[1]):
            wave[lead, k] = band[lead, middle - wave.shape[1] // 2 + k]


@inlined
def _distance(first: Array, second: Array, weights: Array) -> float:
    """From 0 for equal waves to 2 for opposite ones."""
    apart = energy = 1e-30
    for lead in range(len(first)):
        for k in range(first.shape[1]):
            apart += weights[lead] * (first[lead, k] - second[lead, k]) ** 2
            energy += weights[lead] * (first[lead, k] ** 2 + second[lead, k] ** 2)
    return apart / energy


@inlined
def _tallest(band: Array, first: int, stop: int, weights: Array, reach: int) -> int:
    """The middle of the largest wave: its lobes to both sides count too."""
    best, tallest = first, -1.0
    for at in range(first, stop):
        energy = 0.0
        for place in (at - reach, at, at + reach):
            for lead in range(len(band)):
                energy += weights[lead] * band[lead, place] ** 2
        if energy > tallest:
            best, tallest = at, energy
    return best


@inlined
def _most_typical(waves: Array, weights: Array) -> int:
    best, least = 0, np.inf
    for k in range(0, len(waves), 2):
        total = 0.0
        for other in range(len(waves)):
            total += min(_distance(waves[k], waves[other], weights), 2 * _ALIKE)
        if total < least:
            best, least = k, total
    return best


@kernel
def learn_template(
    band: Floats2D,
    firsts: Ints1D,
    stops: Ints1D,
    waves: Floats3D,
    template: Floats2D,
    weights: Floats1D,
) -> int:
    """Average the stretches' tallest waves that are like the most typical one, and count them.

    `weights` come as the inverse of each lead's noise, and leave as `find_waves` takes them.
    """
    for k in range(len(firsts)):
        _cut(band, _tallest(band, firsts[k], stops[k], weights, waves.shape[2] // 4), waves[k])
    typical, count, energy = _most_typical(waves, weights), 0, 1e-30
    template[:] = 0
    for k in range(len(waves)):
        if _distance(waves[k], waves[typical], weights) < _ALIKE:
            count += 1
            for lead in range(len(template)):
                for at in range(template.shape[1]):
                    template[lead, at] += (waves[k, lead, at] - template[lead, at]) / count
    for lead in range(len(template)):
        for at in range(template.shape[1]):
            energy += weights[lead] * template[lead, at] ** 2
    for lead in range(len(template)):
        weights[lead] /= energy
    return count
