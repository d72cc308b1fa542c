"""Peaks of the integral, and what the cells tell about each."""

from .._data.arrays import Array, Record
from .._jit import inlined
from .grid import BAND, BAND_AT, BLOCKED, CELL, CELL_MARGIN, SLOPE


@inlined
def measure(cells: Array, cell: int, plan: Record) -> tuple[int, float, float]:
    """Look into the window that the integral peaking in `cell` has summed.

    Returns the step of the band-passed signal's peak with the filters' delay removed, the size of
    that peak, and the steepest slope. `cell` is an index into `cells`; the step is the block's.
    """
    earliest = cell * CELL - plan.integration - 2  # the derivative trails the band by two steps
    at, band, slope = cell * CELL, 0.0, 0.0
    for earlier in range(earliest // CELL, cell + 1):
        step = earlier * CELL + int(cells[BAND_AT, earlier])
        within = step >= earliest  # a factor, since no CPU can predict a branch on it
        size = cells[BAND, earlier] * within
        at = step if size > band else at
        band = max(band, size)
        slope = max(slope, cells[SLOPE, earlier] * within)
    return at - CELL_MARGIN * CELL - plan.delay, band, slope


@inlined
def is_blocked(cells: Array, step: int) -> bool:
    """Whether a step of the block lies in or beside a gap."""
    return bool(cells[BLOCKED, CELL_MARGIN + step // CELL] > 0.0)
