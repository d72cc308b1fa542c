"""Figures of a few beats or templates, on which NumPy would spend its time in calls.

`slopes` is beats x leads x steps.
"""

from ..._data.arrays import Doubles1D, Doubles2D, Floats1D, Floats2D, Floats3D
from ..._jit import kernel
from ..grid import LANES
from ..simd import load, repeat, store, total


@kernel
def add_power_shares(slopes: Floats3D, profile: Floats1D) -> None:
    """Add each step's share of the power of each beat and lead to `profile`."""
    for beat in range(len(slopes)):
        for lead in range(slopes.shape[1]):
            slope, power = slopes[beat, lead], repeat(0.0)
            for at in range(0, len(slope), LANES):
                power += load(slope, at) * load(slope, at)
            scale = 1.0 / (total(power) + 1e-9)
            for at in range(0, len(slope), LANES):
                store(profile, at, load(profile, at) + load(slope, at) * load(slope, at) * scale)


@kernel
def centroids(
    slopes: Floats3D, weights: Floats2D, window: Floats1D, times: Floats1D, middles: Doubles1D
) -> None:
    """The mean time of each beat's power within a window, over its weighted leads."""
    for beat in range(len(slopes)):
        mass = moment = repeat(0.0)
        for lead in range(slopes.shape[1]):
            for at in range(0, len(window), LANES):
                slope = load(slopes[beat, lead], at)
                power = slope * slope * weights[beat, lead] * load(window, at)
                mass, moment = mass + power, moment + power * load(times, at)
        middles[beat] = total(moment) / (total(mass) + 1e-9)


@kernel
def slope_to_level(slopes: Floats3D, window: Floats1D, ratios: Doubles2D) -> None:
    """Within a window: the energy of the slope over that of the level about its mean."""
    for beat in range(len(slopes)):
        for lead in range(slopes.shape[1]):
            energy = level = mass = first = second = 0.0
            for at in range(len(window)):
                slope = slopes[beat, lead, at] * window[at]
                energy, level, mass = energy + slope * slope, level + slope, mass + window[at]
                first, second = first + level * window[at], second + level * level * window[at]
            ratios[beat, lead] = (energy + 1e-9) / (max(second - first * first / mass, 0.0) + 1e-8)
