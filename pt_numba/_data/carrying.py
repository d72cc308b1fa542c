"""What becomes of labels, kinds and rows when the peaks or spans under them are replaced."""

import warnings

import numpy as np
from numpy.typing import NDArray

from .classes import Labels
from .spans import Kinds, Spans, overlaps
from .table import Indices


def nearest(marks: Indices, samples: Indices) -> NDArray[np.intp]:
    """For each sample, the index of the closest of some rising marks. There must be one."""
    return np.searchsorted((marks[:-1] + marks[1:]) / 2, samples)


def same_beats(old: Indices, new: Indices, reach: float) -> Indices:
    """For each new peak, the old one that it is or was moved from; -1 if there is none."""
    if len(old) == 0:
        return np.full(len(new), -1)
    if np.array_equal(old, new):
        return np.arange(len(new))
    closest = nearest(old, new)
    distances = np.abs(old[closest] - new)
    least = np.full(len(old), distances.max(initial=0))
    np.minimum.at(least, closest, distances)
    return np.where((distances <= reach) & (distances == least[closest]), closest, -1)


def carried_labels(labels: Labels, old: Indices, new: Indices, reach: float) -> Labels | None:
    """A label stays with its beat, and an added beat has an empty one."""
    if len(old) == 0 or len(new) == 0:
        return np.full(len(new), "")
    mostly_unmoved = 2 * np.isin(new, old).sum() >= min(len(old), len(new))
    # Shifted or resampled as a whole, the beats can be told only by their order.
    if len(new) == len(old) and (np.ptp(new - old) <= reach or not mostly_unmoved):
        return labels[np.argsort(np.argsort(new))]
    if mostly_unmoved:
        return np.append(labels, "")[same_beats(old, new, reach)]
    warnings.warn(
        "the labels are dropped, since the new peaks are not the old ones: replace labels too, "
        "or get new ones from pt_numba.review",
        stacklevel=5,
    )
    return None


def carried_kinds(kinds: Kinds, old: Spans, new: Spans) -> Kinds:
    """A span takes the kind of the first old one that it overlaps. Any other is noise."""
    if np.array_equal(np.diff(old), np.diff(new)):  # the same spans, perhaps shifted
        return kinds
    first = np.searchsorted(old[:, 1], new[:, 0], side="right")
    return np.where(overlaps(old, *new.T), np.append(kinds, "")[first], "noise")


def offsets(marks: Indices, others: Indices) -> NDArray[np.float64]:
    """From each mark to the nearest of the others."""
    if len(others) == 0:
        return np.full(len(marks), np.inf)
    return np.asarray(others[nearest(others, marks)] - marks, float)


def unmatched(marks: Indices, others: Indices, reach: float) -> Indices:
    """The marks that have none of the others within reach."""
    return marks[np.abs(offsets(marks, others)) > reach]
