"""Speed against errors: the chart of the README."""

from collections import Counter
from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from benchmarks.accuracy.files import RECORD_ERRORS, read_record_errors, read_rival_figures
from benchmarks.speed.cases import CASES, TIMED_RIVALS
from benchmarks.speed.machine import describe, machine
from benchmarks.speed.measuring import Run
from benchmarks.speed.tables import number

_OURS, _RIVAL, _INK = "#c62f3e", "#5b6b7c", "#22282e"
_NAMES = {
    "default": "pt_numba",
    "threads-2": "2 threads",
    "paper": "pt_numba, 1985 rules",
    "sleepecg": "sleepecg",
}
# A label's offset in points and its alignment. Close neighbours face away from each other.
_ABOVE = (0, 20, "center")
_PLACES = {
    "threads-2": (0, -15, "center"),
    "sleepecg": (9, 2, "left"),
    "nk-default": (-9, 2, "right"),
}


def committed_errors() -> dict[str, int]:
    """False plus missed beats on MIT-BIH, for each case on the chart."""
    if not RECORD_ERRORS.exists():
        raise FileNotFoundError(f"{RECORD_ERRORS} is missing: run `python -m benchmarks.accuracy`")
    ours: Counter[str] = Counter()
    for (rules, dataset, _), errors in read_record_errors().items():
        ours[rules] += errors if dataset == "mitdb" else 0
    rivals = read_rival_figures()
    return {
        **{"default": ours["holter"], "threads-2": ours["holter"], "paper": ours["paper"]},
        **{name: rivals[name].errors["mitdb"] for name in TIMED_RIVALS},
    }


def draw_chart(run: Run, errors: Mapping[str, int]) -> Figure:
    """Both axes are logarithmic, and the best corner is the top right."""
    speeds = {name: run.results[name].hours_per_second for name in errors}
    figure = Figure(figsize=(8.4, 4.4), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log")
    for name in errors:
        _draw_point(axes, name, speeds[name], errors[name])
    axes.plot([speeds["default"], speeds["threads-2"]], [errors["default"]] * 2, color=_OURS, lw=1)
    axes.set_xlim(min(speeds.values()) / 3.5, max(speeds.values()) * 3)
    axes.set_ylim(max(errors.values()) * 1.35, min(errors.values()) / 1.9)
    _dress(axes)
    note = f"Timed on {run.source} (slow rivals on a part). One thread unless marked."
    figure.supxlabel(f"{note} {describe(machine())}.", fontsize=7, color=_RIVAL, wrap=True)
    return figure


def _draw_point(axes: Axes, name: str, speed: float, errors: int) -> None:
    colour = _RIVAL if name in TIMED_RIVALS else _OURS
    fill = "white" if name == "paper" else colour
    axes.scatter(speed, errors, 110 if name == "default" else 55, fill, ec=colour, lw=1.5, zorder=3)
    across, top, alignment = _PLACES.get(name, _ABOVE)
    style = {"textcoords": "offset points", "ha": alignment, "color": colour}
    title = {"size": 12, "weight": "bold"} if name == "default" else {"size": 9.5}
    label = _NAMES.get(name, CASES[name].label)
    axes.annotate(label, (speed, errors), (across, top), **style, **title)
    figures = f"{number(speed)} h/s, {errors:,} errors"
    axes.annotate(figures, (speed, errors), (across, top - 11), size=8, **style)


def _dress(axes: Axes) -> None:
    axes.set_title("QRS detectors: speed against errors", loc="left", weight="bold", color=_INK)
    axes.set_xlabel("Hours of ECG a second (log scale, faster →)", color=_INK)
    axes.set_ylabel("False + missed beats on MIT-BIH (fewer →)", color=_INK)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,g}")
        axis.set_minor_locator(NullLocator())
    axes.tick_params(length=0, labelcolor=_RIVAL, labelsize=9)
    axes.grid(color="#edf0f3")
    axes.set_axisbelow(True)
    axes.spines[:].set_visible(False)
