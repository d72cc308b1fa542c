"""The heart rate over time, with the beats' labels, and the findings in lanes below."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .._data.arrays import Array
from .._data.options import PRESETS
from .._rhythm import Concluded
from .._wording import FINDING_NAMES, counted, duration
from .panels import add_legend, new_figure, quieten, shade_unusable, visible
from .style import EVENTS, LABEL_COLOURS, MUTED, PANEL, RANGE, RATE

Floats = NDArray[np.float64]

# The seconds in a unit of the time axis, and the longest stretch that is given in it.
_UNITS = (("Seconds", 1, 600), ("Minutes", 60, 3 * 3600), ("Hours", 3600, np.inf))
_GRID = (1500, 400)  # finer than a dot, so that one dot for each cell looks like all of them
_MEAN_POINTS, _FEWEST_MEANS, _FEWEST_AVERAGED = 700, 5, 8
_FINDING_COLOURS = {
    "ventricular_flutter": "ventricular",
    "vt": "VT",
    "nsvt": "VT",
    "idioventricular": "VT",
    "discarded_pause": "unusable",
    "av_block": "AV block",
    "af": "AF",
    "atrial_flutter": "AF",
    "svt": "SVT",
}


def draw_tachogram(beats: Concluded, findings: Array, stretch: range) -> Figure:
    """Of a stretch of samples."""
    rate = beats.sampling_rate
    name, unit_s, _ = next(unit for unit in _UNITS if len(stretch) / rate <= unit[2])
    per_unit = unit_s * rate
    spans = np.column_stack([findings["start_s"], findings["start_s"] + findings["duration_s"]])
    lanes = {k: visible(spans[findings["kind"] == k] * rate, stretch) for k in FINDING_NAMES}
    lanes = {kind: own / per_unit for kind, own in lanes.items() if len(own)}
    heights = [3.0, 0.22 * len(lanes)] if lanes else [3.0]
    figure = new_figure(sum(heights) + 0.8)
    axes = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for ax in axes:
        quieten(ax)
    axes[0].set_xlim(stretch.start / per_unit, max(stretch.stop, stretch.start + 1) / per_unit)
    _draw_rates(axes[0], beats, per_unit)
    shade_unusable(axes[0], beats, stretch, per_unit)
    add_legend(axes[0], of=axes[0])
    if lanes:
        _draw_findings(axes[1], lanes)
    count = int(np.diff(np.searchsorted(beats.peaks, [stretch.start, stretch.stop]))[0])
    title = f"{counted(count, 'beat')} in {duration(len(stretch) / rate)}"
    axes[0].set_title(title, loc="left", size=10)
    axes[0].set_ylabel("Heart rate (bpm)", size=9)
    axes[-1].set_xlabel(f"{name} from the start", size=9)
    return figure


def _draw_rates(ax: Axes, beats: Concluded, per_unit: float) -> None:
    """A dot for each interval, at the beat that ends it. Zooming in brings back every one."""
    times, bpm, labels = beats.peaks[1:] / per_unit, 60 / beats.rr, beats.labels[1:]

    def in_view() -> slice:
        return slice(*np.searchsorted(times, np.sort(ax.get_xlim())))

    rows = in_view()
    known = bpm[rows][np.isfinite(bpm[rows])]
    if len(known) == 0:
        ax.text(0.5, 0.5, "No RR interval", color=MUTED, ha="center", transform=ax.transAxes)
        ax.set_yticks([])
        return
    # A false beat just after a true one must not flatten all the rest.
    top = min(known.max(), 2 * PRESETS[beats.preset].fastest)
    margin = max(0.06 * (top - known.min()), 0.04 * top)
    ax.set_ylim(max(known.min() - margin, 0), top + margin)
    size = 4 if len(known) < 1000 else 2.5 if len(known) < 20_000 else 1.5
    dots = {}
    for label in ("", *LABEL_COLOURS):
        if (labels[rows] == label).any():
            usual = label in ("", "N")
            look: dict[str, Any] = {"color": RANGE if usual else LABEL_COLOURS[label]}
            look |= {"markersize": size if usual else 1.3 * size, "markeredgewidth": 0}
            (dots[label],) = ax.plot([], [], "o", label=label or "Beat", rasterized=True, **look)
    (mean,) = ax.plot([], [], color=RATE, linewidth=1.1, label="Mean")
    if rows.stop - rows.start <= (_FEWEST_MEANS - 1) * _FEWEST_AVERAGED:
        mean.set_label("")

    def redraw(_: Axes) -> None:
        rows = in_view()
        for label, line in dots.items():
            own = (labels[rows] == label) & (bpm[rows] <= top)
            line.set_data(*_thinned(times[rows][own], bpm[rows][own], top))
        mean.set_data(*_means(times[rows], beats.rr[rows], per_unit / beats.sampling_rate))

    redraw(ax)
    ax.callbacks.connect("xlim_changed", redraw)


def _thinned(times: Floats, bpm: Floats, top: float) -> tuple[Floats, Floats]:
    """One of the dots that would lie on top of one another."""
    columns, rows = _GRID
    if len(times) < 10 * columns:
        return times, bpm
    column = ((times - times[0]) / (times[-1] - times[0]) * columns).astype(np.int64)
    cells = np.full((columns + 1, rows + 1), -1)
    cells[column, (bpm / top * rows).astype(np.int64)] = np.arange(len(times))
    kept = cells[cells >= 0]
    return times[kept], bpm[kept]


def _means(times: Floats, rr: Floats, unit_s: float) -> tuple[Floats, Floats]:
    """The rate over groups of intervals. The line breaks where much time has no interval."""
    size = max(len(rr) // _MEAN_POINTS, _FEWEST_AVERAGED)
    firsts = np.arange(0, len(rr), size)
    if len(firsts) < _FEWEST_MEANS:
        return np.empty(0), np.empty(0)
    lasts = np.minimum(firsts + size, len(rr)) - 1
    count = np.add.reduceat(np.isfinite(rr), firsts, dtype=np.int64)
    total_s = np.add.reduceat(np.nan_to_num(rr), firsts)
    spanned_s = (times[lasts] - times[np.maximum(firsts - 1, 0)]) * unit_s
    whole = (total_s > spanned_s / 2) & (count > size / 2)
    return (times[firsts] + times[lasts]) / 2, 60 * count / np.where(whole, total_s, np.nan)


def _draw_findings(ax: Axes, lanes: dict[str, Floats]) -> None:
    """A lane for each kind, the gravest on top. A bar's edge shows even the briefest."""
    for row, (kind, spans) in enumerate(lanes.items()):
        ax.axhspan(row - 0.4, row + 0.4, color=PANEL, linewidth=0)
        # One outline for all bars, since a week can have thousands.
        corners = np.column_stack([spans[:, [0, 0, 1, 1, 0]], np.full(len(spans), np.nan)])
        heights = np.tile(row + np.array([-0.3, 0.3, 0.3, -0.3, -0.3, np.nan]), len(spans))
        colour = EVENTS[_FINDING_COLOURS.get(kind, kind)]
        ax.fill(corners.ravel(), heights, color=colour, linewidth=0.8)
    names = [FINDING_NAMES[kind] for kind in lanes]
    ax.set_yticks(range(len(lanes)), [name[0].upper() + name[1:] for name in names])
    ax.set_ylim(len(lanes) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
