"""Which stretches of ECG the report shows."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from .._data.options import PRESETS
from .._detect.unusable import VENTRICULAR_WORDS
from .._outputs.results import MOST_LISTED, Results, listed
from .._rhythm.intervals import Floats
from .._rhythm.periods import Table, spans_s
from .._wording import FINDING_NAMES, counted, duration, figure
from .plot import Span

_HUMAN_STRIP_S = 10.0
_LONGEST_STRIPS = 6  # in usual strips: beyond that a QRS complex is a hairline


@dataclass
class Excerpt:
    """A stretch to draw, and the part of it that the title speaks of, in seconds."""

    title: str
    start_s: float
    stop_s: float
    focus: Span | None = None
    timed: bool = False  # the title says when
    enough: float = 0.75  # another strip that shows this share of the focus stands for it
    also: list[str] = field(default_factory=list)  # the titles of those that this one stands for

    @property
    def span(self) -> Span:
        return self.start_s, self.stop_s

    def shows(self, other: "Excerpt") -> bool:
        start_s, stop_s = np.clip(other.focus or (0, np.inf), other.start_s, other.stop_s)
        shared_s = min(stop_s, self.stop_s) - max(start_s, self.start_s)
        return bool(shared_s >= other.enough * (stop_s - start_s))


class Section(NamedTuple):
    title: str
    remark: str
    excerpts: list[Excerpt]
    most_leads: int = 2


def choose_sections(results: Results) -> list[Section]:
    """The gravest first. An event that an earlier strip shows is only named there."""
    flutter, pauses = _flutter(results), results.rhythm.pauses
    unsure = results.discarded_pauses
    sections = [
        Section(
            VENTRICULAR_WORDS.capitalize(), "motion artefact can look the same", flutter[:1], 3
        ),
        _longest(f"More {VENTRICULAR_WORDS}", flutter[1:], len(results.ventricular) - 1),
        _episodes(results, "Sustained ventricular tachycardia", "vt", MOST_LISTED // 2),
        _longest("Pauses", _pauses(results, "Pause", pauses, MOST_LISTED), len(pauses)),
        _longest("Possible pauses, not counted", _pauses(results, "Gap", unsure, 3), len(unsure)),
        _episodes(results, "Possible AV block", "av_block", 2),
        _episodes(results, "Non-sustained ventricular tachycardia", "nsvt", MOST_LISTED),
        _episodes(results, "Atrial fibrillation", "af", 1),
        _episodes(results, "Supraventricular tachycardia", "svt", 2),
        _episodes(results, "Idioventricular runs", "idioventricular", 2),
        Section("Rate", "", _extremes(results), 3),
        Section("Ectopic beats", "", _ectopic(results)),
    ]
    if (opening := _opening(results)) is not None:
        sections.insert(1, Section("ECG", "", [opening], 3))
    drawn: list[Excerpt] = []
    for section in sections:
        for excerpt in section.excerpts.copy():
            if host := next((earlier for earlier in drawn if earlier.shows(excerpt)), None):
                host.also.append(excerpt.title)
                section.excerpts.remove(excerpt)
            else:
                drawn.append(excerpt)
    return sections


def _longest(title: str, excerpts: list[Excerpt], count: int) -> Section:
    return Section(title, _share_shown(len(excerpts), count), excerpts)


def _share_shown(shown: int, count: int) -> str:
    return f"the longest {shown} of {count:,}" if shown < count else ""


def _usual_s(results: Results) -> float:
    return _HUMAN_STRIP_S * PRESETS[results.beats.preset].scale


def _opening(results: Results) -> Excerpt | None:
    """All there is of a short recording, or something of one without a rate."""
    usual_s = _usual_s(results)
    if results.duration_s <= 1.5 * usual_s:
        return Excerpt("The whole recording", 0, results.duration_s)
    return None if results.rhythm.label else Excerpt("The start of the recording", 0, usual_s)


def _edge(results: Results, title: str, span: Span, at_s: float, lead_in: float) -> Excerpt:
    """One end of an episode, with a share of the strip before it."""
    usual_s = min(_usual_s(results), results.duration_s)
    start_s = min(max(at_s - lead_in * usual_s, 0), results.duration_s - usual_s)
    return Excerpt(title, start_s, start_s + usual_s, span, timed=True, enough=0.5)


def _flutter(results: Results) -> list[Excerpt]:
    """How each listed episode of possible flutter or fibrillation begins; the longest first."""
    episodes, lengths_s = results.ventricular.tolist(), np.diff(results.ventricular).ravel()
    return [
        _edge(results, f"At {results.flutter_words(at)}", episodes[at], episodes[at][0], 0.3)
        for at in sorted(listed(lengths_s), key=lambda at: -lengths_s[at])
    ]


def _episodes(results: Results, title: str, kind: str, most: int) -> Section:
    """The longest findings of a kind. Of one that a strip cannot hold, the onset and the end."""
    findings, moment, excerpts = results.findings(kind), results.clock.moment, []
    shown = findings[listed(findings["duration_s"], most)]
    name = "AF" if kind == "af" else FINDING_NAMES[kind]
    for row, (start, stop) in zip(shown, spans_s(shown).tolist(), strict=True):
        size = f"{counted(int(row['beats']), 'beat')}, {figure(row['mean_hr'])} bpm"
        if kind != "af" and stop - start <= _usual_s(results):
            title_of_strip = f"{name[0].upper()}{name[1:]}: {size},"
            excerpts.append(_event(results, title_of_strip, np.array([start, stop])))
            continue
        opening = f"Onset of {name} at {moment(start)}" if start else f"{name} from the start"
        opening += f", for {duration(stop - start)}" + f" ({size})" * (kind != "af")
        excerpts.append(_edge(results, opening, (start, stop), start, 0.4))
        if stop < results.duration_s - 1e-6:
            excerpts.append(
                _edge(results, f"End of {name} at {moment(stop)}", (start, stop), stop, 0.6)
            )
    return Section(title, _share_shown(len(shown), len(findings)), excerpts)


def _pauses(results: Results, name: str, pauses: Table, most: int) -> list[Excerpt]:
    shown = spans_s(pauses[listed(pauses["duration_s"], most)])
    return [_event(results, f"{name} of {span[1] - span[0]:.3f} s", span) for span in shown]


def _ectopic(results: Results) -> list[Excerpt]:
    """The longest S run if none is an SVT, and a clean V and S beat of the commonest shape."""
    beats, runs, excerpts = results.beats, results.runs["S"], []
    if len(runs) and not len(results.findings("svt")):
        run = runs[[runs["beats"].argmax()]]
        title = (
            f"Longest supraventricular run: {run['beats'][0]:,} beats, {run['mean_hr'][0]:.0f} bpm,"
        )
        excerpts.append(_event(results, title, spans_s(run)[0]))
    for label, name in (("V", "ventricular"), ("S", "supraventricular")):
        if len(members := np.flatnonzero(results.beats.counted == label)):
            families = beats.table.families[members]
            alike = members[families == np.bincount(families[families >= 0], minlength=1).argmax()]
            alike, quality = alike if len(alike) else members, beats.quality
            around = np.take(quality, alike[:, None] + np.arange(-3, 4), mode="clip").sum(axis=1)
            span = beats.times[alike[around.argmax()]] + _usual_s(results) * np.array([-0.02, 0.02])
            excerpts.append(_event(results, f"A {name} beat of the commonest shape", span.clip(0)))
    return excerpts


def _extremes(results: Results) -> list[Excerpt]:
    """The fastest and the slowest stretch, and the longest interval."""
    if results.rhythm.label is None:
        return []
    intervals = results.details.intervals
    bpm, width = intervals.window_bpm, intervals.width
    chosen = [
        (
            f"{name}: {bpm[at]:.0f} bpm over {counted(width, 'interval')}",
            intervals.window_first[at],
            width,
        )
        for name, at in (("Fastest", intervals.sure_bpm.argmax()), ("Slowest", bpm.argmin()))
    ]
    longest = np.argmax(intervals.samples * intervals.valid)
    seconds = intervals.samples[longest] / intervals.rate
    name = "Longest pause" if len(results.rhythm.pauses) else "Longest RR interval (no pause)"
    length = f"{seconds:.3f} s" if seconds < 60 else duration(seconds)
    chosen.append((f"{name}: {length}", longest, 1))
    return [
        replace(
            _around(results, title, intervals.peaks[[first, first + count]] / intervals.rate),
            enough=0.4,
        )
        for title, first, count in chosen
    ]


def _event(results: Results, name: str, span: Floats) -> Excerpt:
    excerpt = _around(results, f"{name} at {results.clock.moment(span[0])}", span)
    return replace(excerpt, timed=True)


def _around(results: Results, title: str, span: Floats) -> Excerpt:
    usual_s, whole_s, focus = _usual_s(results), results.duration_s, (span[0], span[1])
    needed_s = focus[1] - focus[0] + 0.2 * usual_s
    length_s = min(max(usual_s, needed_s), _LONGEST_STRIPS * usual_s, whole_s)
    start_s = (focus[0] + focus[1] - length_s) / 2
    if length_s < min(needed_s, whole_s):
        title, start_s = f"{title} (its beginning)", focus[0] - usual_s / 2
    start_s = min(max(start_s, 0), whole_s - length_s)
    return Excerpt(title, start_s, start_s + length_s, focus)
