"""The 1985 filters: low-pass, high-pass, derivative, square and moving-window integral.

A recursion cannot be vectorised along time, but these have finite memory. So each of eight lanes
filters its own stretch of the signal, starting from rest a little before it. Starting afresh also
ends the rounding drift that the poles on the unit circle would otherwise gather for ever.

What leaves is a summary of each cell (see `grid`), not the filtered signals.
"""

from .._data.arrays import Array, Record
from .._jit import helper, inlined
from .grid import (
    BAND,
    BAND_AT,
    CELL,
    CELL_MARGIN,
    LANES,
    LOW,
    SLOPE,
    STEP_MARGIN,
    STRETCH,
    STRETCH_CELLS,
    SUMMARY_ROWS,
    TOP,
)
from .simd import (
    Vector,
    load,
    maximum,
    minimum,
    narrow,
    prefetch,
    repeat,
    sqrt,
    store,
    transpose,
    where,
    widen,
)

MEMORY = 64  # steps of history in a delay line: more than the longest window
_ROUND = 8  # cells that a line takes after its history, before that is moved back to its start
LINE = (MEMORY + _ROUND * CELL) * LANES

# Where each part of the float32 scratch array starts.
# The spacing keeps the lines' slots off one another's addresses modulo 4 KiB.
_INPUT, _HALF_WAY, _LOW_PASSED, _INCOMING = (k * (LINE + 28 * LANES) for k in range(4))
_BAND = _INCOMING + (CELL + 4) * LANES  # a cell of it, after the four steps that went before
_SUMMARIES = _BAND + CELL * LANES
SCRATCH = _SUMMARIES + SUMMARY_ROWS * STRETCH

_Sums = tuple[Vector, Vector, Vector, Vector]
_Widths = tuple[int, int, int]


@inlined
def _slot(n: int) -> int:
    return (MEMORY + n) * LANES


@inlined
def _rewind(lines: Array, line: int, width: int) -> None:
    """Start another round. That costs less than wrapping each index round a ring would."""
    for at in range(line + _slot(-width), line + _slot(0), LANES):
        store(lines, at, load(lines, at + _ROUND * CELL * LANES))


@inlined
def _running_sum(y: Vector, x: Vector, lines: Array, cell_at: int, row: int, width: int) -> Vector:
    """y[n] = y[n-1] + x[n] - x[n-width], in the cell of a line that starts at `cell_at`."""
    oldest = load(lines, (cell_at - width * LANES) + row * LANES)
    store(lines, cell_at + row * LANES, x)
    return y + (x - oldest)


@inlined
def _high_pass(
    p: Vector, x: Vector, lines: Array, at: int, row: int, width: int
) -> tuple[Vector, Vector]:
    """p[n] = p[n-1] + x[n] - x[n-32], then y[n] = x[n-16] - p[n]/32."""
    p = _running_sum(p, x, lines, at, row, width)
    return p, load(lines, (at - width // 2 * LANES) + row * LANES) - p * (1.0 / width)


@inlined
def _derivative(x: Array, at: int) -> Vector:
    """y[n] = (x[n] + 2x[n-1] - 2x[n-3] - x[n-4]) / 8."""
    outer = load(x, at) - load(x, at - 4 * LANES)
    return outer * 0.125 + (load(x, at - LANES) - load(x, at - 3 * LANES)) * 0.25


@inlined
def _square(x: Vector) -> Vector:
    """In float64: in float32 a spike's rounding error would outweigh the beats after it."""
    return widen(x) * widen(x)


@inlined
def _root_mean(window_sum: Vector, width: int) -> Vector:
    """Rounding can leave a sum of squares just under zero."""
    return narrow(sqrt(maximum(window_sum * (1.0 / width), 0.0)))


@inlined
def _band_pass(
    sums: _Sums, cell: int, widths: _Widths, scratch: Array, trace: Array | None
) -> tuple[_Sums, Vector, Vector]:
    """One cell, from `_INCOMING` to `_BAND`. Returns the sums, the largest size and its step."""
    x, half_way, low_passed, p = sums
    peak = peak_at = rows = repeat(0.0)
    at = _slot(cell % _ROUND * CELL)
    for row in range(CELL):
        x += load(scratch, _INCOMING + row * LANES)
        # The low-pass, y[n] = 2y[n-1] - y[n-2] + x[n] - 2x[n-6] + x[n-12], in its two factors.
        half_way = _running_sum(half_way, x, scratch, _INPUT + at, row, widths[0])
        low_passed = _running_sum(low_passed, half_way, scratch, _HALF_WAY + at, row, widths[1])
        p, band = _high_pass(p, low_passed, scratch, _LOW_PASSED + at, row, widths[2])
        store(scratch, _BAND + row * LANES, band)
        peak_at, peak = where(abs(band) > peak, rows, peak_at), maximum(abs(band), peak)
        rows += 1.0
        if trace is not None and cell >= 0:
            store(trace, (0, (cell * CELL + row) * LANES), widen(low_passed))
            store(trace, (1, (cell * CELL + row) * LANES), widen(band))
    return (x, half_way, low_passed, p), peak, peak_at


@inlined
def _integrate(
    window_sum: Vector, cell: int, window: int, scratch: Array, squares: Array, trace: Array | None
) -> tuple[Vector, Vector, Vector, Vector]:
    """One cell, from `_BAND` on. Returns the sum, its two extremes and the steepest slope."""
    top, low, steepest = widen(repeat(0.0)), widen(repeat(float("inf"))), repeat(0.0)
    at = _slot(cell % _ROUND * CELL)
    for row in range(CELL):
        slope = _derivative(scratch, _BAND + row * LANES)
        window_sum = _running_sum(window_sum, _square(slope), squares, at, row, window)
        top, low = maximum(top, window_sum), minimum(low, window_sum)
        steepest = maximum(abs(slope), steepest)
        if trace is not None and cell >= 0:
            store(trace, (2, (cell * CELL + row) * LANES), widen(slope))
            store(trace, (3, (cell * CELL + row) * LANES), _square(slope))
            store(trace, (4, (cell * CELL + row) * LANES), window_sum / window)
    for at in range(_BAND - 4 * LANES, _BAND, LANES):
        store(scratch, at, load(scratch, at + CELL * LANES))
    return window_sum, top, low, steepest


@inlined
def _fetch(samples: Array, start: int, lines: int, per_line: int) -> int:
    for line in range(lines):
        prefetch(samples, start + line * per_line)
    return start + lines * per_line


@helper
def filter_stretches(
    steps: Array,
    start: int,
    plan: Record,
    scratch: Array,
    squares: Array,
    coming: tuple[Array, int, int],
    trace: Array | None,
) -> None:
    """Filter eight stretches from `start` on, and leave their cells' summaries in `scratch`.

    A cell takes two loops, because one would need more than the 16 registers of AVX2. Memory would
    stand idle meanwhile, so the samples that are `coming` are fetched: from an index on, this many
    cache lines before each loop.
    `trace`, if given, receives every stage: shape (5, STRETCH * LANES), lanes interleaved.
    """
    widths, window = (plan.low_pass[0], plan.low_pass[1], plan.high_pass), plan.integration
    first = -plan.warm_up // CELL % _ROUND * CELL
    for n in range(first - max(widths[0], widths[2], window), first):
        for line in (_INPUT, _HALF_WAY, _LOW_PASSED):
            store(scratch, line + _slot(n), 0.0)
        store(squares, _slot(n), 0.0)
        store(scratch, _BAND - LANES - (n & 3) * LANES, 0.0)
    sums, window_sum = (repeat(0.0), repeat(0.0), repeat(0.0), repeat(0.0)), widen(repeat(0.0))
    samples, ahead, lines = coming
    per_line = max(64 // max(abs(samples.strides[0]), 1), 1)
    for cell in range(-plan.warm_up // CELL, STRETCH_CELLS):
        transpose(steps, STEP_MARGIN + start + cell * CELL, STRETCH, scratch, _INCOMING, LANES)
        ahead = _fetch(samples, ahead, lines, per_line)
        sums, band, band_at = _band_pass(sums, cell, widths, scratch, trace)
        ahead = _fetch(samples, ahead, lines, per_line)
        window_sum, top, low, slope = _integrate(window_sum, cell, window, scratch, squares, trace)
        if cell >= 0:
            at = _SUMMARIES + cell * LANES
            store(scratch, at + TOP * STRETCH, _root_mean(top, window))
            store(scratch, at + LOW * STRETCH, _root_mean(low, window))
            store(scratch, at + BAND * STRETCH, band)
            store(scratch, at + BAND_AT * STRETCH, band_at)
            store(scratch, at + SLOPE * STRETCH, slope)
        if cell % _ROUND == _ROUND - 1:
            _rewind(scratch, _INPUT, widths[0])
            _rewind(scratch, _HALF_WAY, widths[1])
            _rewind(scratch, _LOW_PASSED, widths[2])
            _rewind(squares, 0, window)


@helper
def summarise(
    steps: Array,
    start: int,
    plan: Record,
    scratch: Array,
    squares: Array,
    cells: Array,
    coming: tuple[Array, int, int],
) -> None:
    """Filter eight stretches from `start` on into `cells`."""
    filter_stretches(steps, start, plan, scratch, squares, coming, None)
    for row in range(SUMMARY_ROWS):
        for cell in range(0, STRETCH_CELLS, LANES):
            at = _SUMMARIES + row * STRETCH + cell * LANES
            to = CELL_MARGIN + start // CELL + cell
            transpose(scratch, at, LANES, cells[row], to, STRETCH_CELLS)
