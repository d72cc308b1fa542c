"""Runs the network a tile at a time, on just the tiles that are asked for.

Each layer keeps its last frames in a ring and runs ahead of the next by that one's dilation. So a
tile that follows the last costs one tile of each layer, and any other a run-up as well. The answers
are the same either way.
"""

import numpy as np

from ..._data.arrays import Array, Record
from ..._jit import helper, inlined
from ..grid import STEP_MARGIN, WIDE
from ..simd import load_wide, store, total, wide_zeros
from .integers import ROWS, add_to_rows, eight_times, rows_at_once, store_rows, truncated
from .layout import (
    ANSWER_OFFSET,
    CHANNELS,
    DILATIONS,
    FEATURE_RANGE,
    MOST_TAPS,
    REACH,
    SIZE_TILES,
    TILE,
    VALUE_ONE,
)

FRAME_BITS = 16  # of `plan.frame_steps`, after the binary point
LOOK_TILES = REACH // TILE + SIZE_TILES // 2  # how far an answer depends on the signal, each way

_LAYERS = len(DILATIONS)
_RING_TILES = 8
_RING = _RING_TILES * TILE
_TILE_SIZE = TILE * CHANNELS
_LAYER_SIZE = (_RING + TILE) * CHANNELS  # the first tile is repeated, so that no read wraps round
_LEAST_SIZE = 2.0**-110  # below this, float32 has too few digits left to show a shape

MEMORY = np.dtype(
    [
        ("values", "i2", (_LAYERS + 1) * _LAYER_SIZE),  # the features, then each layer's output
        ("sizes", "f4", _RING * CHANNELS),
        ("tile_sizes", "f4", _RING_TILES),
        ("first", "i8"),  # the tiles from this one up to `next` have been answered
        ("next", "i8"),
    ],
    align=True,
)


@inlined
def step_of(frame: int, plan: Record) -> int:
    """The step of the recording that a frame is centred on."""
    return int(frame * plan.frame_steps >> FRAME_BITS)


@inlined
def tile_of(step: int, plan: Record) -> int:
    """The last tile that starts no later than a step."""
    return int((((step + 1) << FRAME_BITS) - 1) // (TILE * plan.frame_steps))


@inlined
def _window(steps: Array, frame: int, first_step: int, plan: Record) -> int:
    """Where a frame's steps start. Beyond an end of the recording, that is among zeros."""
    start = STEP_MARGIN + step_of(frame, plan) - first_step - plan.filter_taps // 2
    return int(min(max(start, 0), len(steps) - MOST_TAPS))


@helper
def _filter(steps: Array, first_step: int, tile: int, plan: Record, memory: Record) -> None:
    """The magnitude of each filter's output, four frames at a time to keep the CPU busy."""
    size = 0.0
    for frame in range(tile * TILE, (tile + 1) * TILE, 4):
        a, b = _window(steps, frame, first_step, plan), _window(steps, frame + 1, first_step, plan)
        c = _window(steps, frame + 2, first_step, plan)
        d = _window(steps, frame + 3, first_step, plan)
        first = second = third = fourth = wide_zeros()
        for k in range(plan.filter_taps):
            taps = load_wide(plan.filters, k * CHANNELS)
            first += taps * steps[a + k]
            second += taps * steps[b + k]
            third += taps * steps[c + k]
            fourth += taps * steps[d + k]
        at = frame % _RING * CHANNELS
        store(memory.sizes, at, abs(first))
        store(memory.sizes, at + CHANNELS, abs(second))
        store(memory.sizes, at + 2 * CHANNELS, abs(third))
        store(memory.sizes, at + 3 * CHANNELS, abs(fourth))
        size += total(abs(first) + abs(second) + abs(third) + abs(fourth))
    memory.tile_sizes[tile % _RING_TILES] = size / _TILE_SIZE


@inlined
def _normalise(tile: int, to: int, memory: Record) -> None:
    """The features: each magnitude as a share of itself plus the mean round it."""
    around = 0.0
    for other in range(tile - SIZE_TILES // 2, tile + SIZE_TILES // 2 + 1):
        around += memory.tile_sizes[other % _RING_TILES]
    mean = max(around / SIZE_TILES, _LEAST_SIZE)
    for k in range(0, _TILE_SIZE, CHANNELS):
        size = load_wide(memory.sizes, tile % _RING_TILES * _TILE_SIZE + k)
        store(memory.values, to + k, truncated(size / (size + mean) * (FEATURE_RANGE * VALUE_ONE)))


@helper
def _convolve(layer: int, frame: int, plan: Record, values: Array) -> None:
    """A tile of one layer, from the ring before it into its own."""
    for first in range(0, ROWS, rows_at_once()):
        sums = eight_times(load_wide(plan.biases, layer * CHANNELS))
        for tap in range(3):
            read = (frame - (2 - tap) * plan.dilations[layer]) % _RING + first
            for pair in range(0, CHANNELS, 2):
                row = ((layer * 3 + tap) * CHANNELS + pair) * WIDE
                at = layer * _LAYER_SIZE + read * CHANNELS + pair
                sums = add_to_rows(plan.weights, row, values, at, CHANNELS, sums)
        to = (layer + 1) * _LAYER_SIZE + (frame % _RING + first) * CHANNELS
        store_rows(values, to, CHANNELS, sums)


@inlined
def _repeat_start(ring: int, values: Array) -> None:
    for at in range(ring * _LAYER_SIZE, ring * _LAYER_SIZE + _TILE_SIZE, CHANNELS):
        store(values, at + _RING * CHANNELS, load_wide(values, at))


@helper
def _advance(steps: Array, first_step: int, plan: Record, memory: Record) -> None:
    """Move each layer on by a tile, unless no tile from `memory.first` on depends on that."""
    tile, ahead = memory.next, REACH
    _filter(steps, first_step, tile + LOOK_TILES, plan, memory)
    for ring in range(_LAYERS + 1):
        if (memory.first - tile - 1) * TILE >= 2 * ahead:
            break
        if ring == 0:
            _normalise(tile + REACH // TILE, tile % _RING_TILES * _TILE_SIZE, memory)
        else:
            _convolve(ring - 1, tile * TILE, plan, memory.values)
        if tile % _RING_TILES == 0:
            _repeat_start(ring, memory.values)
        ahead -= plan.dilations[ring]
    memory.next += 1


@helper
def run(steps: Array, first_step: int, tile: int, plan: Record, memory: Record) -> None:
    """Make a tile's answers ready. `steps` starts at the recording's step `first_step`."""
    kept = max(memory.first, memory.next - _RING_TILES)
    if memory.next == memory.first or not kept <= tile < memory.next + LOOK_TILES:
        memory.first, memory.next = tile, tile - 2 * LOOK_TILES
    while memory.next <= tile:
        _advance(steps, first_step, plan, memory)


@inlined
def answer(memory: Record, frame: int, which: int) -> float:
    """One of the log-odds of a frame of the tile that was last run."""
    value = memory.values[_LAYERS * _LAYER_SIZE + frame % _RING * CHANNELS + which]
    return float(value / VALUE_ONE - ANSWER_OFFSET)
