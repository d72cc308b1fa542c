"""Signals of any length and spans of time, drawn so that nothing narrow is lost."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from .._data.spans import Spans
from .._report.style import INK

# More than a screen has pixels across, so thinning to this many columns does not show.
_COLUMNS = 4000


def draw_trace(ax: Axes, values: NDArray[Any], first: int, per_unit: float) -> None:
    """Draw a signal whose first value is the sample `first`. Zooming in brings back every one."""
    at, shown = _outline(values, 0, len(values))
    (line,) = ax.plot((first + at) / per_unit, shown, color=INK, linewidth=0.8)

    def redraw(ax: Axes) -> None:
        limits = np.rint(np.sort(ax.get_xlim()) * per_unit) - first + (-1, 2)
        at, shown = _outline(values, *np.clip(limits, 0, len(values)).astype(int))
        line.set_data((first + at) / per_unit, shown)

    ax.callbacks.connect("xlim_changed", redraw)


def shade(ax: Axes, spans: Spans, per_unit: float, **look: Any) -> None:
    """Fill spans of samples from top to bottom. The edge shows one that is under a pixel wide."""
    if len(spans):
        bars = [(start / per_unit, (stop - start) / per_unit) for start, stop in spans]
        ax.broken_barh(bars, (0, 1), transform=ax.get_xaxis_transform(), linewidth=0.8, **look)


def _outline(values: NDArray[Any], start: int, stop: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The samples of a range, or where they are too many each column's lowest and highest."""
    step = (stop - start) // _COLUMNS
    if step <= 2:
        return np.arange(start, stop), values[start:stop]
    edges = np.arange(0, stop - start, step)
    extremes = [extreme.reduceat(values[start:stop], edges) for extreme in (np.fmin, np.fmax)]
    return np.repeat(start + edges, 2), np.column_stack(extremes).ravel()
