"""A process that times, on request, the pt_numba in its current folder.

It first prints the jobs that it can do and the reasons for the others. Then it answers each line
that names a job with the seconds of that job's rows. Each message is a line of JSON.
"""

import gc
import json
import random
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import pt_numba
from benchmarks import speed
from benchmarks.regression.clock import busy_time, counter
from benchmarks.regression.git import PROBES
from benchmarks.speed.cases import CASES, Signal

Job = Callable[[], dict[str, float]]

MESSAGE = "message "  # sets ours apart from whatever the revision prints
TRACKED_CASES = (
    *("default", "threads-2", "paper", "int16", "strips", "push", "labels", "motion"),
    *("two-leads", "svdb", "svdb-threads", "three-leads", "neurokit", "nk-correct", "nk-clean"),
    "nk-process",
)


def save_signals(signals: dict[str, Signal], folder: Path) -> None:
    """Store what the workers will map, so that all of them read the very same memory."""
    for name, signal in signals.items():
        np.save(folder / f"{name}.npy", signal.pieces)
    (folder / "rates.json").write_text(json.dumps({name: s.rate for name, s in signals.items()}))


def _map_signals(folder: Path) -> dict[str, Signal]:
    return {
        name: Signal(np.asarray(np.load(folder / f"{name}.npy", mmap_mode="r")), rate)
        for name, rate in json.loads((folder / "rates.json").read_text()).items()
    }


def _whole(name: str, work: Callable[..., object], argument: object) -> dict[str, float]:
    # With several threads, the waiting is part of what is measured.
    clock = time.perf_counter if "threads" in name else busy_time
    start = clock()
    work(argument)
    return {name: clock() - start}


def _stages(signal: Signal) -> dict[str, float]:
    from benchmarks.speed.stages import stage_seconds  # only now: see `main`

    seconds = stage_seconds(signal, busy_time)
    if "input" in seconds:  # an older revision runs the two halves of the front end apart
        seconds["front-end"] = seconds.pop("input") + seconds.pop("filters")
    return seconds


def _candidates(signal: Signal) -> dict[str, float]:
    from benchmarks.speed.candidates import candidate_seconds  # likewise

    return candidate_seconds(signal, busy_time)


def _steps(signal: Signal, made: list[Any]) -> dict[str, float]:
    from benchmarks.speed.steps import Steps  # likewise

    made += [] if made else [Steps(signal, Path.cwd())]
    return made[0].seconds(busy_time)


def _calibration(signal: Signal) -> dict[str, float]:
    from benchmarks.regression.calibration import calibration_loop  # imports Numba

    return _whole("calibration", calibration_loop, signal.pieces[0])


def _jobs(signals: dict[str, Signal]) -> dict[str, Job]:
    day = signals["day"]
    return {
        "stages": partial(_stages, day),
        "candidates": partial(_candidates, day),
        "steps": partial(_steps, day, []),
        **{n: partial(_whole, n, CASES[n].run, signals[CASES[n].signal]) for n in TRACKED_CASES},
        "calibration": partial(_calibration, day),
    }


def _obstacle(job: Job) -> str | None:
    """Run a job once, which also compiles it. Returns why it failed, if it did."""
    try:
        job()
    except Exception as error:
        return f"{type(error).__name__}: {error}".splitlines()[0]
    return None


def _send(content: object) -> None:
    print(f"\n{MESSAGE}{json.dumps(content)}", flush=True)


def main() -> None:
    """Serve until the input ends."""
    if not Path(pt_numba.__file__).parents[1].samefile("."):
        sys.exit(f"imported {pt_numba.__file__}, which is not the copy to be timed")
    speed.__path__.insert(0, str(Path(PROBES).absolute()))  # a revision's own, if it came with any
    # Shift later allocations, so that a lucky alignment belongs to a process and not to a revision.
    _ballast = [bytearray(random.randrange(1_000, 100_000)) for _ in range(0 if counter else 16)]
    jobs = _jobs(_map_signals(Path(sys.argv[1])))
    _send({name: _obstacle(jobs[name]) for name in sys.argv[2:] or jobs})
    if counter:
        gc.disable()  # or one job would pay for the objects of all
        counter.start()
    for line in sys.stdin:
        _send(jobs[line.strip()]())


if __name__ == "__main__":
    main()
