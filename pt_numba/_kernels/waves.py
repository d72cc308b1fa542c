"""The network that marks a beat's waves, in whole numbers like the second opinion."""

from typing import Annotated

from .._data.arrays import Array, Floats1D, Floats2D, Ints1D, Layout, Shorts1D, Shorts2D
from .._jit import inlined, kernel
from .grid import LANES, WIDE
from .network.integers import add_to_rows, load_rows, rows_at_once, store_rows
from .network.layout import ANSWER_OFFSET, CHANNELS, VALUE_ONE
from .simd import Vector, gather, load_wide, maximum, narrow, repeat, store, total, where

FRAMES = 144  # that a mark may lie in
BANDS = 2  # values that go in for each frame
RIM = 3 * CHANNELS // BANDS // 2  # further frames that the first layer reads, on each side
DILATIONS = (1, 3, 9, 27, 12, 4, 2, 1)  # of the other layers. The last gives the log-odds
_PAD = max(DILATIONS) * CHANNELS  # zeros on each side of a layer's values
_LAYER = FRAMES * CHANNELS + _PAD
ROOM = _PAD + 2 * _LAYER  # for two layers, which take turns
_NEAR = 12  # frames from the likeliest one, over which a mark's place is averaged


@kernel
def resample(
    steps: Floats1D, places: Ints1D, starts: Ints1D, taps: Floats1D, slopes: Floats2D
) -> None:
    """A row for each place. Each slope is sixteen steps from its start on, times its own taps."""
    for row in range(len(places)):
        for k in range(len(starts)):
            slopes[row, k] = total(
                load_wide(steps, places[row] + starts[k]) * load_wide(taps, k * WIDE)
            )


@inlined
def _convolve(
    source: Array, at: int, pitch: int, apart: int, weights: Array, biases: Array, target: Array
) -> None:
    """One layer, several frames at a time to keep the CPU busy. In the source, frames are `pitch`
    values from one another, and the three taps are `apart`."""
    for frame in range(0, FRAMES, rows_at_once()):
        sums = load_rows(biases, frame * CHANNELS)
        for tap in range(3):
            for pair in range(0, CHANNELS, 2):
                row, first = (tap * CHANNELS + pair) * WIDE, at + frame * pitch + tap * apart + pair
                sums = add_to_rows(weights, row, source, first, pitch, sums)
        store_rows(target, frame * CHANNELS, CHANNELS, sums)


@inlined
def _log_odds(values: Array, frame: int) -> Vector:
    return narrow(gather(values, frame * CHANNELS, 1)) * (1 / VALUE_ONE) - ANSWER_OFFSET


@inlined
def _read(values: Array, found: Array) -> None:
    """Each lane is a mark, with odds for each frame against the mark's absence."""
    top, best = repeat(-ANSWER_OFFSET), repeat(0.0)
    for frame in range(FRAMES):
        best = where(_log_odds(values, frame) > top, repeat(frame), best)
        top = maximum(_log_odds(values, frame), top)
    width = mass = moment = repeat(0.0)
    for frame in range(FRAMES):
        odds = (_log_odds(values, frame) - top) * (1 / 64) + 1.0
        for _ in range(6):  # an exponential that rounds alike on every CPU
            odds *= odds
        near = where(abs(best - frame) <= _NEAR, odds, repeat(0.0))
        width, mass, moment = width + odds, mass + near, moment + near * frame
    store(found, 0, moment / mass)
    store(found, LANES, width)
    store(found, 2 * LANES, top)


@kernel
def find_marks(
    features: Shorts2D,
    weights: Shorts2D,
    biases: Annotated[Array, Layout("i4", 2)],
    room: Shorts1D,
    found: Floats2D,
) -> None:
    """For each row: its eight marks' places, their widths in frames, and their highest log-odds."""
    for row in range(len(features)):
        _convolve(features[row], 0, BANDS, CHANNELS, weights[0], biases[0], room[_PAD:])
        to = _PAD
        for layer in range(1, len(weights)):
            apart = DILATIONS[layer - 1] * CHANNELS
            at, to = to - apart, 2 * _PAD + _LAYER - to
            _convolve(room, at, CHANNELS, apart, weights[layer], biases[layer], room[to:])
        _read(room[to:], found[row])
