"""Recordings that are labelled by rhythm: fast ventricular rhythms, and alarms for asystole."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pt_numba._io.wfdb.annotated import find_records, read_marks, read_signals

FAST_VENTRICULAR = ("VT", "VFL", "VF", "VFIB")
RATE = 250.0  # of both databases


class Episode(NamedTuple):
    """A rhythm's label, and its half-open span of samples."""

    rhythm: str
    start: int
    stop: int


def labelled_episodes(record: Path, length: int) -> list[Episode]:
    """The rhythms of a record of `vfdb`, whose annotations are all changes of rhythm."""
    marks = read_marks(record, "atr")
    edges = [*marks.sample.tolist(), length]
    return [
        Episode(note.strip("(\0"), start, stop)
        for note, start, stop in zip(marks.aux_note, edges, edges[1:], strict=False)
    ]


def fast_rhythms(root: Path) -> Iterator[tuple[str, NDArray[np.float64], NDArray[np.bool_]]]:
    """Each record of `vfdb`, with the samples in a fast ventricular rhythm of 10 s or more."""
    for path in find_records(root / "vfdb", "atr"):
        leads = read_signals(path, [0, 1]).samples
        fast = np.zeros(len(leads), bool)
        for rhythm, start, stop in labelled_episodes(path, len(leads)):
            fast[start:stop] = rhythm in FAST_VENTRICULAR and stop - start >= 10 * RATE
        yield path.name, leads, fast


def asystole_alarms(root: Path) -> Iterator[tuple[str, NDArray[np.float64], bool]]:
    """Each record of `asystole`, and whether its alarm, at 60 s, is true."""
    for header in sorted((root / "asystole").glob("*.hea")):
        leads = read_signals(header.with_suffix(""), [0, 1]).samples
        yield header.stem, leads, "True alarm" in header.read_text(encoding="utf-8")
