"""A stretch of the ECG on its grid, with the beats' labels and the intervals between them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .._data.samples import Samples
from .._rhythm import Concluded
from .panels import WIDTH, add_legend, new_figure, quieten, shade_unusable
from .style import LABEL_COLOURS, MUTED, PAPER_MAJOR, PAPER_MINOR
from .traces import draw_trace, shorten, write_labels

_SQUARE_S = 0.2  # the usual paper, which serves from 4 to 15 s
_FEWEST_SQUARES, _MOST_SQUARES = 20, 75
_LABEL_ROOM, _INTERVAL_ROOM = 0.01, 0.03  # of the width: what a letter and four digits take


def draw_strip(beats: Concluded, ecg: Samples, names: Sequence[str], stretch: range) -> Figure:
    """A panel for each lead, below a row of marks. Only the stretch is read."""
    rate, leads = beats.sampling_rate, ecg.shape[1]
    part = np.ma.filled(ecg[stretch.start : stretch.stop].astype(np.float64), np.nan)
    part[~np.isfinite(part)] = np.nan
    height = 2.2 if leads == 1 else 1.6 if leads <= 3 else 1.0
    figure = new_figure(leads * height + 1.1)
    figure.set_layout_engine("constrained", h_pad=0.02, hspace=0)
    marks, *axes = figure.subplots(1 + leads, sharex=True, height_ratios=[0.3] + [height] * leads)
    seconds = len(stretch) / rate
    square_s = _round_up(max(seconds / _MOST_SQUARES, min(seconds / _FEWEST_SQUARES, _SQUARE_S)))
    rows = height / (WIDTH - 0.7) * seconds / square_s  # so that squares are square
    marks.set_xlim(stretch.start / rate, stretch.stop / rate)
    for ax, lead, name in zip(axes, part.T, names, strict=True):
        quieten(ax)
        _draw_paper(ax, lead, square_s, rows)
        draw_trace(ax, lead, stretch.start, rate)
        shade_unusable(ax, beats, stretch, rate)
        ax.set_ylabel(shorten(name, 25 * height, 9), size=9, parse_math=False, usetex=False)
    has_intervals = _draw_marks(marks, beats, stretch)
    add_legend(marks, of=axes[0])
    title = f"A large square is {square_s:g} s" + "; RR intervals are in ms" * has_intervals
    marks.set_title(title, loc="left", size=9, color=MUTED)
    axes[-1].set_xlabel("Seconds from the start", size=9)
    return figure


def _round_up(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= value * (1 - 1e-9))


def _draw_paper(ax: Axes, lead: NDArray[np.float64], square_s: float, rows: float) -> None:
    """The unit is unknown, so a square stands for the least round amount at which the lead fits."""
    low, high = (float(extreme.reduce(lead, initial=np.nan)) for extreme in (np.fmin, np.fmax))
    square = _round_up((high - low) / (0.95 * rows)) if high > low else 1.0
    middle = 0.0 if math.isnan(low) else (low + high) / 2
    ax.set_ylim(middle - square * rows / 2, middle + square * rows / 2)
    for parts, colour, pen in ((5, PAPER_MINOR, 0.4), (1, PAPER_MAJOR, 0.6)):
        look: dict[str, Any] = {"color": colour, "linewidth": pen, "zorder": 0}
        ax.vlines(_multiples(square_s / parts, *ax.get_xlim()), *ax.get_ylim(), **look)
        ax.hlines(_multiples(square / parts, *ax.get_ylim()), *ax.get_xlim(), **look)
    ticks = _multiples(square * _round_up(max(rows / 6, 1)), *ax.get_ylim())
    ax.set_yticks([] if math.isnan(low) else ticks)
    ax.yaxis.set_major_formatter("{x:g}")


def _multiples(step: float, low: float, high: float) -> NDArray[np.float64]:
    return step * np.arange(math.ceil(low / step), math.floor(high / step) + 1, dtype=np.float64)


def _draw_marks(ax: Axes, beats: Concluded, stretch: range) -> bool:
    """A tick for each beat, and what there is room for. Returns whether an interval was written."""
    ax.set_axis_off()
    ax.set_ylim(0, 1)
    first, stop = np.searchsorted(beats.peaks, [stretch.start, stretch.stop])
    times, labels = beats.peaks[first:stop] / beats.sampling_rate, beats.labels[first:stop]
    for label in np.unique(labels):
        ax.vlines(times[labels == label], 0, 0.25, color=LABEL_COLOURS.get(label, MUTED), lw=0.8)
    # Where letters would run together, N is left out first. The ticks keep their colours.
    seconds = len(stretch) / beats.sampling_rate
    lettered = ~np.isin(labels, ["", "N"] if len(times) > 1 / _LABEL_ROOM else [""])
    at_s = times[lettered]
    apart = np.diff(at_s, prepend=-np.inf) >= _LABEL_ROOM * seconds
    write_labels(ax, at_s[apart], labels[lettered][apart], 0.4, 9)
    rr = beats.rr[first : max(stop - 1, first)]
    roomy = np.flatnonzero(rr >= _INTERVAL_ROOM * seconds)
    for at in roomy:
        middle = times[at] + rr[at] / 2
        ax.text(
            middle, 0.05, f"{1000 * rr[at]:.0f}", size=7.5, color=MUTED, ha="center", clip_on=True
        )
    return len(roomy) > 0
