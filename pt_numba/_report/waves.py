"""Averaged beats with the marks of their waves, and QTc over the recording."""

import numpy as np

from .._data.options import PRESETS
from .._kernels.wave_shapes import PEAK
from .._outputs.results import Results
from .._plots.style import EVENTS, INK, MARK, MUTED, RATE
from .._rhythm.periods import spans_s
from .._waves.averages import Averages
from .._waves.frames import FRAME_S
from .._waves.marking import P_WAVE, QRS, T_WAVE
from .._wording import counted, wave_intervals
from .fonts import shorten
from .plot import Floats, Plot, round_ticks
from .sheets import LEFT, WIDTH, Sheets
from .trend import time_axis, time_plot

_WAVES = {
    "P": (P_WAVE, EVENTS["bradycardia"]),
    "QRS": (QRS, MARK),
    "T": (T_WAVE, EVENTS["tachycardia"]),
}
_GAP, _HEAD, _TRACES, _FOOT, _TREND = 5.0, 12.0, 36.0, 9.0, 42.0
_MOST_LEADS = 2


def draw_waves(sheets: Sheets, results: Results) -> None:
    """The extremes stand beside the median, because a wrong mark is likeliest there."""
    if (averages := results.averages) is None:
        return
    qtc = averages.intervals["qtc_ms"]
    name, ms = ("QTcF", qtc) if np.isfinite(qtc).any() else ("QRS", averages.intervals["qrs_ms"])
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
        f"medians: {wave_intervals(results.intervals)}",
        keep=height + _TREND * with_trend + 9,
    )
    for place, (title, window) in enumerate(shown.items()):
        _draw_average(
            sheets, results, averages, title, window, LEFT + place * (width + _GAP), width
        )
    sheets.y += height
    if with_trend:
        _draw_trend(sheets, results)
    sheets.entry(
        "Intervals",
        "They are measured on the smoothed average of the normal beats in each HRV window, with "
        "the leads combined. QTcF is Fridericia's QTc: QT divided by the cube root of RR in "
        "seconds. Bazett's QTc divides by the square root.",
    )


def _draw_average(
    sheets: Sheets,
    results: Results,
    averages: Averages,
    title: str,
    window: int,
    left: float,
    width: float,
) -> None:
    recording = results.recording
    moment = results.clock.moment(results.rhythm.windows["start_s"][window])
    figures = {name: ms[window] for name, ms in averages.intervals.items()}
    sheets.text(left, sheets.y + 3.5, title, 8, bold=True)
    sheets.text(left, sheets.y + 7, wave_intervals(figures, brief=True), 7)
    sheets.text(
        left,
        sheets.y + 10.3,
        f"{counted(averages.beats[window], 'beat')}, from {moment} on",
        6.5,
        colour=MUTED,
    )
    frame_ms = 1000 * FRAME_S * PRESETS[results.beats.preset].scale
    # A file may store a lead upside down, with a negative gain.
    levels = averages.levels[window] * np.sign(getattr(recording, "gains", [1]))[:, None]
    times = (np.arange(levels.shape[1]) - PEAK) * frame_ms
    leads = np.flatnonzero(levels.any(axis=1))[:_MOST_LEADS]
    span, rows = (times[0], times[-1]), (0.95 - len(leads), 1.15)
    plot = sheets.plot(left, sheets.y + _HEAD, width, _TRACES, span, rows)
    _shade(plot, (averages.marks[:, window] - PEAK) * frame_ms)
    for row, lead in enumerate(leads):
        trace = 0.9 * (levels[lead] - levels[lead].min()) / np.ptp(levels[lead]) - row
        name, above = shorten(recording.channels[lead], 14, 6.5), trace[-len(trace) // 4 :].max()
        plot.line(times, trace, INK, 0.8)
        plot.note(times[-1], above + 0.05, name, 6.5, MUTED, align="right")
    plot.x_axis(*round_ticks(span, 7), "ms")


def _shade(plot: Plot, marks: Floats) -> None:
    for name, (wave, colour) in _WAVES.items():
        onset, end = np.fmin.reduce(marks[wave]), np.fmax.reduce(marks[wave])
        if onset < end:
            plot.shade((onset, end), colour, 0.16)
            plot.note((onset + end) / 2, 1, name, 6, colour)


def _draw_trend(sheets: Sheets, results: Results) -> None:
    windows, qtc = results.rhythm.windows, results.rhythm.windows["qtc_ms"]
    limits = (0.96 * np.nanmin(qtc), 1.04 * np.nanmax(qtc))
    plot = time_plot(sheets, results, 2, _TREND - 14, limits)
    plot.y_axis("QTcF, ms", 6)
    plot.dots(spans_s(windows).mean(axis=1), qtc, RATE, 3 if len(qtc) < 100 else 1.6)
    time_axis(sheets, plot, results.clock)
