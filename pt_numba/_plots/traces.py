"""Signals of any length, spans of time and labels, drawn with Matplotlib."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path
from numpy.typing import NDArray

from .._data.classes import Labels
from .lettering import Lettering
from .style import INK, LABEL_COLOURS
from .thinning import outline

_MOST_VECTOR_SHAPES = 3000  # more are drawn as a picture, to keep the file small and quick to open


def _has(character: str) -> bool:
    fonts = [get_font(findfont(FontProperties(weight=weight))) for weight in ("normal", "bold")]
    return all(font.get_char_index(ord(character)) for font in fonts)


def _width(text: str, size: float) -> float:
    return text_to_path.get_text_width_height_descent(text, FontProperties(size=size), False)[0]


shorten = Lettering(_has, _width).shorten  # in the user's font


def draw_trace(
    ax: Axes, values: NDArray[Any], first: int, per_unit: float, linewidth: float = 0.8
) -> None:
    """Draw a signal whose first value is the sample `first`. Zooming in brings back every one."""
    at, shown = outline(values, 0, len(values))
    (line,) = ax.plot((first + at) / per_unit, shown, color=INK, linewidth=linewidth)

    def redraw(ax: Axes) -> None:
        limits = np.rint(np.sort(ax.get_xlim()) * per_unit) - first + (-1, 2)
        at, shown = outline(values, *np.clip(limits, 0, len(values)).astype(int))
        line.set_data((first + at) / per_unit, shown)

    ax.callbacks.connect("xlim_changed", redraw)


def shade(ax: Axes, spans: NDArray[Any], **look: Any) -> None:
    """Fill spans from bottom to top. An edge shows even the narrowest."""
    if len(spans):
        levels = np.broadcast_to([0, 1, 1, 0], (len(spans), 4))
        corners = np.stack([spans[:, [0, 0, 1, 1]], levels], axis=2)
        bars = PolyCollection(list(corners), transform=ax.get_xaxis_transform(), **look)
        bars.set_rasterized(len(spans) > _MOST_VECTOR_SHAPES)
        ax.add_collection(bars, autolim=False)


def write_labels(ax: Axes, times: NDArray[Any], labels: Labels, height: float, size: float) -> None:
    """Each beat's label at its time, on a line at a fraction of the axes' height."""
    look: dict[str, Any] = {"size": size, "weight": "bold", "ha": "center", "clip_on": True}
    for time, label in zip(times, labels, strict=True):
        colour = LABEL_COLOURS[label]
        ax.text(time, height, label, color=colour, transform=ax.get_xaxis_transform(), **look)
