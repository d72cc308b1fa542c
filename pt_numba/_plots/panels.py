"""What the two pictures of `Beats.plot` share."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .._data.beats import BeatData
from .style import EVENTS, MUTED
from .traces import shade

WIDTH = 11.0  # inches


def new_figure(height: float) -> Figure:
    """One that pyplot knows of, so that `plt.show` and notebooks display it."""
    import matplotlib.pyplot as plt

    return plt.figure(figsize=(WIDTH, height), layout="constrained")


def quieten(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(MUTED)
    ax.tick_params(labelsize=8.5, color=MUTED)
    ax.ticklabel_format(axis="x", style="plain", useOffset=False)
    ax.grid(False)


def shade_unusable(ax: Axes, beats: BeatData, stretch: range, per_unit: float) -> None:
    """`per_unit` is the samples in one unit of the time axis."""
    flutter = beats.unusable_kinds == "ventricular"
    for chosen, colour, label in (
        (~flutter, EVENTS["unusable"], "Unusable"),
        (flutter, EVENTS["ventricular"], "Possible ventricular flutter"),
    ):
        spans = visible(beats.unusable[chosen], stretch) / per_unit
        shade(ax, spans, color=colour, alpha=0.25, linewidth=0.5, label=label)


def visible(spans: NDArray[Any], stretch: range) -> NDArray[Any]:
    """Those in a stretch, cut to it."""
    spans = spans[(spans[:, 1] > stretch.start) & (spans[:, 0] < stretch.stop)]
    return spans.clip(stretch.start, stretch.stop)


def add_legend(ax: Axes, of: Axes) -> None:
    """Above a panel, where it hides nothing. It lists only what the stretch has."""
    handles, labels = of.get_legend_handles_labels()
    if handles:
        look: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
        look |= {"ncols": len(handles), "columnspacing": 1.2, "handletextpad": 0.4}
        for handle in ax.legend(handles, labels, frameon=False, fontsize=8.5, **look).get_lines():
            handle.set_markersize(5)
