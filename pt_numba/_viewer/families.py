"""The families of beats, split by label, and the beats that the review is least sure of."""

from typing import Any

import numpy as np

from .._data.classes import LABELS
from .._data.table import Indices
from .._rhythm import Concluded
from .fields import Fields

ORDERS = ("time", "confidence", "quality", "prematurity")
_MOST_UNSURE = 200
_SURE = 0.9
_EXAMPLES = 40


def members(beats: Concluded, asked: Fields) -> Indices:
    """The counted beats of a family, or those of one label in it."""
    chosen = (beats.table.families == asked.whole("family", -1)) & beats.usable
    if "label" in asked:
        chosen &= beats.labels == asked.choice("label", LABELS)
    return np.flatnonzero(chosen)


def groups(beats: Concluded) -> list[dict[str, Any]]:
    """Each with the samples of some beats from all over the recording. Family -1 comes last."""
    found = []
    for label in LABELS:
        rows = np.flatnonzero((beats.labels == label) & beats.usable)
        rows = rows[np.argsort(beats.table.families[rows], kind="stable")]
        numbers, firsts = np.unique(beats.table.families[rows], return_index=True)
        for number, own in zip(numbers.tolist(), np.split(rows, firsts[1:]), strict=False):
            examples = beats.peaks[spread(own, _EXAMPLES)].tolist()
            found.append(
                {"family": number, "label": label, "count": len(own), "examples": examples}
            )
    return sorted(found, key=lambda group: (group["family"] < 0, group["family"], -group["count"]))


def spread(rows: Indices, most: int) -> Indices:
    """Some of them, evenly apart."""
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), most)).astype(np.intp)]


def ordered(beats: Concluded, rows: Indices, order: str) -> Indices:
    """The likeliest to be wrong come first."""
    if order == "time":
        return rows
    if order == "prematurity":
        rr = np.r_[np.nan, np.nan, beats.rr]
        keys = rr[rows + 1] / rr[rows]
    else:
        keys = (beats.confidence if order == "confidence" else beats.table.quality)[rows]
    return rows[np.argsort(keys, kind="stable")]


def unsure(beats: Concluded) -> dict[str, tuple[Indices, int]]:
    """The first rows of each list of unchecked beats, and its whole length.

    Q has no confidence at all, and would crowd out the doubtful labels.
    """
    unchecked, untold = beats.usable & ~beats.table.edited, beats.labels == "Q"
    lists = {
        "label": (unchecked & ~untold & (beats.confidence < _SURE), "confidence"),
        "beat": (unchecked & ~untold & (beats.table.quality < 0.5), "quality"),
        "unclassified": (unchecked & untold, "time"),
    }
    return {
        name: (ordered(beats, np.flatnonzero(chosen), order)[:_MOST_UNSURE], int(chosen.sum()))
        for name, (chosen, order) in lists.items()
    }


def surely_otherwise(beats: Concluded, rows: Indices, label: str) -> Indices:
    """Those that the review, or the user, is sure have another label. The surest come first."""
    rows = rows[(beats.labels[rows] != label) & (beats.confidence[rows] >= _SURE)]
    return ordered(beats, rows, "confidence")[::-1]
