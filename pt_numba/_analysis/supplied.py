"""Supplied beats take the place of the detector's. A table of ours becomes edits instead."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._beats import Beats, data_of
from .._data import given as checks
from .._data.beats import SAME_BEAT_S, BeatData, as_stretches, spans_of
from .._data.carrying import offsets, unmatched
from .._data.edits import Edit
from .._data.options import PRESETS
from .._data.spans import inside, layered
from .._data.table import BeatTable, Flags
from .._edits.differences import differences
from .._edits.stretches import cleared_by_marks, with_spans
from .._io import ReadError
from .._io.supplied import Marks
from .._rhythm import Concluded
from .._wording import counted, percent

Warn = Callable[[str], None]

_FEWEST_TO_TELL = 5
# Two sets of marks on one heart keep their distance, wherever in the complex each is set. On two
# hearts about one in eight does so by chance.
_MOST_OFFSET_S, _JITTER_S, _LEAST_AGREEMENT = 0.15, 0.04, 0.5
_SHORTEST_RR_S = 0.17  # for a human: 350 bpm, within the ventricles' refractory time
_DEAD = ("missing", "flat")


class BeatFile(NamedTuple):
    """`name` is as the user wrote it, and `path` is what to open."""

    name: str
    path: Path
    is_own: bool = False  # it was found by the recording's name and an annotator's
    remark: str = ""


Supplied = Beats | BeatFile


def from_beats(beats: Beats, found: BeatData, pause_s: float, warn: Warn) -> BeatData:
    """Spans that a `Beats` has overrule the detector's opinion, but not a dead line."""
    given = BeatData.of(data_of(beats))
    _check_same_axis(given, found)
    given = replace(given, table=_merged(given.table, found, warn))
    if stranger := _strangeness(given, found):
        warn(f"the supplied beats may be another recording's: {stranger}")
    return _in_place_of(given, found, len(given.unusable) > 0, pause_s, warn)


def from_file(
    file: BeatFile, marks: Marks, found: BeatData, pause_s: float, warn: Warn
) -> BeatData:
    """The file's beats and rhythms, with the time that is still unusable."""
    given = _checked(file, marks, found, warn)
    return _in_place_of(given, found, marks.unusable is not None, pause_s, warn)


def as_edits(
    file: BeatFile, marks: Marks, ours: Concluded, pause_s: float, warn: Warn
) -> list[Edit]:
    """What the user has changed in a table of ours."""
    given = _checked(file, marks, ours, warn)
    edits = differences(ours, given.table, np.asarray(marks.after_holes), pause_s)
    if holes := sum(edit.action == "rhythm" for edit in edits):
        warn(f"{counted(holes, 'interval')} left out, whose rr_s is empty in the supplied table")
    return [edit._replace(where=file.name, is_own=True) for edit in edits]


def _checked(file: BeatFile, marks: Marks, found: BeatData, warn: Warn) -> BeatData:
    for note in filter(None, [file.remark, *(f"the supplied table: {n}" for n in marks.notes)]):
        warn(note)
    given = _beats_of(marks, found, file.name)
    given = replace(given, table=_merged(given.table, found, warn))
    if stranger := _strangeness(given, found):
        if not (file.is_own or marks.origin == "other table"):
            raise ReadError(file.name, f"its beats are not this recording's: {stranger}")
        warn(f"the supplied beats may be another recording's: {stranger}")
    return given


def _check_same_axis(given: BeatData, found: BeatData) -> None:
    # A length may have been worked out from a duration.
    same_rate = abs(given.sampling_rate / found.sampling_rate - 1) < 1e-6
    if not same_rate or abs(given.length - found.length) > 1:
        raise ValueError(
            f"beats are of {given.length:,} samples at {given.sampling_rate:g} Hz, but the "
            f"recording has {found.length:,} at {found.sampling_rate:g} Hz"
        )
    if given.preset not in (found.preset, "human"):  # the default says nothing
        raise ValueError(f"beats have preset={given.preset!r}: pass that to analyze too")


def _beats_of(marks: Marks, found: BeatData, name: str) -> BeatData:
    rate, samples, length = found.sampling_rate, np.asarray(marks.samples), found.length
    if samples.size == 0 and len(found.peaks):
        raise ReadError(name, "it holds no beats")
    if samples.max(initial=0) > length:
        raise ReadError(
            name,
            f"its beats are not this recording's: one is at {samples.max() / rate:.1f} s, and the "
            f"signal lasts {length / rate:.1f} s",
        )
    unusable, rhythms = (
        as_stretches(
            (min(start, length), min(stop, length), kind, False) for start, stop, kind in own
        )
        for own in (marks.unusable or (), marks.rhythms)
    )
    try:
        table = BeatTable.of(*checks.in_order(checks.peaks(samples, rate, length), marks.labels))
    except ValueError as error:
        raise ReadError(name, str(error)) from error
    table = table.changed(np.isin(table.peaks, marks.fusions), labels="F")
    spans, tops = layered(spans_of(rhythms))
    rhythms = rhythms[tops]
    rhythms["start"], rhythms["stop"] = spans.T
    spans, kinds = checks.apart(spans_of(unusable), unusable["kind"])
    return BeatData(table, spans, kinds, rate, length, found.preset, rhythms=rhythms)


def _merged(table: BeatTable, found: BeatData, warn: Warn) -> BeatTable:
    """Of marks too close to be two beats, the one stays that is nearer to the detector's."""
    reach, rate, count = SAME_BEAT_S * found.samples_per_s, found.sampling_rate, len(table)
    first = np.flatnonzero(np.diff(table.peaks) < reach)[:1]
    first_s = table.peaks[first] / rate
    while len(pairs := np.flatnonzero(np.diff(table.peaks) < reach)):
        pairs = pairs[np.diff(pairs, prepend=-2) > 1]  # the first of each chain, this time round
        away = np.abs(offsets(table.peaks, found.peaks))
        second = away[pairs + 1] < away[pairs]
        kept, lost = pairs + second, pairs + ~second
        blank = table.labels[kept] == ""
        table = table.changed(
            kept[blank], labels=table.labels[lost[blank]], given=table.given[lost[blank]]
        )
        table = table.take(np.delete(np.arange(len(table)), lost))
        if len(table) < count / 8:  # they are no beats at all, which the warnings will say
            break
    if len(first):
        warn(
            f"{counted(count - len(table), 'supplied mark')} too close to another to be a beat "
            f"merged with it, first at {first_s[0]:.3f} s"
        )
    return table


def _strangeness(given: BeatData, found: BeatData) -> str:
    """Whichever has fewer beats must lie on the other's, since either may have many too many."""
    readable = given.peaks[~inside(given.peaks, found.unusable)]
    fewer, more = sorted((readable, found.peaks), key=len)
    if len(fewer) < _FEWEST_TO_TELL:
        return ""
    apart_s = offsets(fewer, more) / found.samples_per_s
    usual = np.median(apart_s).clip(-_MOST_OFFSET_S, _MOST_OFFSET_S)
    share = float(np.mean(np.abs(apart_s - usual) <= _JITTER_S))
    return f"only {percent(share)} lie on its QRS complexes" if share < _LEAST_AGREEMENT else ""


def _shared(beats: BeatData, other: BeatData) -> Flags:
    """Which spans the other has too."""
    theirs = set(map(tuple, other.unusable.tolist()))
    return np.array([tuple(span) in theirs for span in beats.unusable.tolist()], bool)


def _in_place_of(
    given: BeatData, found: BeatData, has_spans: bool, pause_s: float, warn: Warn
) -> BeatData:
    """The user's own spans, and what is left of the detector's."""
    kept = np.isin(found.unusable_kinds, _DEAD) | _shared(found, given) | (not has_spans)
    found = replace(found, unusable=found.unusable[kept], unusable_kinds=found.unusable_kinds[kept])
    left = with_spans(found, cleared_by_marks(given.peaks, found, pause_s * found.sampling_rate))
    own = ~_shared(given, found)
    spans, kinds = checks.apart(
        np.concatenate([given.unusable[own], left.unusable]),
        np.concatenate([given.unusable_kinds[own], left.unusable_kinds]),
    )
    stretches = {"rhythms": given.rhythms, "accepted": given.accepted}
    beats = replace(found, table=given.table, unusable=spans, unusable_kinds=kinds, **stretches)  # type: ignore[arg-type]
    mention_differences(beats, found, pause_s, warn)
    return beats


def mention_differences(beats: BeatData, found: BeatData, pause_s: float, warn: Warn) -> None:
    """What a user may not expect of an edit, or of a table that was saved with a filter on."""
    if np.array_equal(beats.peaks, found.peaks):
        return
    reach = SAME_BEAT_S * found.samples_per_s
    added = unmatched(beats.peaks, found.peaks, reach)
    if stranded := int(inside(added, beats.unusable).sum()):
        warn(
            f"unusable time holds {counted(stranded, 'supplied beat')}; an interval there counts "
            "only if it is shorter than a pause and no sample is missing"
        )
    deleted = unmatched(found.peaks, beats.peaks, reach)
    held = np.diff(
        np.searchsorted(deleted[~inside(deleted, spans_of(beats.rhythms, "pause"))], beats.peaks)
    )
    if doubtful := int(((held > 1) & (beats.rr >= pause_s)).sum()):
        warn(
            f"the supplied beats leave {counted(doubtful, 'pause')} where the detector finds beats"
        )
    new, scale = np.isin(beats.peaks, added), PRESETS[beats.preset].scale
    short = np.flatnonzero((beats.rr < _SHORTEST_RR_S * scale) & (new[:-1] | new[1:]))
    if len(short):
        warn(
            f"the supplied beats have {counted(len(short), 'RR interval')} under "
            f"{_SHORTEST_RR_S * scale:.2g} s, which is too short for any heart; "
            f"the first is at {beats.times[short[0]]:.3f} s"
        )
    elif len(added) > len(found.peaks) * _LEAST_AGREEMENT >= _FEWEST_TO_TELL:
        warn(
            f"{len(added):,} of the supplied beats lie where the detector finds none; "
            "check that they are not T waves"
        )
