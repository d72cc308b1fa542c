"""Measuring the classic recipes, each with its default options."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

import pt_numba
from benchmarks.accuracy.emd_cache import emd_beats
from groundtruth.datasets import Record
from pt_numba import Beats, Score, classic
from pt_numba.classic._recipes import RECIPES

BeatFinder = Callable[[Record], Beats]

# The records of the published results.
FIRST_MINUTE_RECORDS = ("100", "118", "217")
SINUS_RECORDS = ("sel16272", "sel16420", "sel16483", "sel16773", "sel16786")


def reference_beats(record: Record) -> Beats:
    """The database's own marks."""
    return Beats(record.reference, np.empty((0, 2), np.int64), record.rate, len(record.signal))


def _recipe_beats(method: str, record: Record) -> Beats:
    return classic.detect(record.signal, record.rate, method=method)


FINDERS: dict[str, BeatFinder] = {method: partial(_recipe_beats, method) for method in RECIPES}
FINDERS["local_max with EMD"] = emd_beats

RATE_FINDERS: dict[str, BeatFinder] = {
    "Reference": reference_beats,
    "pt_numba": lambda record: pt_numba.detect(record.signal, record.rate),
    **{name: FINDERS[name] for name in ("local_max", "local_max with EMD")},
}


class Outcome(NamedTuple):
    """One recipe on whole records."""

    score: Score
    rightly_classed: int
    records: int


def outcomes(finders: Mapping[str, BeatFinder], records: Iterable[Record]) -> dict[str, Outcome]:
    """Pool the scores, and count the records whose class of heart rate is the reference's."""
    scores: dict[str, list[Score]] = {name: [] for name in finders}
    right = dict.fromkeys(finders, 0)
    for record in records:
        label = reference_beats(record).rhythm().label
        for name, find in finders.items():
            beats = find(record)
            scores[name].append(record.score(beats.peaks))
            right[name] += beats.rhythm().label == label
    return {name: Outcome(Score.pool(s), right[name], len(s)) for name, s in scores.items()}


def first_minutes(mitdb: Iterable[Record]) -> dict[str, Record]:
    """The published excerpts. A recipe sees nothing of the rest, so its threshold is theirs."""
    return {r.name: _cut(r, round(60 * r.rate)) for r in mitdb if r.name in FIRST_MINUTE_RECORDS}


def _cut(record: Record, stop: int) -> Record:
    marks = record.reference
    return replace(record, signal=record.signal[:stop].copy(), reference=marks[marks < stop])


def mean_rates(
    finders: Mapping[str, BeatFinder], qtdb: Iterable[Record]
) -> dict[str, dict[str, float]]:
    """The mean heart rate in bpm over each whole sinus record, by record and finder."""
    return {
        record.name: {name: find(record).rhythm().mean_hr for name, find in finders.items()}
        for record in qtdb
        if record.name in SINUS_RECORDS
    }
