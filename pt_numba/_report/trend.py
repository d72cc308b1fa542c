"""Heart rate over time, with episodes, pauses and unusable time."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from .._outputs.findings import Findings
from .._plots.style import EVENTS, LABEL_COLOURS, MUTED, PANEL, RANGE, RATE, RULE
from .._plots.traces import MOST_VECTOR_SHAPES, shade
from .._rhythm.periods import spans_s
from .._wording import Clock
from .sheets import LEFT, WIDTH, Sheets

Floats = NDArray[np.float64]

_DAY = 86_400
_BEAT_BY_BEAT_S = 3600  # up to here, minutes would be too few to make a curve
AXIS_LEFT = 18.0  # room for the names of the lanes
_TICK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600)


def draw_trend(sheets: Sheets, findings: Findings) -> None:
    """The whole recording, with a lane for each kind of event beneath."""
    by_beat = findings.duration_s <= _BEAT_BY_BEAT_S
    remark = "beat by beat" if by_beat else "mean of each minute, and its lowest to highest"
    sheets.heading("Heart rate", f"{remark}; dashes are the limits", keep=75)
    ax = sheets.axes(LEFT + AXIS_LEFT, sheets.y + 2, WIDTH - AXIS_LEFT, 43)
    lanes = sheets.axes(LEFT + AXIS_LEFT, sheets.y + 46.5, WIDTH - AXIS_LEFT, 16)
    sheets.y += 75 if findings.clock.several_days else 72
    span = (0.0, findings.duration_s)
    if findings.rhythm.label is None:
        ax.text(0.5, 0.5, "No RR interval", color=MUTED, ha="center", transform=ax.transAxes)
    elif by_beat:
        _draw_beats(ax, findings)
    else:
        _draw_minutes(ax, findings, span)
    _dress(ax, findings, span, _rate_range(findings, by_beat))
    ax.set_ylabel("bpm")
    ax.set_xticks([])
    _draw_lanes(lanes, findings, span)
    time_axis(lanes, findings.clock, span)


def draw_ectopy(sheets: Sheets, findings: Findings) -> None:
    """On the time axis of the heart rate above."""
    hours = findings.rhythm.hourly
    counts = {"V": hours["v_beats"], "S": hours["s_beats"]}
    if findings.duration_s <= _BEAT_BY_BEAT_S or not any(map(np.any, counts.values())):
        return
    sheets.heading("Ectopic beats", "in each hour: V is ventricular, S supraventricular", keep=36)
    edges, span = np.r_[hours["start_s"], findings.duration_s], (0.0, findings.duration_s)
    for label, count in counts.items():
        ax = sheets.axes(LEFT + AXIS_LEFT, sheets.y + 2, WIDTH - AXIS_LEFT, 11)
        ax.stairs(count, edges, fill=True, color=LABEL_COLOURS[label], linewidth=0)
        ax.yaxis.set_major_locator(MaxNLocator(2, integer=True))
        ax.set(xlim=span, ylim=(0, max(count.max(), 1)), xticks=[], ylabel=label)
        sheets.y += 14
    time_axis(ax, findings.clock, span)
    sheets.y += 11 if findings.clock.several_days else 8


def draw_days(sheets: Sheets, findings: Findings) -> None:
    """One row from midnight to midnight for each day, where the whole is too dense to read."""
    if findings.duration_s <= 1.5 * _DAY:
        return
    clock, rates = findings.clock, _rate_range(findings, by_beat=False)
    midnights = np.arange(-clock.time_of_day_s, findings.duration_s, _DAY)
    sheets.heading("Day by day", "bpm; shading as on the first page; triangles are pauses", keep=30)
    for midnight in midnights:
        sheets.need(30)
        sheets.text(LEFT, sheets.y + 3, clock.day(midnight), 7, weight="bold")
        ax = sheets.axes(LEFT + 8, sheets.y + 4.5, WIDTH - 11, 19.5)
        sheets.y += 29
        span = (midnight, midnight + _DAY)
        _draw_minutes(ax, findings, span)
        _dress(ax, findings, span, rates)
        pauses = _events(findings, span)["pause"][:, 0]
        _dots(ax, pauses, np.full(len(pauses), rates[0]), 3, EVENTS["pause"], "^")
        hours = np.arange(0, 25, 3)
        ax.set_xticks(midnight + 3600 * hours, [f"{hour:02}:00" for hour in hours])
        ax.locator_params(axis="y", nbins=4)


def _rate_range(findings: Findings, by_beat: bool) -> tuple[float, float]:
    rhythm = findings.rhythm
    rates = [rhythm.limits.bradycardia_bpm, rhythm.limits.tachycardia_bpm]
    rates += [rhythm.min_hr, rhythm.max_hr]
    shown = 60 / findings.beats.rr if by_beat else rhythm.minutes["mean_hr"]
    low, high = (float(f(np.concatenate([rates, shown]))) for f in (np.nanmin, np.nanmax))
    margin = 0.1 * (high - low)
    return max(low - margin, 0), high + margin


def _draw_beats(ax: Axes, findings: Findings) -> None:
    beats = findings.beats
    times, bpm = beats.peaks[1:] / beats.sampling_rate, 60 / beats.rr
    few = len(times) <= 400
    if few:
        ax.plot(times, bpm, color=RANGE, linewidth=0.7)
    _dots(ax, times, bpm, 3 if few else 1.3, RATE)


def _dots(ax: Axes, x: Floats, y: Floats, size: float, colour: str, marker: str = "o") -> None:
    many = len(x) > MOST_VECTOR_SHAPES
    ax.plot(x, y, marker, ms=size, mew=0, color=colour, rasterized=many, clip_on=False)


def _draw_minutes(ax: Axes, findings: Findings, span: tuple[float, float]) -> None:
    minutes = findings.rhythm.minutes
    minutes = minutes[(minutes["start_s"] >= span[0] - 60) & (minutes["start_s"] <= span[1])]
    # Steps, so that a lone minute between two gaps shows too.
    times = spans_s(minutes)
    low, mean, high = (np.repeat(minutes[name], 2) for name in ("min_hr", "mean_hr", "max_hr"))
    many = len(minutes) > MOST_VECTOR_SHAPES
    ax.fill_between(times.ravel(), low, high, color=RANGE, linewidth=0.2, rasterized=many)
    ax.plot(times.ravel(), mean, color=RATE, linewidth=0.35 if many else 0.6)


def _dress(
    ax: Axes, findings: Findings, span: tuple[float, float], rates: tuple[float, float]
) -> None:
    """The limits, the shading and the frame."""
    events, limits = _events(findings, span), findings.rhythm.limits
    for kind, opacity in (("bradycardia", 0.18), ("tachycardia", 0.22), ("unusable", 0.3)):
        shade(ax, events[kind], color=EVENTS[kind], alpha=opacity, linewidth=0, zorder=0.5)
    if "AF" in events:  # as a bar, because it often lies over a tachycardia
        shade(ax, events["AF"], (0.96, 1), color=EVENTS["AF"], linewidth=0.4)
    for kind, bpm in zip(("bradycardia", "tachycardia"), limits[:2], strict=True):
        ax.axhline(bpm, color=EVENTS[kind], linewidth=0.6, dashes=(4, 3))
    ax.grid(axis="y", color=RULE, linewidth=0.3)
    ax.set(xlim=span, ylim=rates, axisbelow=True)


def _draw_lanes(ax: Axes, findings: Findings, span: tuple[float, float]) -> None:
    """Here an outline keeps an event visible, however short it is beside the recording."""
    events = _events(findings, span)
    height = 1 / len(events)
    for lane, (kind, times) in enumerate(reversed(events.items())):
        low, high = (lane + 0.15) * height, (lane + 0.85) * height
        shade(ax, np.array([span]), (low, high), color=PANEL, linewidth=0)
        shade(ax, times, (low, high), color=EVENTS[kind], linewidth=0.4)
    names = [kind[0].upper() + kind[1:] for kind in reversed(events)]
    ax.set_yticks((np.arange(len(events)) + 0.5) * height, names)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.set(xlim=span, ylim=(0, 1))


def _events(findings: Findings, span: tuple[float, float]) -> dict[str, Floats]:
    """The start and stop, in seconds, of each event that reaches into the span."""
    episodes, beats = findings.rhythm.episodes, findings.beats
    tables = {} if math.isnan(findings.rhythm.af_fraction) else {"AF": findings.rhythm.fibrillation}
    tables |= {kind: episodes[episodes["kind"] == kind] for kind in ("tachycardia", "bradycardia")}
    tables["pause"] = findings.rhythm.pauses
    events = {kind: spans_s(table) for kind, table in tables.items()}
    if len(findings.ventricular):
        events["ventricular"] = findings.ventricular
    events["unusable"] = beats.unusable / beats.sampling_rate
    return {
        kind: times[(times[:, 1] > span[0]) & (times[:, 0] < span[1])].clip(*span)
        for kind, times in events.items()
    }


def time_axis(ax: Axes, clock: Clock, span: tuple[float, float]) -> None:
    """Ticks on round times of the clock, with the day under each midnight."""
    least = (span[1] - span[0]) / 9
    step = next((s for s in _TICK_STEPS_S if s >= least), _DAY * math.ceil(least / _DAY))
    ticks = np.arange(-clock.time_of_day_s % min(step, _DAY), span[1] + 1e-6, step)
    labels = []
    for tick in ticks:
        midnight = clock.several_days and clock.time(tick) == "00:00:00"
        labels.append(clock.time(tick, step < 60) + (f"\n{clock.day(tick)}" if midnight else ""))
    ax.set_xticks(ticks, labels)
    kind = "Clock time" if clock.start else "Time from the start"
    ax.set_xlabel(f"{kind}, hh:mm{':ss' if step < 60 else ''}")
