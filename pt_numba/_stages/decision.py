"""The integral's panel: the thresholds, and the decision on each peak."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import Locator
from numpy.typing import NDArray

from .._plots.style import MUTED
from .values import StageValues

BEAT_COLOUR = "#00875a"
_FIRST_COLOUR, _SECOND_COLOUR, _LOW_COLOUR = "#1565c0", "#e08214", "#c9b458"
_MARKS = {
    "beat": ("Accepted", "o", BEAT_COLOUR),
    "search_back": ("Found by search-back", "D", _SECOND_COLOUR),
    "t_wave": ("Rejected: T wave", "v", "#8e24aa"),
    "vetoed": ("Rejected: {veto}", "s", "#6d4c41"),
    "noise": ("Rejected: noise", ".", MUTED),
}
_OVERRULED = {
    "search_back": "Overruled: a beat, though low",
    "vetoed": "Overruled: tall, but no beat",
}
_VETOES = {"holter": "badly timed", "paper": "small in the band-pass"}
_UNMARKED = {
    "holter": "No mark: ignored, or beside a taller peak",
    "paper": "No mark: just after a beat, or part of a taller peak",
}
_MOST_CANDIDATES = 300  # that full-sized marks leave room for
_HEADROOM = 1.15


class _RootLocator(Locator):
    """Round numbers that lie about evenly on a square-root scale."""

    def __call__(self) -> list[float]:
        limits = np.asarray(self.axis.get_view_interval() if self.axis else (0.0, 1.0))
        low, high = _root(limits)
        roots = np.linspace(low, high, 6)
        return sorted({float(f"{value:.1g}") for value in roots * np.abs(roots)})


def draw_decision(ax: Axes, stages: StageValues) -> None:
    """Add to a panel that shows the integral."""
    _draw_thresholds(ax, stages)
    if stages._caption.method.rules == "holter":
        _draw_floor(ax, stages)
    _draw_verdicts(ax, stages)
    ax.plot([], [], " ", label=_UNMARKED[stages._caption.method.rules])
    # Squaring dwarfs the weak peaks, and those are the ones in question.
    ax.set_yscale("function", functions=(_root, lambda root: root * np.abs(root)))
    name = ax.get_ylabel().replace("\n", " ")
    ax.yaxis.label.set_text(f"{name}\non a square-root scale")
    levels = (stages.integral, stages.candidates["height"], stages.candidates["threshold1"])
    top = _HEADROOM * max(level.max(initial=0.0) for level in levels) or 1.0
    ax.set_ylim(0, top)
    ax.yaxis.set_major_locator(_RootLocator())
    ax.yaxis.set_major_formatter("{x:g}")


def _root(values: NDArray[Any]) -> Any:
    return np.sign(values) * np.sqrt(np.abs(values))


def _draw_thresholds(ax: Axes, stages: StageValues) -> None:
    """Each peak met its own thresholds, so each is level round its peak."""
    context = stages._context
    for name, label, colour, dashes in (
        ("threshold1", "Threshold 1", _FIRST_COLOUR, "-"),
        ("threshold2", "Threshold 2: if a beat is due", _SECOND_COLOUR, "--"),
    ):
        times, levels = _steps(stages, context[name], 0.5)
        ax.plot(times, levels, dashes, color=colour, linewidth=1.1, label=label)


def _draw_floor(ax: Axes, stages: StageValues) -> None:
    """Show where the Holter rules dismiss a peak without a decision."""
    times, level = _steps(stages, stages._context["signal_level"], 0.0)
    floor = stages._caption.method.floor**2 * level
    ax.fill_between(times, floor, color=_LOW_COLOUR, alpha=0.5, lw=0, label="Ignored: too low")


def _steps(stages: StageValues, levels: NDArray[Any], share: float) -> tuple[Any, Any]:
    """A line that has each candidate's level from a share of the way since the one before.

    It has gaps where the lead is unusable, since no rule applies there.
    """
    if len(levels) == 0:
        return np.empty(0), np.empty(0)
    times, spans = stages._context["time_s"], stages.unusable / stages.sampling_rate
    changes = times[:-1] + share * np.diff(times)
    ends = np.array([stages.start, stages.start + len(stages.ecg)]) / stages.sampling_rate
    edges = np.unique(np.clip(np.concatenate([ends, changes, spans.ravel()]), *ends))
    middles = (edges[:-1] + edges[1:]) / 2
    held = levels[np.searchsorted(changes, middles)]
    held[np.searchsorted(spans.ravel(), middles) % 2 == 1] = np.nan
    return np.repeat(edges, 2)[1:-1], np.repeat(held, 2)


def _draw_verdicts(ax: Axes, stages: StageValues) -> None:
    size = 6.5 if len(stages.candidates) <= _MOST_CANDIDATES else 2.5
    veto = _VETOES[stages._caption.method.rules]
    peaks = stages.candidates
    # A pickle of release 0.1.0 has no such column.
    asked = (
        peaks["network"] if "network" in (peaks.dtype.names or ()) else np.zeros(len(peaks), bool)
    )
    for verdict, (label, marker, colour) in _MARKS.items():
        overruled = asked & (verdict in _OVERRULED)
        for name, among in ((label, ~overruled), (_OVERRULED.get(verdict, ""), overruled)):
            if len(some := peaks[among & (peaks["verdict"] == verdict)]):
                where, text = (some["time_s"], some["height"]), name.format(veto=veto)
                ax.plot(*where, marker, color=colour, ms=size, label=text)
    if asked.any():
        ring: dict[str, Any] = {"mfc": "none", "mec": _FIRST_COLOUR, "mew": 0.8, "ms": 2 * size}
        where = peaks["time_s"][asked], peaks["height"][asked]
        ax.plot(*where, "o", label="Decided by the network", **ring)
