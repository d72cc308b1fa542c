"""Copies of the package in a temporary folder, and the processes that time them in turns."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from benchmarks.regression.git import ROOT
from benchmarks.regression.worker import MESSAGE, TRACKED_CASES, save_signals
from benchmarks.speed.cases import CASES
from benchmarks.speed.inputs import Inputs, Size

# The seconds of each round, by row.
Timings = dict[str, list[float]]


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A folder for the copies, their signals and their compiled kernels."""
    with tempfile.TemporaryDirectory(prefix="pt-numba-") as folder:
        yield Path(folder)


def copy_working_tree(tree: Path) -> Path:
    """Copy the package as it stands, so that it may be edited while the timing goes on."""
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "pt_numba", tree / "pt_numba", ignore=ignore)
    return tree


def provide_signals(folder: Path, size: Size) -> str:
    """Store the signals for the copies that lie in a folder. Returns what they are."""
    inputs = Inputs(size)
    names = {CASES[name].signal for name in TRACKED_CASES}
    save_signals({name: inputs[name] for name in names}, folder)
    return inputs.source.description


class Worker:
    """A process that has imported the package in `tree`. A `launcher` goes before its command."""

    def __init__(
        self, tree: Path, stack: ExitStack, jobs: Sequence[str], launcher: Sequence[str] = ()
    ) -> None:
        self.name = tree.name
        settings = {
            "PYTHONPATH": os.pathsep.join([str(tree), str(ROOT)]),
            "PYTHONDONTWRITEBYTECODE": "1",
            "NUMBA_CACHE_DIR": str(tree / "kernels"),
        }
        self._process = subprocess.Popen(
            [*launcher, sys.executable, "-m", "benchmarks.regression.worker", tree.parent, *jobs],
            cwd=tree,
            env=os.environ | settings,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        stack.callback(self._end)

    def read(self) -> Any:
        """Wait for the next message."""
        for line in self._process.stdout:
            if line.startswith(MESSAGE):
                return json.loads(line.removeprefix(MESSAGE))
        raise RuntimeError(f"the process that times the {self.name} code ended with an error")

    def time(self, job: str) -> dict[str, float]:
        """Have a job done once."""
        print(job, file=self._process.stdin, flush=True)
        return self.read()

    def _end(self) -> None:
        self._process.kill()
        with suppress(BrokenPipeError):
            self._process.communicate()


def take_turns(
    trees: Sequence[Path], rounds: int, only: Sequence[str] = ()
) -> tuple[list[Timings], dict[str, str]]:
    """Start a process for each tree, and time every job that all can do, or `only` those.

    Returns each tree's timings, and the reason for each job that was left out.
    """
    with ExitStack() as stack:
        workers = [Worker(tree, stack, only) for tree in trees]
        jobs, left_out = _common_jobs(workers)
        timings = {worker: defaultdict(list) for worker in workers}
        for number in range(rounds):
            for job in jobs:
                # The second to run finds the signal in the cache, so each goes second as often.
                for worker in workers[:: -1 if number % 2 else 1]:
                    for row, seconds in worker.time(job).items():
                        timings[worker][row].append(seconds)
    return [dict(rows) for rows in timings.values()], left_out


def _common_jobs(workers: Sequence[Worker]) -> tuple[list[str], dict[str, str]]:
    left_out = {}
    for worker in workers:
        obstacles = worker.read()
        for job in filter(obstacles.get, obstacles):
            left_out[job] = f"the {worker.name} code fails with {obstacles[job]}"
    if "default" in left_out:
        raise RuntimeError(f"cannot time detect: {left_out['default']}")
    return [job for job in obstacles if job not in left_out], left_out
