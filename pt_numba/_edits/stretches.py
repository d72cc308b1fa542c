"""The edits of stretches, and what becomes of the unusable spans."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._data.arrays import Array
from .._data.beats import SAME_BEAT_S, BeatData, as_stretches, spans_of
from .._data.carrying import unmatched
from .._data.edits import Edit
from .._data.spans import Spans, holding, inside, intersection, layered, overlaps, union, without
from .._data.table import Indices
from .marks import Complain as Complain
from .marks import EditedMarks

# The rhythms that have no beats to count, and the kind of unusable span that each makes.
_BEATLESS = {"noise": "noise", "ventricular_flutter": "ventricular", "pause": ""}


def samples_of(edit: Edit, beats: BeatData) -> tuple[int, int]:
    """Half-open, with the beats on both ends inside, and cut to the recording."""
    stop_s = edit.start_s if np.isnan(edit.stop_s) else edit.stop_s
    start, stop = (
        round(min(s * beats.sampling_rate, beats.length)) for s in (edit.start_s, stop_s)
    )
    return start, min(stop + 1, beats.length)


def edit_stretches(
    found: BeatData, marks: EditedMarks, edits: Sequence[Edit], pause_s: float, complain: Complain
) -> BeatData:
    """The edited marks, under the rhythms that the user has given."""
    numbers = [number for number, edit in enumerate(edits) if edit.action == "rhythm"]
    said = as_stretches((*samples_of(edits[n], found), edits[n].value, True) for n in numbers)
    for number in np.compress(said["start"] >= said["stop"], numbers):
        complain(edits[number], "the stretch lies after the end of the recording")
    layers = np.concatenate([found.rhythms, said])
    spans, tops = layered(spans_of(layers))
    rhythms, owners = layers[tops], np.r_[[-1] * len(found.rhythms), numbers].astype(np.intp)[tops]
    rhythms["start"], rhythms["stop"] = spans.T
    kept = _outside_beatless(found, marks, rhythms, owners, edits, complain)
    beats = replace(
        found, table=marks.table.take(kept) if not kept.all() else marks.table, rhythms=rhythms
    )
    pause = pause_s * found.sampling_rate
    beats = with_spans(beats, cleared_by_marks(marks.table.peaks, found, pause))
    for span, number in zip(spans, owners, strict=True):
        if number >= 0 and edits[number].value == "pause" and not _has_pause(beats, span, pause_s):
            text = (
                f"this is not counted as a pause, which needs at least {pause_s:g} s, "
                "a beat at each end, and no missing sample"
            )
            complain(edits[number], text)
    return beats


def _outside_beatless(
    found: BeatData,
    marks: EditedMarks,
    rhythms: Array,
    owners: Indices,
    edits: Sequence[Edit],
    complain: Complain,
) -> Array:
    """Which marks stay. A pause keeps the beats at its ends, and any that is added to it later."""
    peaks, kept = marks.table.peaks, np.ones(len(marks.table), bool)
    for (start, stop, kind, _), owner in zip(rhythms.tolist(), owners, strict=True):
        if kind in _BEATLESS and owner >= 0:
            margin = SAME_BEAT_S * found.samples_per_s * (kind == "pause")
            rows = slice(*np.searchsorted(peaks, [start + margin, stop - margin]))
            later = marks.added_by[rows] > owner
            kept[rows] = later & (kind == "pause")
            for number in marks.added_by[rows][later & ~kept[rows]]:
                complain(
                    edits[number],
                    f"the beat is not counted, since it lies in a stretch set to {kind}",
                )
    return kept


def _has_pause(beats: BeatData, span: Spans, pause_s: float) -> bool:
    first, last = np.searchsorted(beats.peaks, span)
    return bool((beats.rr[max(first - 1, 0) : last] >= pause_s).any())


def cleared_by_marks(peaks: Indices, found: BeatData, pause: float) -> Spans:
    """Whoever edits a mark in a troubled stretch has read what the detector could not.

    A long interval may still hide beats, unless its spans and its deleted beats explain each other.
    """
    if np.array_equal(peaks, found.peaks):
        return found.unusable[:0]
    intervals = np.column_stack([peaks[:-1], peaks[1:] + 1])
    intervals = intervals[overlaps(found.unusable, *intervals.T)]
    stretches = union(intervals)
    edited = stretches[holding(stretches, np.setxor1d(peaks, found.peaks, assume_unique=True))]
    deleted = unmatched(found.peaks, peaks, SAME_BEAT_S * found.samples_per_s)
    noisy = union(intervals[holding(intervals, deleted[~inside(deleted, found.unusable)])])
    refuted = holding(found.unusable, deleted) & ~overlaps(noisy, *found.unusable.T)
    spans = np.concatenate([intervals[overlaps(edited, *intervals.T)], found.unusable[refuted]])
    return union(spans[np.diff(spans).ravel() <= pause])


def with_spans(beats: BeatData, cleared: Spans) -> BeatData:
    """The unusable spans that are left, and those of the given rhythms. No edit brings back a
    missing sample."""
    old, rhythms = beats.unusable, beats.rhythms
    cleared = union(np.concatenate([cleared, _intervals_of_pauses(beats)]))
    left = {kind: old[beats.unusable_kinds == kind] for kind in ("flat", "noise", "ventricular")}
    left = {kind: without(union(spans), cleared) for kind, spans in left.items()}
    # Flutter that the user has given another name stays unusable, since it has no beats.
    denied = intersection([left["ventricular"], union(spans_of(rhythms[rhythms["edited"]]))])
    layers = [
        *left.items(),
        ("noise", denied),
        *((kind, spans_of(rhythms, rhythm)) for rhythm, kind in _BEATLESS.items() if kind),
        ("missing", old[beats.unusable_kinds == "missing"]),
    ]
    names = np.array([kind for kind, _ in layers])
    sizes = [len(spans) for _, spans in layers]
    colours = np.repeat(np.unique(names, return_inverse=True)[1], sizes)
    spans, tops = layered(np.concatenate([spans for _, spans in layers]), colours)
    return replace(beats, unusable=spans, unusable_kinds=np.repeat(names, sizes)[tops])


def _intervals_of_pauses(beats: BeatData) -> Spans:
    """A pause runs from beat to beat, however roughly its ends were given."""
    pauses, margin = spans_of(beats.rhythms, "pause"), SAME_BEAT_S * beats.samples_per_s
    peaks = np.r_[0, beats.peaks, beats.length]
    firsts = np.searchsorted(beats.peaks, pauses[:, 0] + margin)
    lasts = np.searchsorted(beats.peaks, pauses[:, 1] - margin) + 1
    whole = (firsts > 0) & (lasts <= len(beats.peaks)) & (lasts > firsts)
    return np.column_stack([peaks[firsts], peaks[lasts] + 1])[whole]
