"""Which stretches of ECG the report shows."""

from typing import NamedTuple

import numpy as np

from .._core.settings import PRESETS
from .._outputs.summary import Findings
from .._rhythm.intervals import Intervals
from .._wording import counted, duration

_HUMAN_STRIP_S = 10.0
_LONGEST_STRIPS = 6  # in usual strips: beyond that a QRS complex is a hairline


class Excerpt(NamedTuple):
    """A stretch to draw, and the part of it that the title speaks of, in seconds."""

    title: str
    start_s: float
    stop_s: float
    focus: tuple[float, float] | None = None


def choose_excerpts(findings: Findings) -> list[Excerpt]:
    """The fastest, the slowest and the longest interval, or all there is of a short recording."""
    usual_s = _HUMAN_STRIP_S * PRESETS[findings.beats.preset].scale
    if findings.duration_s <= 1.5 * usual_s:
        return [Excerpt("The whole recording", 0, findings.duration_s)]
    if findings.rhythm.label is None:
        return [Excerpt("The start of the recording", 0, usual_s)]
    return [
        _around(title, focus, usual_s, findings.duration_s) for title, focus in _extremes(findings)
    ]


def longest_flutter(findings: Findings) -> Excerpt:
    """How the longest episode of possible flutter or fibrillation begins."""
    usual_s = min(_HUMAN_STRIP_S * PRESETS[findings.beats.preset].scale, findings.duration_s)
    episodes = findings.ventricular
    first_s, last_s = episodes[np.diff(episodes).argmax()].tolist()
    start_s = min(max(first_s - 0.3 * usual_s, 0), findings.duration_s - usual_s)
    which = "The episode" if len(episodes) == 1 else f"The longest of {len(episodes):,} episodes"
    return Excerpt(
        f"{which}: {duration(last_s - first_s)}", start_s, start_s + usual_s, (first_s, last_s)
    )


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
        for name, at in (("Fastest", bpm.argmax()), ("Slowest", bpm.argmin()))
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
