"""What becomes of labels, kinds and a review when the peaks or spans under them are replaced."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .classes import Labels
from .spans import Kinds, Spans, overlaps

Indices = NDArray[np.int64]

SAME_BEAT_S = 0.1  # for a human: a mark that moves no further stays within its QRS complex


def nearest(marks: Indices, samples: Indices) -> NDArray[np.intp]:
    """For each sample, the index of the closest of some rising marks. There must be one."""
    return np.searchsorted((marks[:-1] + marks[1:]) / 2, samples)


def carried_labels(labels: Labels, old: Indices, new: Indices, per_s: float) -> Labels | None:
    """A label stays with its beat, and an added beat has an empty one."""
    reach = SAME_BEAT_S * per_s
    if len(old) == 0 or len(new) == 0:
        return np.full(len(new), "")
    mostly_unmoved = 2 * np.isin(new, old).sum() >= min(len(old), len(new))
    # Shifted or resampled as a whole, the beats can be told only by their order.
    if len(new) == len(old) and (np.ptp(new - old) <= reach or not mostly_unmoved):
        return labels[np.argsort(np.argsort(new))]
    if mostly_unmoved:
        closest = nearest(old, new)
        own = (np.abs(old[closest] - new) <= reach) & (
            (old[closest] == new) | ~np.isin(old[closest], new)
        )
        return np.where(own, labels[closest], "")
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


def carried_review(
    review: Mapping[str, NDArray[Any]], old: Indices, new: Indices
) -> dict[str, NDArray[Any]]:
    """Peaks may be taken away. A moved or added one was never reviewed, and ends the review."""
    if not np.isin(new, old).all():
        return {}
    return {name: values[np.searchsorted(old, new)] for name, values in review.items()}
