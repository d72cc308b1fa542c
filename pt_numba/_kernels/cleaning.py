"""The cleaning filter, forwards and backwards, and the gaps that it must not run across.

As in the detector, eight lanes each filter a part of the signal, after a run-up in which the filter
forgets how it was started.
"""

import math

from .._data.arrays import (
    Array,
    Doubles1D,
    Doubles2D,
)
from .._jit import helper, inlined, kernel
from .grid import LANES
from .simd import Vector, gather, load, multiply_add, prefetch, store, transpose

TILE = 72  # rows that go through one section at a time. Not a power of two, for the cache's sake
_Terms = tuple[float, float, float]


@inlined
def _same(one: float, other: float) -> bool:
    return one == other or (math.isnan(one) and math.isnan(other))


@kernel
def next_gap(samples: Doubles1D, start: int, shortest: int) -> tuple[int, int]:
    """The first run, from `start` on, of `shortest` or more samples that are equal or all NaN.

    Such a run holds two probes that lie half that far apart. With no run, both ends are the last.
    """
    probe, spacing = start, shortest // 2
    while probe + spacing < len(samples):
        first = stop = probe
        if _same(samples[probe], samples[probe + spacing]):
            while first > start and _same(samples[first - 1], samples[probe]):
                first -= 1
            while stop < len(samples) and _same(samples[stop], samples[probe]):
                stop += 1
            if stop - first >= shortest:
                return first, stop
        probe = max(probe + spacing, stop)
    return len(samples), len(samples)


@kernel
def bridge(samples: Doubles1D) -> None:
    """Draw straight lines across NaN, and level ones at the ends. With only NaN, write zeros."""
    known = -1
    for at in range(len(samples) + 1):
        if at < len(samples) and math.isnan(samples[at]):
            continue
        if at > known + 1:
            left = samples[known] if known >= 0 else samples[at] if at < len(samples) else 0.0
            right = samples[at] if at < len(samples) else left
            for hole in range(known + 1, at):
                samples[hole] = left + (right - left) / (at - known) * (hole - known)
        known = at


@inlined
def _output(x: Vector, x1: Vector, x2: Vector, y1: Vector, y2: Vector, terms: _Terms) -> Vector:
    """y[n] = x[n] + b x[n-1] + x[n-2] + c1 y[n-1] + c2 y[n-2]."""
    b, c1, c2 = terms
    return multiply_add(y1, c1, multiply_add(y2, c2, multiply_add(x1, b, x + x2)))


@helper
def _section(rows: Array, at: int, step: int, terms: _Terms, memory: Array) -> None:
    """Filter `TILE` rows. Two in each round, so that the delays swap roles and need not move."""
    x1, x2 = load(memory, 0), load(memory, LANES)
    y1, y2 = load(memory, 2 * LANES), load(memory, 3 * LANES)
    for _ in range(TILE // 2):
        y2, x2 = _output(load(rows, at), x1, x2, y1, y2, terms), load(rows, at)
        store(rows, at, y2)
        y1, x1 = _output(load(rows, at + step), x2, x1, y2, y1, terms), load(rows, at + step)
        store(rows, at + step, y1)
        at += 2 * step
    for k, value in enumerate((x1, x2, y1, y2)):
        store(memory, k * LANES, value)


@inlined
def _cascade(rows: Array, row: int, direction: int, sections: Array, memory: Array) -> None:
    for k in range(len(sections)):
        terms = sections[k, 0], sections[k, 1], sections[k, 2]
        _section(rows, row * LANES, direction * LANES, terms, memory[k])


@inlined
def _rest(memory: Array) -> None:
    for section in range(len(memory)):
        for at in range(0, 4 * LANES, LANES):
            store(memory, (section, at), 0.0)


@inlined
def _forwards(
    signal: Array, part: int, gain: float, sections: Array, memory: Array, rows: Array
) -> None:
    """The first section passes no constant, so the level can be taken off to start from rest."""
    level = gather(signal, 0, part)
    _rest(memory)
    for tile in range(0, len(rows) // LANES, TILE):
        for row in range(tile, tile + TILE, LANES):
            transpose(signal, row, part, rows, row * LANES, LANES)
        for at in range(tile * LANES, (tile + TILE) * LANES, LANES):
            store(rows, at, (load(rows, at) - level) * gain)
            prefetch(rows, at + TILE * LANES)
        _cascade(rows, tile, 1, sections, memory)


@inlined
def _backwards(signal: Array, part: int, sections: Array, memory: Array, rows: Array) -> None:
    count = len(rows) // LANES
    run_up = (count - part) // 2
    _rest(memory)
    store(memory, (0, 0), load(rows, len(rows) - LANES))
    store(memory, (0, LANES), load(rows, len(rows) - LANES))
    for tile in range(count - TILE, run_up - 1, -TILE):
        for row in range(TILE):
            prefetch(rows, (tile - row - 1) * LANES)
            prefetch(signal, row % LANES * part + tile - run_up + row // LANES * LANES)
        _cascade(rows, tile + TILE - 1, -1, sections, memory)
        for row in range(tile, min(tile + TILE, run_up + part), LANES):
            transpose(rows, row * LANES, LANES, signal, row - run_up, part)


@kernel
def filter_both_ways(
    signal: Doubles1D,
    part: int,
    end: int,
    gain: float,
    sections: Doubles2D,
    memory: Doubles2D,
    rows: Doubles1D,
) -> None:
    """Filter eight parts of `signal`, which has a run-up on each side, and move them to its start.

    `rows` is room for a part and two run-ups in each lane, and each of these is whole `TILE`s. The
    way back starts from the last value before `end`, where the padding ends.
    """
    _forwards(signal, part, gain, sections, memory, rows)
    for lane in range(LANES):
        for row in range(max(end - lane * part, 1), len(rows) // LANES):
            rows[row * LANES + lane] = rows[(row - 1) * LANES + lane]
    _backwards(signal, part, sections, memory, rows)
