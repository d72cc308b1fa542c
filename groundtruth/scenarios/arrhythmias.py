"""Minutes of MIT-BIH, chosen by its annotations or by the clock, never by a result."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .outages import RECOVERY_S
from .records import Source, read
from .scenario import Scenario

LENGTH_S = 60
RECORDS = {
    "wide-ectopic": ("mitdb/119", "mitdb/200", "mitdb/208", "mitdb/214", "mitdb/233"),
    "bigeminy": ("mitdb/106", "mitdb/119", "mitdb/213", "mitdb/223", "mitdb/228"),
    "fibrillation": ("mitdb/201", "mitdb/202", "mitdb/210", "mitdb/219", "mitdb/221"),
    "paced": ("mitdb/102", "mitdb/104", "mitdb/107", "mitdb/217"),
    "gain-step-in-ectopy": ("mitdb/106", "mitdb/119", "mitdb/200", "mitdb/208", "mitdb/233"),
}


def wide_ectopic(source: Source) -> Iterator[Scenario]:
    yield _richest(source, np.equal(_notes(source).symbol, "V"))


def bigeminy(source: Source) -> Iterator[Scenario]:
    yield _richest(source, _in_rhythm(_notes(source), "(B"))


def fibrillation(source: Source) -> Iterator[Scenario]:
    yield _richest(source, _in_rhythm(_notes(source), "(AFIB"))


def paced(source: Source) -> Iterator[Scenario]:
    yield _richest(source, np.equal(_notes(source).symbol, "/"))


def gain_step_in_ectopy(source: Source) -> Iterator[Scenario]:
    """Few beats in a row share a shape. The half minute before the step only sets the levels."""
    whole, before = read(source.data_dir / source.record)[0], ((0, 30 + RECOVERY_S),)
    for start_s in range(120, 1500, 140):
        minute = whole.cut_between_beats(start_s, LENGTH_S)
        ecg = minute.ecg - np.median(minute.ecg)
        for name, gain in (("up", 10), ("down", 0.1)):
            signal = ecg * np.where(minute.time < 30, 1, gain)
            yield minute.scenario(
                f"{name}-from-{start_s}s", signal, forgiven=before, doubtful=before
            )


def _richest(source: Source, wanted: np.ndarray) -> Scenario:
    """A minute that the database calls clean, with at least half as much `wanted` as any such."""
    whole, notes = read(source.data_dir / source.record)
    times, spoilt = notes.sample / whole.rate, _spoilt(notes)
    starts = np.arange(2, times[-1] - LENGTH_S - 2, 5)
    inside = (times > starts[:, None] - 2) & (times < starts[:, None] + LENGTH_S + 2)
    counts = (inside & wanted).sum(axis=1) * ~(inside & spoilt).any(axis=1)
    if not counts.any():
        raise ValueError(f"{source.record} has no clean minute of this rhythm")
    start_s = source.rng("richest").choice(starts[counts >= counts.max() / 2])
    excerpt = whole.cut_between_beats(start_s, LENGTH_S)
    # Halfway between two close beats can still be within a wide one.
    ends = ((0, 0.15), (excerpt.time[-1] - 0.15, excerpt.time[-1] + 1))
    return excerpt.scenario(f"from-{start_s:.0f}s", forgiven=ends)


def _notes(source: Source) -> Any:
    return read(source.data_dir / source.record)[1]


def _in_rhythm(notes: Any, rhythm: str) -> np.ndarray:
    return _in_force(notes, "+", np.array([note.strip("\0") == rhythm for note in notes.aux_note]))


def _spoilt(notes: Any) -> np.ndarray:
    """Artefacts, flutter and noise; a quality note's lowest bit stands for the first lead."""
    return np.isin(notes.symbol, list("|![]Q")) | _in_force(notes, "~", notes.subtype % 2 == 1)


def _in_force(notes: Any, symbol: str, states: np.ndarray) -> np.ndarray:
    """For each annotation, the state set by the latest one of type `symbol`."""
    setters = np.equal(notes.symbol, symbol)
    return np.r_[False, states[setters]][np.cumsum(setters)]
