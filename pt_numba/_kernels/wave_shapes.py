"""What is measured of a beat's slopes before and after the network that marks its waves.

A row of slopes has `BANDS` values for each frame: a quick one for the complex, and a slow one for
the P and T waves. Its first `RIM` frames lie before frame 0.
"""

import math

import numpy as np

from .._data.arrays import Array, Doubles1D, Doubles2D, Floats1D, Floats2D, Shorts2D
from .._jit import inlined, kernel
from .grid import WIDE
from .network.integers import truncated
from .network.layout import VALUE_ONE
from .simd import load_wide, maximum, minimum, sqrt, store
from .waves import BANDS, FRAMES, RIM

PEAK = 58  # the frame of the beat's peak: room for a PR of 0.4 s before it and a QT of 0.7 s
COMPLEX = 15  # frames to each side of it
REACH = 22  # likewise, where the complex's peaks are looked for
STEEPEST = 100.0  # of the complex's steepest slope
LIMB = 8  # frames: the steep part of one side of a T wave


@inlined
def _main_slope(row: Array) -> float:
    """The complex's steepest slope, negative if its main wave points down; 1 on a flat line."""
    first, count, size, total = (RIM + PEAK - COMPLEX) * BANDS, 2 * COMPLEX + 1, 0.0, 0.0
    for k in range(count):
        size, total = max(size, abs(row[first + k * BANDS])), total + row[first + k * BANDS]
    if size == 0:
        return 1.0
    level = sums = squares = cubes = 0.0
    for k in range(count):
        level += (row[first + k * BANDS] - total / count) / size
        sums, squares, cubes = sums + level, squares + level**2, cubes + level**3
    return math.copysign(size, cubes - 3 * sums * squares / count + 2 * sums**3 / count**2)


@kernel
def normalise(slopes: Floats2D, gains: Floats1D, upright: Floats2D, features: Shorts2D) -> None:
    """Each beat without unit or polarity, and as the network's input. There large slopes are
    compressed, so that the complex does not drown the P wave."""
    for beat in range(len(slopes)):
        size = _main_slope(slopes[beat])
        for at in range(0, slopes.shape[1], WIDE):
            own = minimum(maximum(load_wide(slopes, (beat, at)) / size, -STEEPEST), STEEPEST)
            store(upright, (beat, at), own)
            own = own * load_wide(gains, 0)
            own = own * VALUE_ONE / sqrt(abs(own) + 1.0)
            store(
                features,
                (beat, at),
                truncated(minimum(maximum(own, -8.0 * VALUE_ONE), 8.0 * VALUE_ONE)),
            )


@inlined
def _summit(levels: Array, sign: float, first: float, last: float) -> float:
    """Where the levels times the sign, or with 0 their sizes, are highest between two frames.

    NaN if they rise on beyond those.
    """
    best, top, start = 0, -np.inf, PEAK - REACH
    for k in range(1, len(levels) - 1):
        height = levels[k] * sign if sign else abs(levels[k])
        if first - 0.5 <= start + k <= last + 0.5 and height > top:
            best, top = k, height
    if best == 0:
        return np.nan
    rise = top - (levels[best - 1] * sign if sign else abs(levels[best - 1]))
    fall = top - (levels[best + 1] * sign if sign else abs(levels[best + 1]))
    return start + best - 0.5 + rise / (rise + fall) if rise > 0 and fall >= 0 else np.nan


@kernel
def complex_peaks(
    slopes: Floats2D, onsets: Floats1D, ends: Floats1D, levels: Doubles1D, peaks: Doubles2D
) -> None:
    """The rows of `peaks`: the opposite deflection before the largest, that, and the one after."""
    for beat in range(len(slopes)):
        level = 0.0
        for k in range(len(levels)):
            slope = slopes[beat, (RIM + PEAK - REACH + k) * BANDS]
            levels[k], level = level + slope / 2, level + slope
        baseline = levels[min(max(int(np.rint(onsets[beat])) - PEAK + REACH, 0), len(levels) - 1)]
        for k in range(len(levels)):
            levels[k] -= baseline
        main = _summit(levels, 0.0, onsets[beat], ends[beat])
        sign = 1.0 if np.isnan(main) else -math.copysign(1, levels[int(main - PEAK + REACH + 0.5)])
        peaks[0, beat], peaks[1, beat] = _summit(levels, sign, onsets[beat], main), main
        peaks[2, beat] = _summit(levels, sign, main, ends[beat])


@kernel
def steepest_limbs(slopes: Floats2D, limits: Doubles2D, rises: Doubles2D) -> None:
    """For each beat the most that the slow band rises or falls in `LIMB` frames. That is taken
    twice, for limbs that start from each first of the beat's `limits` up to each second."""
    for beat in range(len(slopes)):
        row, rise = slopes[beat, (RIM + PEAK) * BANDS + 1 :], 0.0
        rises[beat, 0] = rises[beat, 1] = 0
        for k in range(1, FRAMES + RIM - PEAK):
            rise += row[k * BANDS] - (row[(k - LIMB) * BANDS] if k > LIMB else 0.0)
            for side in range(2):
                start = PEAK + k - LIMB
                if k >= LIMB and limits[beat, 2 * side] <= start < limits[beat, 2 * side + 1]:
                    rises[beat, side] = max(rises[beat, side], abs(rise))
