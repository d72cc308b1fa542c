"""Running detectors over every annotated set, and reducing their scores to a few figures."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import pt_numba
from benchmarks.accuracy.rmssd import normal_minutes, rmssd_errors_ms
from groundtruth.datasets import DATASETS, Record, load
from pt_numba._scoring import Score

# Gives a record's peaks, or None if the detector fails on it.
Finder = Callable[[Record], NDArray[np.int64] | None]

TIGHT_WINDOW_S = 0.025


@dataclass(frozen=True)
class Figures:
    """What the accuracy page says of one detector. All after `failures` are for `mitdb`."""

    errors: dict[str, int]
    failures: dict[str, int]
    sensitivity: float
    positive_predictivity: float
    error_rate: float
    error_rate_100_124: float
    tight_f1: float
    timing_mean_ms: float
    timing_std_ms: float
    rmssd_minutes: int
    rmssd_median_ms: float
    rmssd_p95_ms: float
    rmssd_within_5_ms: float


@dataclass
class Evaluation:
    """One detector's scores, by set and record."""

    scores: dict[str, dict[str, Score]] = field(default_factory=lambda: defaultdict(dict))
    failures: dict[str, int] = field(default_factory=dict)
    tight_scores: list[Score] = field(default_factory=list)
    rmssd_errors_ms: list[float] = field(default_factory=list)

    def total(self, dataset: str) -> Score:
        """The pooled score of one set."""
        return Score.pool(self.scores[dataset].values())

    def figures(self) -> Figures:
        """The summary for the accuracy page."""
        mitdb = self.total("mitdb")
        first_series = Score.pool(s for name, s in self.scores["mitdb"].items() if int(name) <= 124)
        # No interpolation between minutes: the error of one without peaks is infinite.
        median, p95 = np.percentile(self.rmssd_errors_ms, [50, 95], method="higher").tolist()
        return Figures(
            errors={dataset: self.total(dataset).errors for dataset in self.scores},
            failures=self.failures,
            sensitivity=mitdb.sensitivity,
            positive_predictivity=mitdb.positive_predictivity,
            error_rate=mitdb.error_rate,
            error_rate_100_124=first_series.error_rate,
            tight_f1=Score.pool(self.tight_scores).f1,
            timing_mean_ms=1000 * mitdb.timing_mean_s,
            timing_std_ms=1000 * mitdb.timing_std_s,
            rmssd_minutes=len(self.rmssd_errors_ms),
            rmssd_median_ms=median,
            rmssd_p95_ms=p95,
            rmssd_within_5_ms=float(np.mean(np.array(self.rmssd_errors_ms) <= 5)),
        )


def our_peaks(record: Record, **options: object) -> NDArray[np.int64]:
    """pt_numba's peaks with the record's preset. The noisy sets give it cause to warn."""
    with warnings.catch_warnings(action="ignore", category=pt_numba.DetectionWarning):
        return pt_numba.detect(record.signal, record.rate, preset=record.preset, **options).peaks


OURS: dict[str, Finder] = {rules: partial(our_peaks, rules=rules) for rules in ("holter", "paper")}


def evaluate(
    finders: Mapping[str, Finder],
    root: Path,
    *,
    several_leads: bool = True,
    progress: Callable[[str], None] = lambda dataset: None,
) -> dict[str, Evaluation]:
    """Score each detector on every set, reading each record once."""
    results = {name: Evaluation() for name in finders}
    for dataset, entry in DATASETS.items():
        if entry.leads > 1 and not several_leads:
            continue
        progress(dataset)
        for record in load(dataset, root):
            minutes = normal_minutes(root / entry.folder, record) if dataset == "mitdb" else []
            for name, find in finders.items():
                _add(results[name], dataset, record, find(record), minutes)
    return results


def _add(
    result: Evaluation,
    dataset: str,
    record: Record,
    peaks: NDArray[np.int64] | None,
    minutes: list[NDArray[np.int64]],
) -> None:
    if peaks is None:
        result.failures[dataset] = result.failures.get(dataset, 0) + 1
        peaks = np.empty(0, np.int64)
    result.scores[dataset][record.name] = record.score(peaks)
    if dataset == "mitdb":
        result.tight_scores.append(record.score(peaks, TIGHT_WINDOW_S))
        result.rmssd_errors_ms += rmssd_errors_ms(minutes, peaks, record)
