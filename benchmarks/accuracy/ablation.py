"""The table of docs/departures.md: what is lost when each departure from 1985 is switched off."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from benchmarks.accuracy.departures import DEPARTURES, Departure
from benchmarks.accuracy.evaluation import TIGHT_WINDOW_S
from benchmarks.support.markdown import table
from groundtruth.datasets import Record, load
from groundtruth.scenarios import Scenario, all_scenarios, faults
from pt_numba import Beats
from pt_numba._data.samples import as_samples
from pt_numba._detect.settings import Settings, make_settings
from pt_numba._detect.stream import Stream
from pt_numba._scoring import Score

COLUMNS = {
    "`mitdb`": ("mitdb",),
    "`mitdb-lead2`": ("mitdb-lead2",),
    "`nstdb`": ("nstdb",),
    "`motion`": ("motion",),
    "Other human sets": (
        "qtdb",
        "ludb",
        "cpsc2019",
        "cpsc2019-more",
        "cpsc2021",
        "svdb",
        "cudb-beats",
    ),
}
_ALL_ON = Departure("All rules on", "Totals, from which the other rows differ")
_Verdict = TypeVar("_Verdict")


@dataclass
class Outcome:
    """One variant's errors by column, its `mitdb` scores at 25 ms, and the scenarios it fails."""

    errors: Counter[str] = field(default_factory=Counter)
    tight_scores: list[Score] = field(default_factory=list)
    failing: set[str] = field(default_factory=set)

    @property
    def tight_f1(self) -> float:
        """In per cent."""
        return 100 * Score.pool(self.tight_scores).f1


@cache
def _settings(departure: Departure, rate: float, preset: str) -> Settings:
    return departure.switched_off(make_settings(rate, preset, "holter", {}))


def detect_without(
    departure: Departure, signal: NDArray[np.generic], rate: float, preset: str = "human"
) -> Beats:
    """What `detect` would find without one rule."""
    samples = as_samples(signal, "signal")
    stream = Stream(_settings(departure, rate, preset), 1, samples)
    peaks = stream.feed(samples, final=True)
    spans, kinds = stream.unusable()
    return Beats(peaks, spans, rate, len(samples), preset, kinds)


def _judged(
    outcomes: dict[Departure, Outcome],
    detect: Callable[[Departure], Beats],
    judge: Callable[[Beats], _Verdict],
) -> Iterator[tuple[Outcome, _Verdict]]:
    """Most rules leave most results as they were, so judge each distinct result once."""
    verdicts: dict[tuple[bytes, bytes], _Verdict] = {}
    for departure, outcome in outcomes.items():
        beats = detect(departure)
        key = beats.peaks.tobytes(), beats.unusable.tobytes()
        if key not in verdicts:
            verdicts[key] = judge(beats)
        yield outcome, verdicts[key]


def _add_record(outcomes: dict[Departure, Outcome], column: str, record: Record) -> None:
    def judge(beats: Beats) -> tuple[int, list[Score]]:
        tight = [record.score(beats.peaks, TIGHT_WINDOW_S)] if column == "`mitdb`" else []
        return record.score(beats.peaks).errors, tight

    detect = partial(detect_without, signal=record.signal, rate=record.rate)
    for outcome, (errors, tight) in _judged(outcomes, detect, judge):
        outcome.errors[column] += errors
        outcome.tight_scores += tight


def _add_scenario(outcomes: dict[Departure, Outcome], scenario: Scenario) -> None:
    detect = partial(detect_without, signal=scenario.signal, rate=scenario.rate, **scenario.options)
    for outcome, wrong in _judged(outcomes, detect, partial(faults, scenario)):
        if wrong:
            outcome.failing.add(scenario.name)


def measure(
    root: Path, departures: Sequence[Departure] = DEPARTURES
) -> tuple[dict[Departure, Outcome], int]:
    """The outcome with all rules on and without each, and the number of scenarios."""
    outcomes = {departure: Outcome() for departure in (_ALL_ON, *departures)}
    for column, datasets in COLUMNS.items():
        for dataset in datasets:
            for record in load(dataset, root):
                _add_record(outcomes, column, record)
    count = 0
    for scenario in all_scenarios(root):
        if scenario.signal.ndim == 1:
            _add_scenario(outcomes, scenario)
            count += 1
    return outcomes, count


def _change(difference: float, decimals: int = 0) -> str:
    return f"{difference:+,.{decimals}f}" if round(difference, decimals) else "0"


def ablation_table(outcomes: dict[Departure, Outcome], scenarios: int) -> str:
    """The first outcome as totals, and the others as changes from it."""
    (first, base), *others = outcomes.items()
    totals = [f"{base.errors[column]:,}" for column in COLUMNS]
    totals += [f"{base.tight_f1:.2f} %", f"{len(base.failing)} of {scenarios}"]
    rows = [[first.name, first.meaning, *totals]]
    for departure, outcome in others:
        changes = [_change(outcome.errors[column] - base.errors[column]) for column in COLUMNS]
        changes.append(_change(outcome.tight_f1 - base.tight_f1, 2))
        changes.append(_change(len(outcome.failing) - len(base.failing)))
        rows.append([departure.name, departure.meaning, *changes])
    headings = ["Switched off", "What it is", *COLUMNS, "F1 at 25 ms", "Failing scenarios"]
    return table(headings, rows, labels=2)
