"""Peaks, labels and spans from a user: put right what has one meaning, and refuse the rest."""

import math
import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .classes import BEAT_SYMBOLS, LABELS, Labels, class_of
from .spans import KINDS, Kinds, Spans, layered

Indices = NDArray[np.int64]

# Beats that follow one another within both of these are times in seconds, not samples.
_CROWDED_SAMPLES, _CROWDED_S = 3, 0.06
# Where spans overlap, the kind that says most. Flutter must never be swallowed by noise.
_FIRMEST_LAST = ("noise", "ventricular", "flat", "missing")


def positive(name: str, value: object) -> float:
    """A finite number above 0."""
    number = _number(name, value)
    if not 0 < number < math.inf:
        raise ValueError(f"{name} must be finite and above 0, got {value}")
    return number


def length(value: object) -> int:
    number = _number("length", value)
    if not 0 <= number < math.inf:
        raise ValueError(f"length must be the number of samples in the recording, got {value}")
    return round(number)


def samples_in(name: str, seconds: object, rate: float) -> int:
    """The whole samples in a time that the user gives."""
    if isinstance(seconds, bool) or not isinstance(seconds, numbers.Real):
        raise TypeError(f"{name} must be a number of seconds, got {seconds!r}")
    if not 0 <= float(seconds) * rate < math.inf:
        raise ValueError(f"{name} must be finite and not negative, got {seconds!r}")
    return round(float(seconds) * rate)


def _number(name: str, value: Any) -> float:
    value = value[()] if isinstance(value, np.ndarray) else value  # as `numpy.load` gives one
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, got {value!r:.60}")
    return float(value)


def sample_numbers(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """Numbers of any shape that are meant as sample indices."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} must hold sample indices, got masked values")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must hold sample indices, got rows of unequal length") from error
    if array.dtype.kind == "O" and array.ndim:
        array = np.array(array.tolist())  # a column of a mixed table
    if array.dtype.kind not in "iuf" and array.size:
        got = f"values of type {array.dtype}" if array.ndim else type(values).__name__
        raise TypeError(f"{name} must hold sample indices as numbers, got {got}")
    return array.astype(np.float64)


def check_count(name: str, values: NDArray[Any], count: int, of: str) -> None:
    if values.ndim == 0 or len(values) != count:
        raise ValueError(
            f"{name} must have one entry for each {of}, got {values.size:,} for {count:,}"
        )


def peaks(values: ArrayLike, rate: float, length: int) -> Indices:
    """Whole samples within the recording, still in the order given."""
    array = sample_numbers("peaks", values)
    if array.ndim != 1:
        raise ValueError(f"peaks must be one-dimensional, got shape {array.shape}")
    if (wrong := ~((array >= 0) & (array <= length))).any():
        raise ValueError(
            f"peaks must be sample indices from 0 to length={length}, got {array[wrong][0]:.12g}"
        )
    if len(array) > 2 and array.max() == 1:
        raise ValueError("peaks must be sample indices, not zeros and ones: use numpy.flatnonzero")
    spacing = np.ptp(array) / (len(array) - 1) if len(array) > 2 else math.inf
    crowded = 0 < spacing < min(_CROWDED_SAMPLES, _CROWDED_S * rate)
    _refuse_seconds("peaks", array, rate, length, crowded)
    return np.rint(array).astype(np.int64)


def spans(values: ArrayLike | None, rate: float, length: int) -> Spans:
    """Pairs of whole samples, cut to the recording, still in the order given."""
    array = sample_numbers("unusable", () if values is None else values)
    if array.size % 2 or (array.size and array.ndim > 1 and array.shape[1:] != (2,)):
        raise ValueError(f"unusable must have shape (n, 2), got shape {array.shape}")
    array = array.reshape(-1, 2)
    if (wrong := ~(array[:, 0] <= array[:, 1])).any():
        got = tuple(array[wrong][0].tolist())
        raise ValueError(f"unusable must hold (start, stop) with start <= stop, got {got}")
    _refuse_seconds("unusable", array[np.isfinite(array)], rate, length)
    return np.asarray(np.rint(array.clip(0, length)), np.int64)


def _refuse_seconds(
    name: str, array: NDArray[np.float64], rate: float, length: int, crowded: bool = False
) -> None:
    """Fractions may be places between samples, unless they would all fit as seconds too."""
    fractional = (np.abs(array - np.rint(array)) > 1e-6).any()
    if crowded or (fractional and array.max() <= length / rate + 1):
        raise ValueError(
            f"{name} must be sample indices, but {array.min():g} to {array.max():g} look like "
            "seconds: multiply them by sampling_rate"
        )


def _words(values: Any) -> NDArray[np.str_]:
    """Text without padding. None, NaN and their like are the empty string."""
    if not (isinstance(values, np.ndarray) and values.dtype.kind in "SU"):
        array = np.array(values, object, ndmin=1)
        texts = ["" if _is_missing(value) else value for value in array.ravel()]
        values = np.array(texts, object).reshape(array.shape)
    return np.char.strip(values.astype(str))


def _is_missing(value: object) -> bool:
    return value is None or type(value).__name__ == "NAType" or value != value


def classes(values: Any) -> Labels:
    """Our four labels for those or the MIT beat symbols. An empty one stays empty."""
    symbols = _words(list(values) if isinstance(values, str) else values)
    if symbols.ndim > 1:
        raise ValueError(f"labels must be one-dimensional, got shape {symbols.shape}")
    if (wrong := ~np.isin(symbols, ("", *BEAT_SYMBOLS))).any():
        raise ValueError(
            f"labels must be {', '.join(LABELS)}, an MIT beat symbol or empty, "
            f"got {str(symbols[wrong][0])!r:.40}"
        )
    return np.where(symbols == "", "", class_of(symbols))


def in_order(peaks: Indices, labels: Any) -> tuple[Indices, Labels | None]:
    """Each peak once, with its label."""
    ordered, places = np.unique(peaks, return_inverse=True)
    if labels is None:
        return ordered, None
    labels = classes(labels)
    check_count("labels", labels, len(peaks), "peak")
    merged, said = np.full(len(ordered), "", "U1"), labels != ""
    merged[places[said]] = labels[said]
    if (clashes := np.flatnonzero(said & (merged[places] != labels))).size:
        at = clashes[0]
        raise ValueError(
            f"the peak at sample {peaks[at]} is given twice, with the labels {labels[at]} and "
            f"{merged[places[at]]}"
        )
    return ordered, merged


def apart(spans: Spans, kinds: Any) -> tuple[Spans, Kinds]:
    """Spans in order, none empty and no two overlapping, with their kinds."""
    kinds = np.char.lower(_words(() if kinds is None else kinds))
    if not kinds.size:
        kinds = np.full(len(spans), "noise")
    check_count("unusable_kinds", kinds, len(spans), "span")
    if (wrong := ~np.isin(kinds, KINDS)).any():
        raise ValueError(
            f"unusable_kinds must be among {', '.join(KINDS)}, got {str(kinds[wrong][0])!r:.40}"
        )
    order = np.argsort(spans[:, 0], kind="stable")
    order = order[spans[order, 1] > spans[order, 0]]
    spans, kinds = spans[order], kinds[order]
    return (spans, kinds) if (spans[1:, 0] >= spans[:-1, 1]).all() else _flattened(spans, kinds)


def _flattened(spans: Spans, kinds: Kinds) -> tuple[Spans, Kinds]:
    """Where spans overlap, the firmest kind shows."""
    ranks = (kinds[:, None] == np.array(_FIRMEST_LAST)).argmax(axis=1)
    order = np.argsort(ranks, kind="stable")
    pieces, tops = layered(spans[order], ranks[order])
    return pieces, kinds[order][tops]
