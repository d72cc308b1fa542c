"""Supplied beats take the place of the detector's, which still says what time is unusable."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._beats import Beats
from .._data.carrying import SAME_BEAT_S, nearest
from .._data.options import PRESETS
from .._data.spans import Spans, inside, overlaps, union, without
from .._io import ReadError, Recording
from .._io.supplied import Marks, read_supplied
from .._wording import counted, percent

Indices = NDArray[np.int64]
Warn = Callable[[str], None]

_FEWEST_TO_TELL = 5
# Two sets of marks on one heart keep their distance, wherever in the complex each is set. On two
# hearts about one in eight does so by chance.
_MOST_OFFSET_S, _JITTER_S, _LEAST_AGREEMENT = 0.15, 0.04, 0.5


class BeatFile(NamedTuple):
    """`name` is as the user wrote it, and `path` is what to open."""

    name: str
    path: Path
    is_own: bool = False  # it was found by the recording's name and an annotator's
    remark: str = ""


Supplied = Beats | BeatFile


def corrected(
    supplied: Supplied, recording: Recording, pause_s: float, warn: Warn, found: Beats
) -> Beats:
    """The supplied peaks and labels, with the time that is still unusable."""
    if isinstance(supplied, Beats):
        _check_same_axis(supplied, found)
        given, marks, trusted = supplied, Marks((), None), True
        found = _narrowed(found, given)
    else:
        if supplied.remark:
            warn(supplied.remark)
        marks = read_supplied(supplied.path, recording)
        given, trusted = _beats_of(marks, found, supplied.name), supplied.is_own or marks.home_made
    for note in marks.notes:
        warn(f"the supplied table: {note}")
    if stranger := _strangeness(given, found):
        if not trusted and isinstance(supplied, BeatFile):
            raise ReadError(supplied.name, f"its beats are not this recording's: {stranger}")
        warn(f"the supplied beats may be another recording's: {stranger}")
    pause = pause_s * found.sampling_rate
    beats = _with_spans(given, found, _cleared(given.peaks, found, pause))
    beats = _with_holes(beats, found, np.asarray(marks.after_holes), pause, warn)
    _mention_differences(beats, found, pause, warn)
    return beats


def _check_same_axis(given: Beats, found: Beats) -> None:
    # A length may have been worked out from a duration.
    same_rate = abs(given.sampling_rate / found.sampling_rate - 1) < 1e-6
    if not same_rate or abs(given.length - found.length) > 1:
        raise ValueError(
            f"beats are of {given.length:,} samples at {given.sampling_rate:g} Hz, but the "
            f"recording has {found.length:,} at {found.sampling_rate:g} Hz"
        )
    if given.preset not in (found.preset, "human"):  # the default says nothing
        raise ValueError(f"beats have preset={given.preset!r}: pass that to analyze too")


def _narrowed(found: Beats, given: Beats) -> Beats:
    """A `Beats` that has spans overrules the detector's opinion, but not a dead line."""
    if len(given.unusable) == 0:
        return found
    kept = np.isin(found.unusable_kinds, ("missing", "flat")) | _shared(found, given)
    return replace(found, unusable=found.unusable[kept], unusable_kinds=found.unusable_kinds[kept])


def _shared(beats: Beats, other: Beats) -> NDArray[np.bool_]:
    """Which spans the other has too."""
    theirs = set(map(tuple, other.unusable.tolist()))
    return np.array([tuple(span) in theirs for span in beats.unusable.tolist()], bool)


def _beats_of(marks: Marks, found: Beats, name: str) -> Beats:
    rate, samples = found.sampling_rate, np.asarray(marks.samples)
    if samples.size == 0 and len(found.peaks):
        raise ReadError(name, "it holds no beats")
    if samples.max(initial=0) > found.length:
        raise ReadError(
            name,
            f"its beats are not this recording's: one is at {samples.max() / rate:.1f} s, and the "
            f"signal lasts {found.length / rate:.1f} s",
        )
    fields = (marks.flutter, rate, found.length, found.preset, ["ventricular"] * len(marks.flutter))
    try:
        return Beats(samples, *fields, marks.labels)  # type: ignore[arg-type]
    except ValueError as error:
        raise ReadError(name, str(error)) from error


def _offsets(marks: Indices, others: Indices) -> NDArray[np.float64]:
    """From each mark to the nearest of the others."""
    if len(others) == 0:
        return np.full(len(marks), np.inf)
    return np.asarray(others[nearest(others, marks)] - marks, float)


def _per_s(beats: Beats) -> float:
    """The samples in what is a second to a human heart."""
    return beats.sampling_rate * PRESETS[beats.preset].scale


def _strangeness(given: Beats, found: Beats) -> str:
    """Whichever has fewer beats must lie on the other's, since either may have many too many."""
    readable = given.peaks[~inside(given.peaks, found.unusable)]
    fewer, more = sorted((readable, found.peaks), key=len)
    if len(fewer) < _FEWEST_TO_TELL:
        return ""
    offsets = _offsets(fewer, more) / _per_s(found)
    usual = np.median(offsets).clip(-_MOST_OFFSET_S, _MOST_OFFSET_S)
    share = float(np.mean(np.abs(offsets - usual) <= _JITTER_S))
    return f"only {percent(share)} lie on its QRS complexes" if share < _LEAST_AGREEMENT else ""


def _unmatched(marks: Indices, others: Indices, found: Beats) -> Indices:
    return marks[np.abs(_offsets(marks, others)) > SAME_BEAT_S * _per_s(found)]


def _cleared(peaks: Indices, found: Beats, pause: float) -> Spans:
    """Whoever edits a mark in a troubled stretch has read what the detector could not.

    A long interval may still hide beats, unless its spans and its deleted beats explain each other.
    """
    intervals = np.column_stack([peaks[:-1], peaks[1:] + 1])
    intervals = intervals[overlaps(found.unusable, *intervals.T)]
    stretches = union(intervals)
    edited = stretches[_holding(stretches, np.setxor1d(peaks, found.peaks))]
    deleted = _unmatched(found.peaks, peaks, found)
    noisy = union(intervals[_holding(intervals, deleted[~inside(deleted, found.unusable)])])
    refuted = _holding(found.unusable, deleted) & ~overlaps(noisy, *found.unusable.T)
    spans = np.concatenate([intervals[overlaps(edited, *intervals.T)], found.unusable[refuted]])
    return union(spans[np.diff(spans).ravel() <= pause])


def _holding(spans: Spans, marks: Indices) -> NDArray[np.bool_]:
    return np.diff(np.searchsorted(marks, spans)).ravel() > 0


def _with_spans(given: Beats, found: Beats, cleared: Spans) -> Beats:
    """The user's own spans, and what is left of the detector's. No edit brings back a sample."""
    own = ~_shared(given, found)
    spans, kinds = [given.unusable[own]], [given.unusable_kinds[own]]
    for kind in np.unique(found.unusable_kinds):
        left = found.unusable[found.unusable_kinds == kind]
        spans.append(left if kind == "missing" else without(left, cleared))
        kinds.append(np.full(len(spans[-1]), kind))
    return replace(
        found,
        peaks=given.peaks,
        labels=given.labels,
        unusable=np.concatenate(spans),
        unusable_kinds=np.concatenate(kinds),
    )


def _with_holes(
    beats: Beats, found: Beats, ends: NDArray[np.float64], pause: float, warn: Warn
) -> Beats:
    """An interval that the table leaves empty is unusable, for whatever reason it was emptied."""
    starts, stops = beats.peaks[:-1], beats.peaks[1:]
    # A beat that was just added has none yet, and the detector's own spans are settled already.
    meant = np.isin(stops, found.peaks) | (stops - starts >= pause)
    holes = np.isin(stops, ends) & meant & ~overlaps(found.unusable, starts, stops)
    if not holes.any():
        return beats
    warn(f"{counted(holes.sum(), 'interval')} left out, whose rr_s is empty in the supplied table")
    return replace(
        beats,
        unusable=np.r_[beats.unusable, np.column_stack([starts + 1, stops])[holes]],
        unusable_kinds=np.r_[beats.unusable_kinds, ["noise"] * holes.sum()],
    )


def _mention_differences(beats: Beats, found: Beats, pause: float, warn: Warn) -> None:
    """What a user may not expect of an edit, or of a table that was saved with a filter on."""
    added = _unmatched(beats.peaks, found.peaks, found)
    if stranded := int(inside(added, beats.unusable).sum()):
        warn(
            f"unusable time holds {counted(stranded, 'supplied beat')}; an interval there counts "
            "only if it is shorter than a pause and no sample is missing"
        )
    deleted = _unmatched(found.peaks, beats.peaks, found)
    held = np.diff(np.searchsorted(deleted, beats.peaks))
    if doubtful := int(((held > 1) & (beats.rr * beats.sampling_rate >= pause)).sum()):
        warn(f"the detector finds beats in {counted(doubtful, 'pause')} of the supplied ones")
