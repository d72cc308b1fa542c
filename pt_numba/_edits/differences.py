"""The edits that turn our beats into those of a table that the user has changed."""

from collections.abc import Iterator

import numpy as np

from .._data.beats import BeatData, spans_of
from .._data.edits import Edit
from .._data.spans import inside, overlaps
from .._data.table import BeatTable, Indices
from .._rhythm import Concluded


def differences(ours: Concluded, theirs: BeatTable, emptied: Indices, pause_s: float) -> list[Edit]:
    """`emptied` are their peaks before which the table shows no interval."""
    # An older table may still list beats where the user has since marked noise.
    beatless = spans_of(ours.rhythms[ours.rhythms["edited"]], "noise", "ventricular_flutter")
    theirs, rate = theirs.take(~inside(theirs.peaks, beatless)), ours.sampling_rate
    _, mine, same = np.intersect1d(ours.peaks, theirs.peaks, True, return_indices=True)
    deleted, added = (
        np.delete(ours.peaks, mine),
        theirs.take(np.delete(np.arange(len(theirs)), same)),
    )
    changed = same[(theirs.labels[same] != "") & (theirs.labels[same] != ours.labels[mine])]
    return [
        *(Edit("delete", peak / rate) for peak in deleted.tolist()),
        *_of_rows("add", added, rate),
        *_of_rows("label", theirs.take(changed), rate),
        *_noise(ours, theirs.peaks, emptied, pause_s),
    ]


def _of_rows(action: str, table: BeatTable, rate: float) -> Iterator[Edit]:
    for peak, label in zip(table.peaks.tolist(), table.labels.tolist(), strict=True):
        yield Edit(action, peak / rate, value=label)


def _noise(ours: Concluded, peaks: Indices, emptied: Indices, pause_s: float) -> Iterator[Edit]:
    for start, stop in left_out(ours, peaks, emptied, pause_s).tolist():
        yield Edit("rhythm", start / ours.sampling_rate, (stop - 1) / ours.sampling_rate, "noise")


def left_out(ours: BeatData, peaks: Indices, emptied: Indices, pause_s: float) -> Indices:
    """An interval that the table leaves empty is unusable, for whatever reason it was emptied."""
    starts, stops = peaks[:-1], peaks[1:]
    # A beat that was just added has none yet, and our own spans are settled already.
    meant = np.isin(stops, ours.peaks) | (stops - starts >= pause_s * ours.sampling_rate)
    holes = np.isin(stops, emptied) & meant & ~overlaps(ours.unusable, starts, stops)
    return np.column_stack([starts + 1, stops])[holes]
