"""Recordings in which cardiologists marked the waves: LUDB, and `qtdb`'s `.q1c` files."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pt_numba._io.wfdb.annotated import find_records, read_marks, read_signals

from .datasets import LUDB_LEADS

# LUDB's records. Constants and seeds were chosen on the second part, and the third only reports.
LUDB_VALIDATION = range(7, 141, 7)
LUDB_FITTED = [number for number in range(1, 141) if number not in LUDB_VALIDATION]
LUDB_HELD_OUT = range(141, 161)


class Marked(NamedTuple):
    """One lead. Each wave is a row of onset, peak and end, in samples; NaN where not marked."""

    name: str
    signal: NDArray[np.float64]
    rate: float
    p: NDArray[np.float64]
    qrs: NDArray[np.float64]
    t: NDArray[np.float64]


def _waves(record: Path, annotator: str) -> list[NDArray[np.float64]]:
    marks = read_marks(record, annotator)
    symbols, samples = np.array(["", *marks.symbol, ""]), np.r_[0.0, marks.sample, 0.0]
    onsets = np.where(symbols[:-2] == "(", samples[:-2], np.nan)
    ends = np.where(symbols[2:] == ")", samples[2:], np.nan)
    rows = np.column_stack([onsets, samples[1:-1], ends])
    return [rows[symbols[1:-1] == symbol] for symbol in "pNt"]


def whole(waves: NDArray[np.float64]) -> NDArray[np.float64]:
    """The waves that have all three marks."""
    return waves[~np.isnan(waves).any(axis=1)]


def ludb_leads(root: Path, numbers: Iterable[int]) -> Iterator[Marked]:
    """Each lead of these records that has three whole complexes or more."""
    for number in numbers:
        path = root / ("ludb" if number <= 40 else "ludb-more") / str(number)
        signals = read_signals(path, LUDB_LEADS)
        for lead, signal in zip(LUDB_LEADS, signals.samples.T.copy(), strict=True):
            marked = Marked(f"{number}/{lead}", signal, signals.rate, *_waves(path, lead))
            if len(whole(marked.qrs)) >= 3:
                yield marked


def qtdb_leads(root: Path) -> Iterator[Marked]:
    """The first channel of each record, with the first cardiologist's marks."""
    for path in find_records(root / "qtdb", "q1c"):
        signals = read_signals(path, [0])
        yield Marked(path.name, signals.samples[:, 0], signals.rate, *_waves(path, "q1c"))
