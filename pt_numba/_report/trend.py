"""Heart rate over time, with episodes, pauses and unusable time."""

import math

import numpy as np

from .._outputs.results import Results
from .._plots.style import EVENTS, LABEL_COLOURS, MUTED, PANEL, RANGE, RATE
from .._rhythm.periods import spans_s
from .._wording import Clock
from .plot import Floats, Plot, Span
from .sheets import LEFT, WIDTH, Sheets

_DAY = 86_400
_BEAT_BY_BEAT_S = 3600  # up to here, minutes would be too few to make a curve
_AXIS_LEFT = 18.0  # room for the names of the lanes
_LANES = {
    "ventricular": ("ventricular_flutter",),
    "VT": ("vt", "nsvt"),
    "AV block": ("av_block",),
    "SVT": ("svt",),
    "AF": ("af", "atrial_flutter"),
    "tachycardia": ("tachycardia",),
    "bradycardia": ("bradycardia",),
    "pause": ("pause",),
}
_LANE_HEIGHT = 3.0
_TICK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600)


def draw_trend(sheets: Sheets, results: Results) -> None:
    """The whole recording, with a lane for each kind of event beneath."""
    by_beat = results.duration_s <= _BEAT_BY_BEAT_S
    remark = "beat by beat" if by_beat else "mean and range of each minute"
    sheets.heading("Heart rate", f"{remark}; dashed lines are the rate limits", keep=86)
    plot = time_plot(sheets, results, 2, 43, _rate_range(results, by_beat))
    _draw_ground(plot, results, "bpm", 8)
    if results.rhythm.label is None:
        plot.note(results.duration_s / 2, sum(plot.ylim) / 2, "No RR interval", 7, MUTED)
    elif by_beat:
        _draw_beats(plot, results)
    else:
        _draw_minutes(plot, results)
    _draw_limits(plot, results)
    plot.x_axis()
    lanes = time_plot(sheets, results, 1.5, _LANE_HEIGHT * len(_events(results, plot.xlim)), (0, 1))
    _draw_lanes(lanes, results)
    time_axis(sheets, lanes, results.clock)


def draw_ectopy(sheets: Sheets, results: Results) -> None:
    """On the time axis of the heart rate above."""
    hours = results.rhythm.hourly
    counts = {"V": hours["v_beats"], "S": hours["s_beats"]}
    if results.duration_s <= _BEAT_BY_BEAT_S or not any(map(np.any, counts.values())):
        return
    sheets.heading("Ectopic beats", "in each hour: V is ventricular, S supraventricular", keep=36)
    for label, count in counts.items():
        plot = time_plot(sheets, results, 2.5, 11, (0, max(count.max(), 1)))
        plot.y_axis(label, 3, least_step=1, grid=False)
        plot.bars(spans_s(hours), 0, count, LABEL_COLOURS[label])
        plot.x_axis()
    time_axis(sheets, plot, results.clock)


def draw_days(sheets: Sheets, results: Results) -> None:
    """One row from midnight to midnight for each day, where the whole is too dense to read."""
    if results.duration_s <= 1.5 * _DAY:
        return
    clock, rates = results.clock, _rate_range(results, by_beat=False)
    midnights = np.arange(-clock.time_of_day_s, results.duration_s, _DAY)
    sheets.heading(
        "Day by day", "bpm; shading as for the heart rate; triangles are pauses", keep=30
    )
    for midnight in midnights:
        sheets.need(30)
        sheets.text(LEFT, sheets.y + 3, clock.day(midnight), 7, bold=True)
        span, hours = (midnight, midnight + _DAY), np.arange(0, 25, 3)
        plot = sheets.plot(LEFT + 8, sheets.y + 4.5, WIDTH - 11, 19.5, span, rates)
        sheets.y += 29
        _draw_ground(plot, results, "", 5)
        _draw_minutes(plot, results)
        _draw_limits(plot, results)
        plot.x_axis(midnight + 3600 * hours, [f"{hour:02}:00" for hour in hours])
        plot.triangles(_events(results, span)["pause"][:, 0], EVENTS["pause"])


def _rate_range(results: Results, by_beat: bool) -> Span:
    rhythm = results.rhythm
    rates = [rhythm.limits.bradycardia_bpm, rhythm.limits.tachycardia_bpm]
    rates += [rhythm.min_hr, rhythm.max_hr]
    shown = 60 / results.beats.rr if by_beat else rhythm.minutes["mean_hr"]
    low, high = (float(f(np.concatenate([rates, shown]))) for f in (np.nanmin, np.nanmax))
    margin = 0.1 * (high - low)
    return max(low - margin, 0), high + margin


def _draw_beats(plot: Plot, results: Results) -> None:
    beats = results.beats
    times, bpm = beats.peaks[1:] / beats.sampling_rate, 60 / beats.rr
    few = len(times) <= 400
    if few:
        plot.line(times, bpm, RANGE, 0.7)
    plot.dots(times, bpm, RATE, 3 if few else 1.3)


def _draw_minutes(plot: Plot, results: Results) -> None:
    minutes, (start_s, stop_s) = results.rhythm.minutes, plot.xlim
    minutes = minutes[(minutes["start_s"] >= start_s - 60) & (minutes["start_s"] <= stop_s)]
    plot.bars(spans_s(minutes), minutes["min_hr"], minutes["max_hr"], RANGE, pen=0.2)
    plot.steps(spans_s(minutes), minutes["mean_hr"], RATE, 0.35 if len(minutes) > 3000 else 0.6)


def _draw_ground(plot: Plot, results: Results, unit: str, steps: int) -> None:
    events = _events(results, plot.xlim)
    for kind, opacity in (("bradycardia", 0.18), ("tachycardia", 0.22), ("unusable", 0.3)):
        plot.shade(events[kind], EVENTS[kind], opacity)
    plot.y_axis(unit, steps)
    draw_fibrillation(plot, results)


def draw_fibrillation(plot: Plot, results: Results) -> None:
    """As a bar along the top, because it often lies over a tachycardia."""
    low, high = plot.ylim
    spans = spans_s(results.rhythm.fibrillation)
    plot.bars(spans, high - 0.04 * (high - low), high, EVENTS["AF"], pen=0.4)


def _draw_limits(plot: Plot, results: Results) -> None:
    for kind, bpm in zip(("bradycardia", "tachycardia"), results.rhythm.limits[:2], strict=True):
        plot.line(plot.xlim, bpm, EVENTS[kind], 0.6, dash=True)


def _draw_lanes(plot: Plot, results: Results) -> None:
    events = _events(results, plot.xlim)
    height = 1 / len(events)
    for lane, (kind, times) in enumerate(reversed(events.items())):
        low, high = (lane + 0.15) * height, (lane + 0.85) * height
        plot.bars(plot.xlim, low, high, PANEL)
        plot.bars(times, low, high, EVENTS[kind], pen=0.4)
        plot.y_labels([(low + high) / 2], [kind[0].upper() + kind[1:]])


def _events(results: Results, span: Span) -> dict[str, Floats]:
    """The start and stop, in seconds, of each event that reaches into the span."""
    beats = results.beats
    events = {lane: spans_s(results.findings(*kinds)) for lane, kinds in _LANES.items()}
    always = ["tachycardia", "bradycardia", "pause", *["AF"] * (results.rhythm.af_fraction >= 0)]
    events = {lane: times for lane, times in events.items() if len(times) or lane in always}
    events["unusable"] = beats.unusable / beats.sampling_rate
    return {
        kind: times[(times[:, 1] > span[0]) & (times[:, 0] < span[1])].clip(*span)
        for kind, times in events.items()
    }


def time_plot(sheets: Sheets, results: Results, gap: float, height: float, ylim: Span) -> Plot:
    """The next plot of the whole recording. All of them line up."""
    top, sheets.y = sheets.y + gap, sheets.y + gap + height
    span = (0, results.duration_s)
    return sheets.plot(LEFT + _AXIS_LEFT, top, WIDTH - _AXIS_LEFT, height, span, ylim)


def time_axis(sheets: Sheets, plot: Plot, clock: Clock) -> None:
    """Ticks on round times of the clock, with the day under each midnight."""
    least = plot.xlim[1] / 9
    step = next((s for s in _TICK_STEPS_S if s >= least), _DAY * math.ceil(least / _DAY))
    ticks = np.arange(-clock.time_of_day_s % min(step, _DAY), plot.xlim[1] + 1e-6, step)
    labels = []
    for tick in ticks:
        midnight = clock.several_days and clock.time(tick) == "00:00:00"
        labels.append(clock.time(tick, step < 60) + (f"\n{clock.day(tick)}" if midnight else ""))
    kind = "Clock time" if clock.start else "Time from the start"
    plot.x_axis(ticks, labels, f"{kind}, hh:mm{':ss' if step < 60 else ''}")
    sheets.y += 12.5 if clock.several_days else 9.5
