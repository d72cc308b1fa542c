"""Stretches of the unfiltered ECG on squared paper, with the beats marked."""

import math
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from .._data.spans import overlaps
from .._outputs.results import Results
from .._plots.style import EVENTS, INK, LABEL_COLOURS, MARK, MUTED, PAPER_MAJOR, PAPER_MINOR
from .excerpts import Excerpt, choose_sections
from .fonts import shorten, wrap
from .plot import Floats, Plot, round_up
from .sheets import LEFT, WIDTH, Sheets

_LEAD_HEIGHTS = {1: 36.0, 2: 28.0, 3: 23.0}  # by the number shown, so that three strips fill a page
_MARKS_HEIGHT, _NAME_HEIGHT = 5.0, 3.2
_MOST_SQUARES = 75
_LABEL_WIDTH = 7.5
_MOST_SHRINKING = 2  # of a lead's usual strip, so that a taller one fits at the same gain
_REMARK = "unfiltered ECG, with beat labels and RR intervals in ms"


class Strips:
    """All strips of a report. They are read first, so that each lead can keep one gain."""

    def __init__(self, results: Results) -> None:
        self._findings, self._sections = results, choose_sections(results)
        self._strips = [
            [_read(results, excerpt, section.most_leads) for excerpt in section.excerpts]
            for section in self._sections
        ]
        least = np.array([strip.least_squares for strips in self._strips for strip in strips])
        self._squares = [_shared_square(lead[lead > 0]) for lead in least.T]

    def draw_flutter(self, sheets: Sheets, _: Results) -> None:
        """The longest episode, which belongs on the first page."""
        self._draw(sheets, slice(1))

    def draw_others(self, sheets: Sheets, _: Results) -> None:
        self._draw(sheets, slice(1, None))

    def _draw(self, sheets: Sheets, part: slice) -> None:
        for section, strips in zip(self._sections[part], self._strips[part], strict=True):
            if strips:
                sheets.heading(section.title, section.remark or _REMARK, keep=strips[0].height)
            for strip in strips:
                sheets.need(strip.height)
                _draw_title(sheets, self._findings, strip)
                _draw_leads(sheets, self._findings, strip, self._squares)


class _Strip(NamedTuple):
    """An excerpt's samples from `first` on, and the leads that are shown."""

    excerpt: Excerpt
    first: int
    samples: Floats
    leads: list[int]

    @property
    def square_s(self) -> float:
        return round_up((self.excerpt.stop_s - self.excerpt.start_s) / _MOST_SQUARES)

    @property
    def lead_height(self) -> float:
        return _LEAD_HEIGHTS[len(self.leads)]

    @property
    def height(self) -> float:
        return 7 + 3 * bool(self.excerpt.also) + _MARKS_HEIGHT + len(self.leads) * self.lead_height

    @property
    def rows(self) -> tuple[float, float]:
        """In large squares: the top of a lead's name, and of its paper."""
        per_mm = (self.excerpt.stop_s - self.excerpt.start_s) / self.square_s / WIDTH
        return _NAME_HEIGHT * per_mm, self.lead_height * per_mm

    @property
    def extremes(self) -> Floats:
        """Half of each lead's lowest and highest value, whose difference cannot overflow."""
        return np.array([f.reduce(self.samples, initial=np.nan) / 2 for f in (np.fmin, np.fmax)])

    @property
    def least_squares(self) -> Floats:
        """For each lead, the least that a square can stand for; 0 if it is flat or missing."""
        (low, high), (floor, top) = self.extremes, self.rows
        return np.asarray(np.nan_to_num(high - low) / (0.48 * (top - floor)))


def _read(results: Results, excerpt: Excerpt, most_leads: int) -> _Strip:
    rate = results.beats.sampling_rate
    first = math.floor(excerpt.start_s * rate)
    samples = results.recording.read(first, math.ceil(excerpt.stop_s * rate))
    # Lead by lead in memory, or NumPy takes ten times as long over their extremes.
    samples = np.asfortranarray(np.where(np.isfinite(samples), samples, np.nan))
    return _Strip(excerpt, first, samples, _lively_leads(samples, most_leads))


def _shared_square(least: Floats) -> float:
    """A strip with a large artefact gets its own scale, rather than flatten all the others."""
    return float(least[least / _MOST_SHRINKING <= np.median(least)].max()) if len(least) else 0.0


def _draw_title(sheets: Sheets, results: Results, strip: _Strip) -> None:
    excerpt, channels = strip.excerpt, len(results.recording.channels)
    remark = f"a large square is {strip.square_s:g} s"
    if not excerpt.timed:
        remark = f"from {results.clock.moment(excerpt.start_s)}; {remark}"
    if len(strip.leads) < channels:
        remark += f"; {len(strip.leads)} of {channels} leads"
    sheets.text(LEFT, sheets.y + 5, excerpt.title, 8, bold=True)
    sheets.text(LEFT + WIDTH, sheets.y + 5, remark, 7, colour=MUTED, align="right")
    sheets.y += 7
    also = f"Also in this strip: {'; '.join(excerpt.also)}"
    for line in wrap(also, WIDTH, 7) if excerpt.also else ():
        sheets.text(LEFT, sheets.y + 1.5, line, 7)
        sheets.y += 3
    plot = sheets.plot(LEFT, sheets.y, WIDTH, _MARKS_HEIGHT, excerpt.span, (0, 1))
    _draw_marks(plot, results, excerpt)
    sheets.y += _MARKS_HEIGHT


def _draw_leads(sheets: Sheets, results: Results, strip: _Strip, squares: list[float]) -> None:
    recording, least, middles = results.recording, strip.least_squares, strip.extremes.sum(axis=0)
    times = (strip.first + np.arange(len(strip.samples))) / results.beats.sampling_rate
    for lead in strip.leads:
        rows = (0, strip.rows[1])
        plot = sheets.plot(LEFT, sheets.y, WIDTH, strip.lead_height, strip.excerpt.span, rows)
        _draw_paper(plot, strip.square_s)
        _shade_unusable(plot, results)
        square = round_up(max(least[lead], squares[lead])) if least[lead] else None
        heights = sum(strip.rows) / 2 + (strip.samples[:, lead] - middles[lead]) / (square or 1)
        plot.trace(times, heights, INK, 0.55)
        scale = f"{square:g} {recording.units[lead] or 'units'} a square" if square else "no signal"
        label = f"{shorten(recording.channels[lead], 40, 6.5)}  ·  {shorten(scale, 40, 6.5)}"
        sheets.y += strip.lead_height
        sheets.text(LEFT + 1, sheets.y - 0.9, label, 6.5)
    sheets.y += 3


def _lively_leads(samples: Floats, count: int) -> list[int]:
    """The first leads, passing over those that are flat or missing here."""
    spreads = np.fmax.reduce(samples, initial=-np.inf) > np.fmin.reduce(samples, initial=np.inf)
    return sorted(np.argsort(~spreads, kind="stable")[:count].tolist())


def _draw_paper(plot: Plot, square_s: float) -> None:
    """The plot's height is counted in large squares."""
    for step, colour, pen in ((0.2, PAPER_MINOR, 0.2), (1, PAPER_MAJOR, 0.35)):
        plot.rules(np.arange(*plot.xlim, step * square_s), np.arange(*plot.ylim, step), colour, pen)
    plot.rules(plot.xlim, plot.ylim, PAPER_MAJOR, 0.5)


def _shade_unusable(plot: Plot, results: Results) -> None:
    spans = results.beats.unusable / results.beats.sampling_rate
    shown = (spans[:, 1] > plot.xlim[0]) & (spans[:, 0] < plot.xlim[1])
    for span, kind in zip(spans[shown], results.beats.unusable_kinds[shown], strict=True):
        plot.shade(span.clip(*plot.xlim), EVENTS.get(kind, EVENTS["unusable"]), 0.25)


def _draw_marks(plot: Plot, results: Results, excerpt: Excerpt) -> None:
    beats = results.beats
    shown = slice(*np.searchsorted(beats.peaks, np.array(excerpt.span) * beats.sampling_rate))
    peaks = beats.peaks[shown]
    times = peaks / beats.sampling_rate
    if excerpt.focus:
        plot.bars(np.clip(excerpt.focus, *excerpt.span), 0, 0.9, MARK, opacity=0.1)
    for time, label in zip(times, beats.counted[shown].tolist(), strict=True):
        if label:
            plot.note(time, 0.2, label, 6.5, LABEL_COLOURS[label], bold=True)
    broken = overlaps(beats.unusable, peaks[:-1], peaks[1:])
    roomy = np.diff(plot.x(times)) >= _LABEL_WIDTH
    for start, stop in compress(pairwise(times), roomy & ~broken):
        plot.note((start + stop) / 2, 0.2, f"{1000 * (stop - start):.0f}", 6, MUTED)
