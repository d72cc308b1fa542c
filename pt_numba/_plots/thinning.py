"""Fewer points for a long signal, such that nothing narrow is lost."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# More than a screen has pixels across, so thinning to this many columns does not show.
_COLUMNS = 4000


def outline(values: NDArray[Any], start: int, stop: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The samples of a range, or where they are too many each column's lowest and highest."""
    step = (stop - start) // _COLUMNS
    if step <= 2:
        return np.arange(start, stop), values[start:stop]
    edges = np.arange(0, stop - start, step)
    extremes = [extreme.reduceat(values[start:stop], edges) for extreme in (np.fmin, np.fmax)]
    return np.repeat(start + edges, 2), np.column_stack(extremes).ravel()


def bends(points: NDArray[np.float64], tolerance: float) -> NDArray[np.float64]:
    """Thrice drop every other point, if it is so little above or below its neighbours' line."""
    for _ in range(3):
        (x0, y0), (x, y), (x1, y1) = points[:-2:2].T, points[1:-1:2].T, points[2::2].T
        kept = np.ones(len(points), bool)
        off = np.abs((y - y0) * (x1 - x0) - (y1 - y0) * (x - x0))
        kept[1:-1:2] = ~(off < tolerance * (x1 - x0))  # so that NaN and its neighbours stay
        points = points.compress(kept, axis=0)
    return points
