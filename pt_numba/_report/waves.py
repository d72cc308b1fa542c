"""Averaged beats with the marks of their waves, and QTc over the recording."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from .._data.options import PRESETS
from .._outputs.findings import Findings
from .._plots.lettering import shorten
from .._plots.style import EVENTS, INK, MARK, MUTED, RATE, RULE
from .._waves.averages import Averages
from .._waves.frames import FRAME_S, PEAK
from .._waves.marking import P_WAVE, QRS, T_WAVE
from .._wording import counted, wave_intervals
from .sheets import LEFT, WIDTH, Sheets
from .trend import AXIS_LEFT, time_axis

_WAVES = {
    "P": (P_WAVE, EVENTS["bradycardia"]),
    "QRS": (QRS, MARK),
    "T": (T_WAVE, EVENTS["tachycardia"]),
}
_GAP, _HEAD, _TRACES, _FOOT, _TREND = 5.0, 12.0, 36.0, 9.0, 42.0
_MOST_LEADS = 2


def draw_waves(sheets: Sheets, findings: Findings) -> None:
    """The extremes stand beside the median, because a wrong mark is likeliest there."""
    if (averages := findings.averages) is None:
        return
    qtc = averages.intervals["qtc_ms"]
    name, ms = ("QTc", qtc) if np.isfinite(qtc).any() else ("QRS", averages.intervals["qrs_ms"])
    order, with_trend = (
        np.argsort(ms, kind="stable")[: np.isfinite(ms).sum()],
        np.isfinite(qtc).sum() > 1,
    )
    if len(order) == 0:
        return
    shown = {f"Median {name}": order[len(order) // 2]}
    if len(order) > 2:
        shown |= {f"Shortest {name}": order[0], f"Longest {name}": order[-1]}
    height, width = _HEAD + _TRACES + _FOOT, (WIDTH + _GAP) / 3 - _GAP
    sheets.heading(
        "Waves",
        f"medians: {wave_intervals(findings.intervals)}",
        keep=height + _TREND * with_trend + 9,
    )
    for place, (title, window) in enumerate(shown.items()):
        _draw_average(
            sheets, findings, averages, title, window, LEFT + place * (width + _GAP), width
        )
    sheets.y += height
    if with_trend:
        _draw_trend(
            sheets.axes(LEFT + AXIS_LEFT, sheets.y + 2, WIDTH - AXIS_LEFT, _TREND - 14), findings
        )
        sheets.y += _TREND
    sheets.entry(
        "Intervals",
        "Of each window's averaged normal beat, smoothed, with the leads combined. "
        "QTc is Fridericia's: QT over the cube root of RR in seconds.",
    )


def _draw_average(
    sheets: Sheets,
    findings: Findings,
    averages: Averages,
    title: str,
    window: int,
    left: float,
    width: float,
) -> None:
    recording = findings.recording
    moment = findings.clock.moment(findings.rhythm.windows["start_s"][window])
    figures = {name: ms[window] for name, ms in averages.intervals.items()}
    sheets.text(left, sheets.y + 3.5, title, 8, weight="bold")
    sheets.text(left, sheets.y + 7, wave_intervals(figures), 7)
    sheets.text(
        left,
        sheets.y + 10.3,
        f"{counted(averages.beats[window], 'beat')}, from {moment} on",
        6.5,
        color=MUTED,
    )
    ax = sheets.axes(left, sheets.y + _HEAD, width, _TRACES)
    frame_ms = 1000 * FRAME_S * PRESETS[findings.beats.preset].scale
    # A file may store a lead upside down, with a negative gain.
    levels = averages.levels[window] * np.sign(getattr(recording, "gains", [1]))[:, None]
    times = (np.arange(levels.shape[1]) - PEAK) * frame_ms
    leads = np.flatnonzero(levels.any(axis=1))[:_MOST_LEADS]
    for row, lead in enumerate(leads):
        trace = 0.9 * (levels[lead] - levels[lead].min()) / np.ptp(levels[lead]) - row
        name, above = shorten(recording.channels[lead], 14, 6.5), trace[-len(trace) // 4 :].max()
        ax.plot(times, trace, color=INK, linewidth=0.8)
        ax.text(times[-1], above + 0.05, name, size=6.5, color=MUTED, ha="right")
    _shade(ax, (averages.marks[:, window] - PEAK) * frame_ms)
    ax.set(xlim=times[[0, -1]], ylim=(0.95 - len(leads), 1.15), yticks=[], xlabel="ms")
    ax.spines["left"].set_visible(False)


def _shade(ax: Axes, marks: NDArray[np.float64]) -> None:
    for name, (wave, colour) in _WAVES.items():
        onset, end = np.fmin.reduce(marks[wave]), np.fmax.reduce(marks[wave])
        if onset < end:
            ax.axvspan(onset, end, color=colour, alpha=0.16, linewidth=0)
            ax.text((onset + end) / 2, 1, name, size=6, color=colour, ha="center")


def _draw_trend(ax: Axes, findings: Findings) -> None:
    windows, qtc = findings.rhythm.windows, findings.rhythm.windows["qtc_ms"]
    middles = windows["start_s"] + windows["duration_s"] / 2
    ax.plot(middles, qtc, "o", ms=3 if len(qtc) < 100 else 1.6, mew=0, color=RATE, clip_on=False)
    low, high, span = np.nanmin(qtc), np.nanmax(qtc), (0.0, findings.duration_s)
    ax.set(xlim=span, ylim=(0.96 * low, 1.04 * high), ylabel="QTc, ms", axisbelow=True)
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    ax.grid(axis="y", color=RULE, linewidth=0.3)
    time_axis(ax, findings.clock, span)
