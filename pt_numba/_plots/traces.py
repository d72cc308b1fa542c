"""Signals of any length, spans of time and labels, drawn so that nothing narrow is lost."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import NDArray

from .._data.classes import Labels
from .style import INK, LABEL_COLOURS

# More than a screen has pixels across, so thinning to this many columns does not show.
_COLUMNS = 4000
MOST_VECTOR_SHAPES = 3000  # more are drawn as a picture, to keep the file small and quick to open


def draw_trace(
    ax: Axes, values: NDArray[Any], first: int, per_unit: float, linewidth: float = 0.8
) -> None:
    """Draw a signal whose first value is the sample `first`. Zooming in brings back every one."""
    at, shown = _outline(values, 0, len(values))
    (line,) = ax.plot((first + at) / per_unit, shown, color=INK, linewidth=linewidth)

    def redraw(ax: Axes) -> None:
        limits = np.rint(np.sort(ax.get_xlim()) * per_unit) - first + (-1, 2)
        at, shown = _outline(values, *np.clip(limits, 0, len(values)).astype(int))
        line.set_data((first + at) / per_unit, shown)

    ax.callbacks.connect("xlim_changed", redraw)


def shade(
    ax: Axes, spans: NDArray[Any], heights: tuple[float, float] = (0, 1), **look: Any
) -> None:
    """Fill spans between two fractions of the axes' height. An edge shows even the narrowest."""
    if len(spans):
        levels = np.broadcast_to(np.take(heights, [0, 1, 1, 0]), (len(spans), 4))
        corners = np.stack([spans[:, [0, 0, 1, 1]], levels], axis=2)
        bars = PolyCollection(list(corners), transform=ax.get_xaxis_transform(), **look)
        bars.set_rasterized(len(spans) > MOST_VECTOR_SHAPES)
        ax.add_collection(bars, autolim=False)


def write_labels(ax: Axes, times: NDArray[Any], labels: Labels, height: float, size: float) -> None:
    """Each beat's label at its time, on a line at a fraction of the axes' height."""
    look: dict[str, Any] = {"size": size, "weight": "bold", "ha": "center", "clip_on": True}
    for time, label in zip(times, labels, strict=True):
        colour = LABEL_COLOURS[label]
        ax.text(time, height, label, color=colour, transform=ax.get_xaxis_transform(), **look)


def _outline(values: NDArray[Any], start: int, stop: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The samples of a range, or where they are too many each column's lowest and highest."""
    step = (stop - start) // _COLUMNS
    if step <= 2:
        return np.arange(start, stop), values[start:stop]
    edges = np.arange(0, stop - start, step)
    extremes = [extreme.reduceat(values[start:stop], edges) for extreme in (np.fmin, np.fmax)]
    return np.repeat(start + edges, 2), np.column_stack(extremes).ravel()
