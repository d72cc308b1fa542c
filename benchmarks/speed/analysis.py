"""What follows detection, each part timed by itself on beats that were found beforehand."""

import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

import pt_numba
from benchmarks.speed.cases import Signal
from pt_numba._analysis.concluding import conclude
from pt_numba._analysis.job import Job
from pt_numba._analysis.options import make_options
from pt_numba._data.edits import Edit
from pt_numba._outputs.results import Provenance
from pt_numba._outputs.summary import summarize

PARTS = ("review", "rhythm", "epochs", "edit")


def analysis_timer(day: Signal, folder: Path) -> Callable[[], dict[str, float]]:
    """It times each of `PARTS` once. An analysis reads a file, which goes in `folder`."""
    ecg, path = day.pieces[0], folder / "day.npy"
    np.save(path, ecg)
    job = Job("day", str(path), make_options(sampling_rate=day.rate))
    recording, provenance = job.open(), Provenance("day", "holter")
    with warnings.catch_warnings(action="ignore"):
        beats, measured = pt_numba.detect(ecg, day.rate), job.measure(recording, {}, None, None)
    edits = [Edit("label", beats.times[len(beats.peaks) // 2], value="V")]

    def seconds() -> dict[str, float]:
        times = [time.perf_counter()]
        reviewed = pt_numba.review(ecg, beats, threads=1)
        times.append(time.perf_counter())
        rhythm = reviewed.rhythm()
        _ = rhythm.findings, rhythm.ectopy, rhythm.hrv, rhythm.windows, rhythm.hourly
        times.append(time.perf_counter())
        rhythm.epochs(30)
        times.append(time.perf_counter())
        summarize(conclude(recording, job.options, measured, provenance, edits))
        times.append(time.perf_counter())
        return dict(zip(PARTS, np.diff(times).tolist(), strict=True))

    return seconds
