"""The 1985 filters: low-pass, high-pass, derivative, square and moving-window integral.

A recursion cannot be vectorised along time, but these have finite memory. So each of eight lanes
filters its own stretch of the signal, starting from rest a little before it. Starting afresh also
ends the rounding drift that the poles on the unit circle would otherwise gather for ever.

What leaves is a summary of each cell (see `grid`), not the filtered signals.
"""

from .grid import (
    BAND,
    BAND_AT,
    CELL,
    CELL_MARGIN,
    LANES,
    LOW,
    SLOPE,
    STEP_MARGIN,
    STEPS_AT_ONCE,
    STRETCH,
    STRETCH_CELLS,
    SUMMARY_ROWS,
    TOP,
    WIDE,
)
from .jit import Array, Record, helper, inlined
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

MEMORY = 64  # steps in a delay line: a power of two, and more than the longest window
LINE = MEMORY * LANES

# Where each part of the float32 scratch array starts.
# The spacing keeps the lines' slots off one another's addresses modulo 4 KiB.
_INPUT, _HALF_WAY, _LOW_PASSED, _INCOMING = (k * (LINE + 20 * LANES) for k in range(4))
_SUMMARIES = _INCOMING + CELL * LANES
SCRATCH = _SUMMARIES + SUMMARY_ROWS * STRETCH


@inlined
def _slot(n: int) -> int:
    return (n & (MEMORY - 1)) * LANES


@inlined
def _running_sum(y: Vector, x: Vector, lines: Array, line: int, n: int, width: int) -> Vector:
    """y[n] = y[n-1] + x[n] - x[n-width]."""
    oldest = load(lines, line + _slot(n - width))
    store(lines, line + _slot(n), x)
    return y + (x - oldest)


@inlined
def _high_pass(p: Vector, x: Vector, lines: Array, n: int, width: int) -> tuple[Vector, Vector]:
    """p[n] = p[n-1] + x[n] - x[n-32], then y[n] = x[n-16] - p[n]/32."""
    p = _running_sum(p, x, lines, _LOW_PASSED, n, width)
    return p, load(lines, _LOW_PASSED + _slot(n - width // 2)) - p * (1.0 / width)


@inlined
def _derivative(x0: Vector, x1: Vector, x3: Vector, x4: Vector) -> Vector:
    """y[n] = (x[n] + 2x[n-1] - 2x[n-3] - x[n-4]) / 8."""
    return (x0 - x4) * 0.125 + (x1 - x3) * 0.25


@inlined
def _square(x: Vector) -> Vector:
    """In float64: in float32 a spike's rounding error would outweigh the beats after it."""
    return widen(x) * widen(x)


@inlined
def _root_mean(window_sum: Vector, width: int) -> Vector:
    """Rounding can leave a sum of squares just under zero."""
    return narrow(sqrt(maximum(window_sum * (1.0 / width), 0.0)))


@helper
def filter_stretches(
    steps: Array, start: int, plan: Record, scratch: Array, squares: Array, trace: Array | None
) -> None:
    """Filter eight stretches from `start` on, and leave their cells' summaries in `scratch`.

    `trace`, if given, receives every stage: shape (5, STRETCH * LANES), lanes interleaved.
    """
    first_width, second_width = plan.low_pass[0], plan.low_pass[1]
    high_pass_width, window = plan.high_pass, plan.integration
    for n in range(-plan.warm_up - max(high_pass_width, window, first_width), -plan.warm_up):
        for line in (_INPUT, _HALF_WAY, _LOW_PASSED):
            store(scratch, line + _slot(n), 0.0)
        store(squares, _slot(n), 0.0)
    x = half_way = low_passed = p = band1 = band2 = band3 = band4 = repeat(0.0)
    window_sum = widen(x)

    for cell in range(-plan.warm_up // CELL, STRETCH_CELLS):
        transpose(steps, STEP_MARGIN + start + cell * CELL, STRETCH, scratch, _INCOMING, LANES)
        for line in range(0, LANES * CELL, WIDE):  # the CPU cannot foresee eight stretches at once
            prefetch(steps, STEP_MARGIN + start + STEPS_AT_ONCE + cell * LANES * CELL + line)
        band_peak = band_at = steepest = rows = repeat(0.0)
        top, low = widen(repeat(0.0)), widen(repeat(float("inf")))
        for row in range(CELL):
            n = cell * CELL + row
            x += load(scratch, _INCOMING + row * LANES)
            # The low-pass, y[n] = 2y[n-1] - y[n-2] + x[n] - 2x[n-6] + x[n-12], in its two factors.
            half_way = _running_sum(half_way, x, scratch, _INPUT, n, first_width)
            low_passed = _running_sum(low_passed, half_way, scratch, _HALF_WAY, n, second_width)
            p, band = _high_pass(p, low_passed, scratch, n, high_pass_width)
            slope = _derivative(band, band1, band3, band4)
            band1, band2, band3, band4 = band, band1, band2, band3
            window_sum = _running_sum(window_sum, _square(slope), squares, 0, n, window)

            top, low = maximum(top, window_sum), minimum(low, window_sum)
            band_at = where(abs(band) > band_peak, rows, band_at)
            rows += 1.0
            band_peak, steepest = maximum(abs(band), band_peak), maximum(abs(slope), steepest)
            if trace is not None and n >= 0:
                store(trace, (0, n * LANES), widen(low_passed))
                store(trace, (1, n * LANES), widen(band))
                store(trace, (2, n * LANES), widen(slope))
                store(trace, (3, n * LANES), _square(slope))
                store(trace, (4, n * LANES), window_sum / window)
        if cell >= 0:
            at = _SUMMARIES + cell * LANES
            store(scratch, at + TOP * STRETCH, _root_mean(top, window))
            store(scratch, at + LOW * STRETCH, _root_mean(low, window))
            store(scratch, at + BAND * STRETCH, band_peak)
            store(scratch, at + BAND_AT * STRETCH, band_at)
            store(scratch, at + SLOPE * STRETCH, steepest)


@helper
def summarise(
    steps: Array, count: int, plan: Record, scratch: Array, squares: Array, cells: Array
) -> None:
    """Filter at least `count` steps, eight stretches at a time, into `cells`."""
    for start in range(0, count, STEPS_AT_ONCE):
        filter_stretches(steps, start, plan, scratch, squares, None)
        for row in range(SUMMARY_ROWS):
            for cell in range(0, STRETCH_CELLS, LANES):
                at = _SUMMARIES + row * STRETCH + cell * LANES
                to = CELL_MARGIN + start // CELL + cell
                transpose(scratch, at, LANES, cells[row], to, STRETCH_CELLS)
