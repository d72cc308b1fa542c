"""What a detector's marks do to heart rate variability, on minutes of normal sinus rhythm."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from groundtruth.datasets import Record
from pt_numba._data.classes import BEAT_SYMBOLS
from pt_numba._io.wfdb.annotated import read_marks

Indices = NDArray[np.int64]


def normal_minutes(folder: Path, record: Record) -> list[Indices]:
    """The reference beats of each whole minute with only `N` beats in normal sinus rhythm."""
    samples, normal = np.array(list(_beats_and_normality(folder / record.name))).T
    minute = samples // (60 * record.rate)
    whole_minutes = int(len(record.signal) // (60 * record.rate))
    members = (minute == index for index in range(whole_minutes))
    return [samples[inside] for inside in members if inside.sum() > 2 and normal[inside].all()]


def rmssd_errors_ms(minutes: list[Indices], peaks: Indices, record: Record) -> list[float]:
    """For each minute, how far RMSSD from the peaks lies from RMSSD from the reference beats.

    False and missed beats stay in, as they would for a user who has no reference.
    """
    slack = record.window_s * record.rate
    errors = []
    for beats in minutes:
        found = peaks[(peaks >= beats[0] - slack) & (peaks <= beats[-1] + slack)]
        error = abs(_rmssd(found) - _rmssd(beats)) if len(found) > 2 else math.inf
        errors.append(1000 * error / record.rate)
    return errors


def _rmssd(peaks: Indices) -> float:
    return math.sqrt(np.mean(np.diff(peaks, 2) ** 2))


def _beats_and_normality(path: Path) -> Iterator[tuple[int, bool]]:
    """The beat's symbol is not enough: beats in atrial fibrillation are labelled `N` too."""
    marks = read_marks(path, "atr")
    rhythm = ""
    for sample, symbol, note in zip(marks.sample, marks.symbol, marks.aux_note, strict=True):
        if symbol == "+":
            rhythm = note.rstrip("\0")
        elif symbol in BEAT_SYMBOLS:
            yield sample, symbol == "N" and rhythm == "(N"
