"""Which stretches of ECG the report shows."""

from typing import NamedTuple

import numpy as np

from .._data.options import PRESETS
from .._outputs.findings import MOST_LISTED, Findings, listed
from .._rhythm.intervals import Intervals
from .._rhythm.result import Table
from .._wording import counted, duration

_HUMAN_STRIP_S = 10.0
_LONGEST_STRIPS = 6  # in usual strips: beyond that a QRS complex is a hairline


class Excerpt(NamedTuple):
    """A stretch to draw, and the part of it that the title speaks of, in seconds."""

    title: str
    start_s: float
    stop_s: float
    focus: tuple[float, float] | None = None
    timed: bool = False  # the title says when


def choose_excerpts(findings: Findings) -> list[Excerpt]:
    """The fastest, the slowest and the longest interval, or all there is of a short recording."""
    usual_s = _usual_s(findings)
    if findings.duration_s <= 1.5 * usual_s:
        return [Excerpt("The whole recording", 0, findings.duration_s)]
    if findings.rhythm.label is None:
        return [Excerpt("The start of the recording", 0, usual_s)]
    return [
        _around(title, focus, usual_s, findings.duration_s) for title, focus in _extremes(findings)
    ]


def flutter_excerpts(findings: Findings) -> list[Excerpt]:
    """How each listed episode of possible flutter or fibrillation begins; the longest first."""
    usual_s = min(_usual_s(findings), findings.duration_s)
    episodes, excerpts = findings.ventricular, []
    for index in listed(np.diff(episodes)).tolist():
        first_s, last_s = episodes[index].tolist()
        start_s = min(max(first_s - 0.3 * usual_s, 0), findings.duration_s - usual_s)
        title = f"At {findings.flutter_words(index)}"
        excerpts.append(
            (first_s - last_s, Excerpt(title, start_s, start_s + usual_s, (first_s, last_s), True))
        )
    return [excerpt for _, excerpt in sorted(excerpts)]


def pause_excerpts(
    findings: Findings, pauses: Table, name: str = "Pause", most: int = MOST_LISTED
) -> list[Excerpt]:
    """Each listed pause."""
    shown = pauses[listed(pauses["duration_s"], most)]
    return [_event(findings, pause, f"{name} of {pause['duration_s']:.3f} s") for pause in shown]


def run_excerpts(findings: Findings) -> list[Excerpt]:
    """Each listed ventricular run."""
    runs, excerpts = findings.runs, []
    for index in listed(runs["beats"]):
        name = "Longest ventricular run" if index == runs["beats"].argmax() else "Run"
        title = f"{name}: {runs[index]['beats']:,} beats, {runs[index]['mean_hr']:.0f} bpm,"
        excerpts.append(_event(findings, runs[index], title))
    return excerpts


def _usual_s(findings: Findings) -> float:
    return _HUMAN_STRIP_S * PRESETS[findings.beats.preset].scale


def _event(findings: Findings, row: np.void, name: str) -> Excerpt:
    focus = (float(row["start_s"]), float(row["start_s"] + row["duration_s"]))
    title = f"{name} at {findings.clock.moment(focus[0])}"
    return _around(title, focus, _usual_s(findings), findings.duration_s)._replace(timed=True)


def _extremes(findings: Findings) -> list[tuple[str, tuple[float, float]]]:
    intervals = Intervals(findings.beats)

    def times(first: int, count: int) -> tuple[float, float]:
        start, stop = intervals.peaks[[first, first + count]] / intervals.rate
        return float(start), float(stop)

    bpm, over = intervals.window_bpm, counted(intervals.width, "interval")
    extremes = [
        (
            f"{name}: {bpm[at]:.0f} bpm over {over}",
            times(intervals.window_first[at], intervals.width),
        )
        for name, at in (("Fastest", intervals.sure_bpm.argmax()), ("Slowest", bpm.argmin()))
    ]
    longest = int(np.argmax(intervals.samples * intervals.valid))
    seconds = intervals.samples[longest] / intervals.rate
    name = "Longest pause" if len(findings.rhythm.pauses) else "Longest RR interval (no pause)"
    length = f"{seconds:.3f} s" if seconds < 60 else duration(seconds)
    return [*extremes, (f"{name}: {length}", times(longest, 1))]


def _around(title: str, focus: tuple[float, float], usual_s: float, whole_s: float) -> Excerpt:
    needed_s = focus[1] - focus[0] + 0.2 * usual_s
    length_s = min(max(usual_s, needed_s), _LONGEST_STRIPS * usual_s, whole_s)
    start_s = (focus[0] + focus[1] - length_s) / 2
    if length_s < min(needed_s, whole_s):
        title, start_s = f"{title} (its beginning)", focus[0] - usual_s / 2
    start_s = min(max(start_s, 0), whole_s - length_s)
    return Excerpt(title, start_s, start_s + length_s, focus)
