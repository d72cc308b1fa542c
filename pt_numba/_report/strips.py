"""Stretches of the unfiltered ECG on squared paper, with the beats marked."""

import math
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from .._data.spans import overlaps
from .._detect.unusable import VENTRICULAR_WORDS
from .._outputs.findings import Findings
from .._plots.lettering import shorten
from .._plots.style import EVENTS, MARK, MUTED, PAPER_MAJOR, PAPER_MINOR
from .._plots.traces import draw_trace, shade, write_labels
from .excerpts import Excerpt, choose_excerpts, flutter_excerpts, pause_excerpts, run_excerpts
from .sheets import LEFT, WIDTH, Sheets

Floats = NDArray[np.float64]

_LEAD_HEIGHTS = {1: 36.0, 2: 28.0, 3: 23.0}  # by the number shown, so that three strips fill a page
_MARKS_HEIGHT, _NAME_HEIGHT = 5.0, 3.2
_MOST_SQUARES = 75
_LABEL_WIDTH = 7.5


def draw_strips(sheets: Sheets, findings: Findings) -> None:
    remark = "unfiltered; each beat has its label, with RR in ms between them"
    _draw_section(sheets, findings, "ECG", remark, choose_excerpts(findings))


def draw_flutter(sheets: Sheets, findings: Findings) -> None:
    """The longest episode, on the first page."""
    title, remark = VENTRICULAR_WORDS.capitalize(), "unfiltered; motion can look the same"
    _draw_section(sheets, findings, title, remark, flutter_excerpts(findings)[:1])


def draw_events(sheets: Sheets, findings: Findings) -> None:
    """The longest pauses, runs and other episodes of flutter, so that each can be checked."""
    others = max(len(findings.ventricular) - 1, 0)
    pauses, unsure = findings.rhythm.pauses, findings.discarded_pauses
    for title, count, excerpts in (
        ("Pauses", len(pauses), pause_excerpts(findings, pauses)),
        ("Possible pauses, not counted", len(unsure), pause_excerpts(findings, unsure, "Gap", 3)),
        ("Ventricular runs", len(findings.runs), run_excerpts(findings)),
        (f"More {VENTRICULAR_WORDS}", others, flutter_excerpts(findings)[1:]),
    ):
        remark = f"the longest {len(excerpts)} of {count:,}" if len(excerpts) < count else ""
        _draw_section(sheets, findings, title, remark, excerpts, most_leads=2)


def _draw_section(
    sheets: Sheets,
    findings: Findings,
    title: str,
    remark: str,
    excerpts: list[Excerpt],
    most_leads: int = 3,
) -> None:
    leads = min(len(findings.recording.channels), most_leads)
    height = 7 + _MARKS_HEIGHT + leads * _LEAD_HEIGHTS[leads]
    if excerpts:
        sheets.heading(title, remark, keep=height)
    for excerpt in excerpts:
        sheets.need(height)
        _draw_excerpt(sheets, findings, excerpt, leads)


def _draw_excerpt(sheets: Sheets, findings: Findings, excerpt: Excerpt, leads: int) -> None:
    recording, rate = findings.recording, findings.beats.sampling_rate
    first = math.floor(excerpt.start_s * rate)
    samples = recording.read(first, math.ceil(excerpt.stop_s * rate))
    samples = np.where(np.isfinite(samples), samples, np.nan)
    square_s = _round_up((excerpt.stop_s - excerpt.start_s) / _MOST_SQUARES)
    remark = f"a large square is {square_s:g} s"
    if not excerpt.timed:
        remark = f"from {findings.clock.moment(excerpt.start_s)}; {remark}"
    if leads < len(recording.channels):
        remark += f"; {leads} of {len(recording.channels)} leads"
    sheets.text(LEFT, sheets.y + 5, excerpt.title, 8, weight="bold")
    sheets.text(LEFT + WIDTH, sheets.y + 5, remark, 7, color=MUTED, ha="right")
    sheets.y += 7
    _draw_marks(sheets.axes(LEFT, sheets.y, WIDTH, _MARKS_HEIGHT), findings, excerpt)
    sheets.y += _MARKS_HEIGHT
    for lead in _lively_leads(samples, leads):
        ax = sheets.axes(LEFT, sheets.y, WIDTH, _LEAD_HEIGHTS[leads])
        rows = _draw_paper(ax, excerpt, square_s, _LEAD_HEIGHTS[leads])
        floor = rows * _NAME_HEIGHT / _LEAD_HEIGHTS[leads]
        heights, square = _fitted(samples[:, lead], floor, rows)
        draw_trace(ax, heights, first, rate, linewidth=0.55)
        _shade_unusable(ax, findings, excerpt)
        scale = f"{square:g} {recording.units[lead] or 'units'} a square" if square else "no signal"
        label = f"{shorten(recording.channels[lead], 40, 6.5)}  ·  {shorten(scale, 40, 6.5)}"
        sheets.y += _LEAD_HEIGHTS[leads]
        sheets.text(LEFT + 1, sheets.y - 0.9, label, 6.5)
    sheets.y += 3


def _lively_leads(samples: Floats, count: int) -> list[int]:
    """The first leads, passing over those that are flat or missing here."""
    spreads = np.fmax.reduce(samples, initial=-np.inf) > np.fmin.reduce(samples, initial=np.inf)
    return sorted(np.argsort(~spreads, kind="stable")[:count].tolist())


def _round_up(value: float) -> float:
    """The next of 1, 2, 5, 10 and so on."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(decade * step for step in (1, 2, 5, 10) if decade * step >= value * (1 - 1e-9))


def _draw_paper(ax: Axes, excerpt: Excerpt, square_s: float, height_mm: float) -> float:
    """Rule the axes, whose height is counted in large squares, and return that height."""
    span = (excerpt.start_s, excerpt.stop_s)
    rows = height_mm / WIDTH * (span[1] - span[0]) / square_s
    for step, colour, width in ((0.2, PAPER_MINOR, 0.2), (1, PAPER_MAJOR, 0.35)):
        ax.vlines(np.arange(*span, step * square_s), 0, rows, colour, linewidth=width, zorder=1)
        ax.hlines(np.arange(0, rows, step), *span, colour, linewidth=width, zorder=1)
    ax.set(xlim=span, ylim=(0, rows), xticks=[], yticks=[])
    ax.spines[:].set(visible=True, color=PAPER_MAJOR)
    return rows


def _fitted(values: Floats, floor: float, top: float) -> tuple[Floats, float | None]:
    """The lead between two rows, and what a square then stands for; None if it is flat."""
    if np.isnan(values).all():
        return values, None
    low, high = float(np.nanmin(values)) / 2, float(np.nanmax(values)) / 2  # halves cannot overflow
    square = _round_up((high - low) / (0.48 * (top - floor))) if high > low else None
    return (floor + top) / 2 + (values - (low + high)) / (square or 1), square


def _shade_unusable(ax: Axes, findings: Findings, excerpt: Excerpt) -> None:
    spans = findings.beats.unusable / findings.beats.sampling_rate
    shown = (spans[:, 1] > excerpt.start_s) & (spans[:, 0] < excerpt.stop_s)
    colours = [EVENTS.get(k, EVENTS["unusable"]) for k in findings.beats.unusable_kinds[shown]]
    shade(ax, spans[shown], color=colours, alpha=0.25, linewidth=0)


def _draw_marks(ax: Axes, findings: Findings, excerpt: Excerpt) -> None:
    beats, span = findings.beats, (excerpt.start_s, excerpt.stop_s)
    shown = slice(*np.searchsorted(beats.peaks, np.array(span) * beats.sampling_rate))
    peaks = beats.peaks[shown]
    times = peaks / beats.sampling_rate
    if excerpt.focus:
        ax.axvspan(*excerpt.focus, 0, 0.9, color=MARK, alpha=0.1, linewidth=0)
    write_labels(ax, times, findings.labels[shown], 0.2, 6.5)
    broken = overlaps(beats.unusable, peaks[:-1], peaks[1:])
    for (start, stop), skip in zip(pairwise(times), broken, strict=True):
        if not skip and (stop - start) / (span[1] - span[0]) * WIDTH >= _LABEL_WIDTH:
            label = f"{1000 * (stop - start):.0f}"
            ax.text((start + stop) / 2, 0.2, label, size=6, color=MUTED, ha="center")
    ax.set(xlim=span, ylim=(0, 1))
    ax.set_axis_off()
