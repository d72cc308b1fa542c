"""Reviewing beats that were added, from the signal round them alone."""

import hashlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._data.arrays import Array
from .._data.beats import BeatData
from .._data.source import ArraySource
from .._data.spans import rising_inside
from .._data.table import BeatTable, Indices
from .._review import review_source

Read = Callable[[int, int], Array]  # samples x leads, from one sample up to another
# The review of each piece, with a digest of its beats, for a caller that edits again and again.
Reviewed = dict[int, tuple[bytes, BeatTable]]

# Beats are reviewed a fixed piece at a time, so that one edit changes no beat far from it.
_PIECE_S, _CONTEXT_S = 60.0, 30.0
_OWN = ("peaks", "labels", "given", "edited")


def with_added_measured(
    beats: BeatData, found: BeatData, read: Read, reviewed: Reviewed
) -> BeatData:
    """Beats in time that has become usable were never measured either."""
    table, piece = beats.table, round(_PIECE_S * beats.samples_per_s)
    wanted = np.flatnonzero(
        ~table.measured | (beats.usable & rising_inside(table.peaks, found.unusable))
    )
    if len(wanted) == 0:
        return beats
    pieces = np.split(wanted, np.flatnonzero(np.diff(table.peaks[wanted] // piece)) + 1)
    parts = [_measured(beats, rows, piece, read, reviewed) for rows in pieces]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return replace(beats, table=table.changed(wanted, **columns))


def _measured(
    beats: BeatData, rows: Indices, piece: int, read: Read, reviewed: Reviewed
) -> dict[str, Array]:
    first, context = (
        int(beats.peaks[rows[0]]) // piece * piece,
        round(_CONTEXT_S * beats.samples_per_s),
    )
    start, stop = max(first - context, 0), min(first + piece + context, beats.length)
    around = beats.crop(start, stop)
    inputs = (
        *around.table.columns().values(),
        around.unusable,
        around.unusable_kinds,
        around.rhythms,
    )
    key = hashlib.sha256(b"".join(array.tobytes() for array in inputs)).digest()
    if not (kept := reviewed.get(first)) or kept[0] != key:
        source = ArraySource(read(start, stop), beats.sampling_rate)
        kept = reviewed[first] = key, review_source(source, around, threads=1).table
    new = kept[1]
    own = rows - np.searchsorted(beats.peaks, start)
    columns = {name: column[own] for name, column in new.columns().items() if name not in _OWN}
    columns["labels"] = np.where(around.table.given[own], around.table.labels[own], new.labels[own])
    known = np.delete(np.arange(len(new)), own)
    _as_in_the_whole(columns, new.take(known), around.table.take(known))
    return columns


def _as_in_the_whole(columns: dict[str, Array], here: BeatTable, whole: BeatTable) -> None:
    """Give the beats the family's number, and its point in time, that their neighbours have."""
    families = columns["families"].copy()
    columns["families"][:] = -1
    for family in np.unique(families[families >= 0]):
        members = (here.families == family) & (whole.families >= 0)
        if members.any():
            columns["families"][families == family] = np.bincount(whole.families[members]).argmax()
            later_s = np.median(whole.offsets_s[members] - here.offsets_s[members])
            columns["offsets_s"][families == family] += later_s
