"""The stages one above the other: the input with the beats on top, the decision at the foot."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.ticker import MaxNLocator

from .._plots.style import EVENTS, MUTED, RULE
from .._plots.traces import draw_trace, shade, shorten, write_labels
from .._rhythm import Concluded
from .._wording import counted
from .decision import BEAT_COLOUR, draw_decision
from .values import StageValues

SIZE = (11.0, 8.5)  # inches
UNUSABLE: dict[str, Any] = {"color": EVENTS["unusable"], "alpha": 0.25, "linewidth": 0.8}
_ERROR_COLOUR = "#d50000"
_MOST_GUIDES = 100  # more lines through the beats would only grey the page
# The signal, its name, the power of the input's unit that it is in, and its panel's height.
_PANELS = (
    ("ecg", "Input", "", 2.2),
    ("low_pass", "Low-pass", "", 1.0),
    ("band_pass", "Band-pass", "", 1.0),
    ("derivative", "Derivative", "", 1.0),
    ("square", "Square", "²", 1.0),
    ("integral", "Integral", "²", 3.6),
)


def new_figure(extra_height: float = 0.0) -> Figure:
    """A figure that pyplot knows of, so that `plt.show` and notebooks display it."""
    import matplotlib.pyplot as plt

    return plt.figure(figsize=(SIZE[0], SIZE[1] + extra_height), layout="constrained")


def draw_stages(figure: FigureBase, stages: StageValues) -> None:
    """Fill an empty figure, or a part of one."""
    heights = [height for *_, height in _PANELS]
    axes = figure.subplots(len(_PANELS), sharex=True, height_ratios=heights)
    rate, unit = stages.sampling_rate, shorten(stages._caption.unit, 12, 9)
    for ax, (signal, name, power, _) in zip(axes, _PANELS, strict=True):
        draw_trace(ax, getattr(stages, signal), stages.start, rate)
        label = "Unusable" if signal == "ecg" else None
        shade(ax, stages.unusable / rate, label=label, **UNUSABLE)
        if len(stages.peaks) <= _MOST_GUIDES:
            _draw_guides(ax, stages.peaks / rate, color=RULE, linewidth=0.6)
        dress(ax, f"{name}\n({unit}{power})" if unit else name)
    _draw_beats(axes[0], stages)
    _draw_errors(axes, stages)
    draw_decision(axes[-1], stages)
    _add_legend(axes[0], columns=5)
    _add_legend(axes[-1], columns=4)
    axes[-1].set_xlim(stages.start / rate, (stages.start + len(stages.ecg)) / rate)
    axes[-1].set_xlabel("Seconds from the start of the recording", fontsize=9)
    # A file name with dollar signs in it is not a formula.
    figure.suptitle(_title(stages), x=0.01, ha="left", size=11, parse_math=False, usetex=False)
    figure.align_ylabels(axes)


def draw_labels(ax: Axes, stages: StageValues, beats: Concluded) -> None:
    """Above the input. Where the beats are too many to letter, N is left out."""
    shown = (beats.peaks >= stages.start) & (beats.peaks < stages.start + len(stages.ecg))
    labels = np.asarray(beats.labels)
    if shown.sum() > _MOST_GUIDES:
        shown &= labels != "N"
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.12 * (high - low))
    write_labels(ax, beats.peaks[shown] / beats.sampling_rate, labels[shown], 0.89, 8.5)


def dress(ax: Axes, name: str) -> None:
    """Name a panel and quieten its frame."""
    ax.set_ylabel(name, fontsize=9, parse_math=False, usetex=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(MUTED)
    ax.tick_params(labelsize=8, color=MUTED)
    ax.ticklabel_format(axis="x", style="plain", useOffset=False)
    ax.yaxis.set_major_locator(MaxNLocator(3))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.grid(False)


def _title(stages: StageValues) -> str:
    caption = stages._caption
    outcome = counted(len(stages.peaks), "beat")
    if caption.leads > 1:
        outcome += f" from {caption.leads} leads together"
    if stages.false_indices is not None and stages.missed_indices is not None:
        outcome += f", {len(stages.false_indices)} false, {len(stages.missed_indices)} missed"
    subject = f"{shorten(caption.subject, 110, 11)}: " if caption.subject else ""
    return f"{subject}{outcome} ({caption.method.preset} preset, {caption.method.rules} rules)"


def _draw_guides(ax: Axes, times: Any, **look: Any) -> None:
    ax.vlines(times, 0, 1, transform=ax.get_xaxis_transform(), zorder=0, **look)


def _mark(ax: Axes, stages: StageValues, samples: Any, label: str, **look: Any) -> None:
    """Put marks on the input; on its usual level where it is missing."""
    if len(samples):
        present = stages.ecg[np.isfinite(stages.ecg)]
        level = np.median(present) if len(present) else 0.0
        heights = np.nan_to_num(stages.ecg[samples - stages.start], nan=level)
        ax.plot(samples / stages.sampling_rate, heights, linestyle="", label=label, **look)


def _draw_beats(ax: Axes, stages: StageValues) -> None:
    size = 5 if len(stages.peaks) <= _MOST_GUIDES else 2
    _mark(ax, stages, stages.peaks, "Beat", marker="o", markersize=size, color=BEAT_COLOUR)
    look: dict[str, Any] = {"facecolor": "none", "edgecolor": RULE, "hatch": "//", "zorder": 0}
    shade(ax, stages._caption.unscored / stages.sampling_rate, label="Flutter: not scored", **look)
    ax.margins(y=0.12)


def _draw_errors(axes: Any, stages: StageValues) -> None:
    look = {"color": _ERROR_COLOUR, "markersize": 11, "markeredgewidth": 1.6, "fillstyle": "none"}
    for samples, label, marker in (
        (stages.false_indices, "False beat", "x"),
        (stages.missed_indices, "Missed beat", "o"),
    ):
        if samples is not None:
            _mark(axes[0], stages, samples, label, marker=marker, **look)
            for ax in axes:
                times = samples / stages.sampling_rate
                _draw_guides(ax, times, color=_ERROR_COLOUR, linewidth=0.8, linestyle=":")


def _add_legend(ax: Axes, columns: int) -> None:
    """Above the panel, where it hides nothing. It lists only what the stretch has."""
    if ax.get_legend_handles_labels()[0]:
        place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0}
        ax.legend(ncols=columns, frameon=False, fontsize=8.5, columnspacing=1.4, **place)
