"""The shapes of beat, each with its template, its count and its labels."""

import math

import numpy as np
from numpy.typing import NDArray

from .._data.classes import LABELS, Labels
from .._data.options import PRESETS
from .._outputs.results import Results
from .._plots.style import INK, LABEL_COLOURS, MUTED, PANEL, RANGE
from .._wording import counted, percent
from .fonts import shorten
from .plot import Floats, Plot
from .sheets import LEFT, WIDTH, Sheets

_COLUMNS, _MOST_FAMILIES, _MOST_LEADS = 4, 12, 2
_GAP, _HEAD, _TRACES, _FOOT = 3.0, 10.0, 48.0, 12.0
_BEFORE_S, _AFTER_S = 0.3, 0.5  # for a human: from the P wave to the end of the T wave
# A read may cost a download or the parsing of a megabyte, so the beats come from a few stretches.
_STRETCH_S, _MOST_STRETCHES, _ENOUGH, _MOST_BEATS = 60.0, 3, 8, 24
_POINTS, _MOST_HEIGHT = 240, 4


def draw_families(sheets: Sheets, results: Results) -> None:
    families = results.beats.table.families
    if families is None or not (families >= 0).any():
        return
    numbers = _chosen(families, results.beats.counted)
    shown = [np.flatnonzero(families == number) for number in numbers]
    height, width = _HEAD + _TRACES + _FOOT, (WIDTH + _GAP) / _COLUMNS - _GAP
    remark = "beats grouped by QRS shape: a sample of each group, and its median"
    sheets.heading("Families", remark, keep=height * math.ceil(len(shown) / _COLUMNS) + 14)
    snippets = [_snippets(results, members) for members in shown]
    leads, heights = _scales(snippets)
    for place, (members, beats) in enumerate(zip(shown, snippets, strict=True)):
        left, top = LEFT + place % _COLUMNS * (width + _GAP), sheets.y + place // _COLUMNS * height
        _describe(sheets, results, members, left, top)
        for row, lead in enumerate(leads):
            tall = _TRACES / len(leads)
            frame = (left, top + _HEAD + row * tall, width, tall - 0.6)
            plot = sheets.plot(*frame, (0, _POINTS - 1), (-0.5, 0.5))
            _draw_template(plot, beats[:, :, lead], heights[lead])
    sheets.y += height * math.ceil(len(shown) / _COLUMNS)
    sheets.entry("Scale", _scale_text(results, leads, heights))
    if (rest := ~np.isin(families, numbers)).any():
        counts = ", ".join(f"{count:,} {label}" for label, count in _counts(results, rest).items())
        others = counted(len(np.unique(families[rest & (families >= 0)])), "other shape")
        where = f"of {others} or in no family" if families[rest].max() >= 0 else "in no family"
        sheets.entry("Not shown", f"{counted(rest.sum(), 'beat')} ({counts}) {where}")


def _chosen(families: NDArray[np.int64], labels: Labels) -> NDArray[np.int64]:
    """The commonest, with a row for those of most V beats, which noise would crowd out."""
    numbers = np.unique(families[families >= 0])
    ventricular = np.bincount(
        families[(families >= 0) & (labels == "V")], minlength=numbers[-1] + 1
    )
    sure, rest = np.split(numbers, [_MOST_FAMILIES - _COLUMNS])
    rest = rest[np.argsort(-ventricular[rest], kind="stable")[:_COLUMNS]]
    return np.concatenate([sure, np.sort(rest)])


def _examples(times: Floats, stretch_s: float) -> list[Floats]:
    """The times of some beats, from the stretches that hold the most."""
    chosen: list[Floats] = []
    while len(times) and len(chosen) < _MOST_STRETCHES and sum(map(len, chosen)) < _ENOUGH:
        ends = np.searchsorted(times, times + stretch_s)
        counts = np.minimum(ends - np.arange(len(times)), _MOST_BEATS)
        # Of equal stretches the middle one: the electrodes settle at first and loosen at last.
        best = np.flatnonzero(counts == counts.max())
        taken = slice(first := best[len(best) // 2], first + counts.max())
        chosen.append(times[taken])
        times = np.delete(times, taken)
    return chosen


def _snippets(results: Results, members: NDArray[np.intp]) -> Floats:
    """Beats x time x leads, aligned on their exact times, each about its own median."""
    beats, scale = results.beats, PRESETS[results.beats.preset].scale
    offsets, snippets = np.linspace(-_BEFORE_S, _AFTER_S, _POINTS) * scale, []
    quality = beats.quality[members]
    clean = members[quality >= np.median(quality)] if len(members) > 2 * _MOST_BEATS else members
    for times in _examples(beats.times[clean], _STRETCH_S * scale):
        places = (times[:, None] + offsets) * beats.sampling_rate
        first = max(math.floor(places.min()), 0)
        samples = results.recording.read(first, math.ceil(places.max()) + 1)
        samples, at = np.where(np.isfinite(samples), samples, np.nan), np.arange(len(samples))
        leads = [np.interp(places - first, at, lead, np.nan, np.nan) for lead in samples.T]
        snippets.append(np.stack(leads, axis=2))
    whole: Floats = np.concatenate(snippets)
    return whole - _median(whole, axis=1)[:, None]


def _median(values: Floats, axis: int) -> Floats:
    """Of what is not missing. NumPy's own is slow, and warns where all is."""
    rising, known = np.sort(values, axis), (~np.isnan(values)).sum(axis, keepdims=True)
    low, high = (np.take_along_axis(rising, at, axis) for at in ((known - 1) // 2, known // 2))
    return np.asarray(low / 2 + high / 2).squeeze(axis)


def _scales(snippets: list[Floats]) -> tuple[list[int], Floats]:
    """The leads to draw, and for each lead one height for all its templates."""
    templates = np.array([_median(beats, axis=0) for beats in snippets])
    spreads = np.fmax.reduce(templates, axis=1) - np.fmin.reduce(templates, axis=1)
    spreads = np.nan_to_num(spreads)
    # A family of artefacts is cut off rather than let flatten the patient's own beats.
    most = np.where(spreads[0] > 0, _MOST_HEIGHT * spreads[0], np.inf)
    heights = 1.15 * np.minimum(spreads.max(axis=0), most)
    lively = np.flatnonzero(heights > 0)[:_MOST_LEADS].tolist()
    return lively or [0], np.where(heights > 0, heights, 1.0)


def _draw_template(plot: Plot, beats: Floats, height: float) -> None:
    template = _median(beats, axis=0)
    middle = np.nan_to_num(np.fmax.reduce(template) + np.fmin.reduce(template)) / 2
    plot.shade(plot.xlim, PANEL)
    plot.line(np.arange(_POINTS), (beats - middle) / height, RANGE, 0.2)
    plot.line(np.arange(_POINTS), (template - middle) / height, INK, 0.8)


def _counts(results: Results, members: NDArray[np.intp] | NDArray[np.bool_]) -> dict[str, int]:
    labels = results.beats.counted[members]
    return {label: count for label in LABELS if (count := int((labels == label).sum()))}


def _describe(
    sheets: Sheets, results: Results, members: NDArray[np.intp], left: float, top: float
) -> None:
    beats = results.beats
    number, share = beats.table.families[members[0]], len(members) / len(beats.peaks)
    sheets.text(left, top + 4.5, f"Family {number}", 8, bold=True)
    sheets.text(left, top + 8.3, f"{counted(len(members), 'beat')}, {percent(share)}", 7)
    foot = top + _HEAD + _TRACES
    for place, (label, count) in enumerate(_counts(results, members).items()):
        x, y = left + place % 2 * 21, foot + 6.6 + place // 2 * 3.4
        sheets.text(x, y, f"{count:,} {label}", 7, bold=True, colour=LABEL_COLOURS[label])
    moment = results.clock.moment(beats.times[members[len(members) // 2]])
    sheets.text(left, foot + 2.8, f"example at {moment}", 6.5, colour=MUTED)


def _scale_text(results: Results, leads: list[int], heights: Floats) -> str:
    recording, scale = results.recording, PRESETS[results.beats.preset].scale
    high = [
        f"{heights[lead]:.3g} {shorten(recording.units[lead] or 'units', 20, 7.5)} in "
        + shorten(recording.channels[lead], 30, 7.5)
        for lead in leads
    ]
    width_s = (_BEFORE_S + _AFTER_S) * scale
    return f"A panel is {width_s:.2g} s wide. Its height is {' and, beneath, '.join(high)}."
