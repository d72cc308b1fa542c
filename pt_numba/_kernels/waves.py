"""The network that marks a beat's waves, in whole numbers like the second opinion."""

from .grid import LANES, WIDE
from .jit import Array, helper, inlined, kernel
from .network.integers import add_products, rectified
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

_Sums = tuple[Vector, Vector, Vector, Vector]  # of four frames


@kernel
def resample(steps: Array, places: Array, starts: Array, taps: Array, slopes: Array) -> None:
    """A row for each place. Each slope is sixteen steps from its start on, times its own taps."""
    for row in range(len(places)):
        for k in range(len(starts)):
            slopes[row, k] = total(
                load_wide(steps, places[row] + starts[k]) * load_wide(taps, k * WIDE)
            )


@inlined
def _load(biases: Array, at: int) -> _Sums:
    a, b = load_wide(biases, at), load_wide(biases, at + CHANNELS)
    return a, b, load_wide(biases, at + 2 * CHANNELS), load_wide(biases, at + 3 * CHANNELS)


@inlined
def _add(sums: _Sums, weights: Array, row: int, source: Array, at: int, pitch: int) -> _Sums:
    return (
        add_products(weights, row, source, at, sums[0]),
        add_products(weights, row, source, at + pitch, sums[1]),
        add_products(weights, row, source, at + 2 * pitch, sums[2]),
        add_products(weights, row, source, at + 3 * pitch, sums[3]),
    )


@inlined
def _store(target: Array, at: int, sums: _Sums) -> None:
    store(target, at, rectified(sums[0]))
    store(target, at + CHANNELS, rectified(sums[1]))
    store(target, at + 2 * CHANNELS, rectified(sums[2]))
    store(target, at + 3 * CHANNELS, rectified(sums[3]))


@helper
def _convolve(
    source: Array, at: int, pitch: int, apart: int, weights: Array, biases: Array, target: Array
) -> None:
    """One layer, eight frames at a time to keep the CPU busy. In the source, frames are `pitch`
    values from one another, and the three taps are `apart`."""
    for frame in range(0, FRAMES, 8):
        low, high = _load(biases, frame * CHANNELS), _load(biases, (frame + 4) * CHANNELS)
        for tap in range(3):
            for pair in range(0, CHANNELS, 2):
                row, first = (tap * CHANNELS + pair) * WIDE, at + frame * pitch + tap * apart + pair
                low = _add(low, weights, row, source, first, pitch)
                high = _add(high, weights, row, source, first + 4 * pitch, pitch)
        _store(target, frame * CHANNELS, low)
        _store(target, (frame + 4) * CHANNELS, high)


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
def find_marks(features: Array, weights: Array, biases: Array, room: Array, found: Array) -> None:
    """For each row: its eight marks' places, their widths in frames, and their highest log-odds."""
    for row in range(len(features)):
        source, at, pitch, apart, to = features[row], 0, BANDS, CHANNELS, _PAD
        for layer in range(len(weights)):
            if layer:
                source, pitch, apart = room, CHANNELS, DILATIONS[layer - 1] * CHANNELS
                at, to = to - apart, 2 * _PAD + _LAYER - to
            _convolve(source, at, pitch, apart, weights[layer], biases[layer], room[to:])
        _read(room[to:], found[row])
