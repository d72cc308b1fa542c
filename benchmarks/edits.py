"""Time all figures of a day after one edit, beside the review of that day."""

import argparse
import statistics
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import pt_numba
from benchmarks.speed.inputs import FULL, RATE, Inputs
from benchmarks.support import command
from pt_numba._analysis.concluding import conclude
from pt_numba._analysis.job import Job
from pt_numba._analysis.options import make_options
from pt_numba._data.edits import Edit
from pt_numba._outputs.results import Provenance
from pt_numba._outputs.summary import summarize


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.edits", description=__doc__)
    parser.add_argument("--rounds", type=int, default=15, help="turns for each (15)")
    command.run(parser, _compare)


def _compare(rounds: int) -> int:
    ecg = Inputs(FULL).source.records[..., 0].ravel()
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        np.save(path := Path(folder, "day.npy"), ecg)
        job = Job("day", str(path), make_options(sampling_rate=RATE))
        recording, beats = job.open(), pt_numba.detect(ecg, RATE)
        measured, provenance = job.measure(recording, {}, None, None), Provenance("day", "holter")
        edits = [Edit("label", beats.times[len(beats.peaks) // 2], value="V")]
        works = (
            lambda: summarize(conclude(recording, job.options, measured, provenance, edits)),
            lambda: pt_numba.review(ecg, beats, threads=1),
        )
        seconds = np.empty((rounds, len(works)))
        for turn, number in np.ndindex(seconds.shape):
            start = time.perf_counter()
            works[number]()
            seconds[turn, number] = time.perf_counter() - start
    ratio = statistics.median(seconds[:, 0] / seconds[:, 1])
    print(f"The figures take {np.median(seconds[:, 0]):.3f} s, {ratio:.2f} of the review's time.")
    return 0


if __name__ == "__main__":
    main()
