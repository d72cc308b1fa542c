"""The mean of some beats, in which each counts for less the further it is from the rest."""

from typing import Annotated

from .._data.arrays import Array, Floats1D, Floats2D, Floats3D, Ints2D, Layout
from .._jit import inlined, kernel
from .grid import LANES
from .simd import load, repeat, store, total

STEP_ONE = 32_767  # a kept beat's largest step
_FEWEST = 3  # beats that a lead must show
_ROUNDS = 3
_NOISE_FLOOR = 0.02  # of the mean's energy, so that no single beat gets all the weight


@inlined
def _distance(row: Array, mean: Array, share: float) -> float:
    """The energy of `share` times the row, less the mean."""
    energy = repeat(0.0)
    for k in range(0, len(mean), LANES):
        rest = load(row, k) * share - load(mean, k)
        energy += rest * rest
    return float(total(energy))


@inlined
def _aligned(kept: Array, late: int, row: Array) -> bool:
    """Copy a beat that is so many steps late. False if the lead shows nothing of it."""
    shown = False
    for k in range(len(row)):
        row[k] = kept[min(max(k + late, 0), len(kept) - 1)] * (k < len(kept)) / STEP_ONE
        shown |= row[k] != 0
    return shown


@inlined
def _robust_mean(rows: Array, count: int, weights: Array, mean: Array) -> None:
    for turn in range(_ROUNDS):
        mass, floor = 0.0, _NOISE_FLOOR * _distance(mean, mean, 0.0) + 1e-9
        for beat in range(count):
            weights[beat] = 1 / (_distance(rows[beat], mean, 1.0) + floor) if turn else 1.0
            mass += weights[beat]
        for k in range(0, len(mean), LANES):
            sums = repeat(0.0)
            for beat in range(count):
                sums += load(rows, (beat, k)) * weights[beat]
            store(mean, k, sums / mass)


@kernel
def mean_beats(
    kept: Annotated[Array, Layout("i2", 4)],
    used: Annotated[Array, Layout("?", 2)],
    late: Ints2D,
    rows: Floats2D,
    weights: Floats1D,
    means: Floats3D,
) -> None:
    """From windows x beats x leads x time to leads x windows x time, which start as zeros.

    `rows` and `weights` are room for one window's beats. Rows and means hold whole vectors.
    """
    for window in range(len(kept)):
        for lead in range(len(means)):
            count = 0
            for beat in range(len(rows)):
                if used[window, beat]:
                    count += _aligned(kept[window, beat, lead], late[window, beat], rows[count])
            if count >= _FEWEST:
                _robust_mean(rows, count, weights, means[lead, window])
