"""The steps after detection, each timed alone, so that a slowdown is laid at the right door."""

import io
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import pt_numba
from benchmarks.speed.cases import Signal

STEPS = ("review", "fibrillation", "hrv", "delineation", "report")
_WAVES_SHARE = 8  # of the signal: delineation takes about ten times as long as the others


class Steps:
    """Does once all that each step starts from. The report reads a file, which goes in `folder`."""

    def __init__(self, signal: Signal, folder: Path) -> None:
        from pt_numba._analysis.job import Job
        from pt_numba._analysis.options import make_options
        from pt_numba._report import write_report

        self._ecg = signal.pieces[0]
        self._part = self._ecg[: len(self._ecg) // _WAVES_SHARE]
        with warnings.catch_warnings(action="ignore"):
            # The stream's labels: a review would leave `rhythm` nothing to do about fibrillation.
            self._beats = pt_numba.detect(self._ecg, signal.rate, labels=True)
            self._few = pt_numba.review(self._part, pt_numba.detect(self._part, signal.rate))
        np.save(path := folder / "part.npy", self._part)
        results, _ = Job("part", str(path), make_options(sampling_rate=signal.rate)).run()
        self._report = partial(write_report, results)

    def seconds(self, clock: Callable[[], float]) -> dict[str, float]:
        """Do each step once."""
        rhythm, seconds = self._beats.rhythm(), {}
        works = (
            lambda: pt_numba.review(self._ecg, self._beats, threads=1),
            lambda: rhythm.fibrillation,
            lambda: rhythm.hrv,
            lambda: pt_numba.delineate(self._part, self._few),
            lambda: self._report(io.BytesIO()),
        )
        for step, work in zip(STEPS, works, strict=True):
            start = clock()
            work()
            seconds[step] = clock() - start
        return seconds
