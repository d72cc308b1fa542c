"""The instructions that each tracked row executes, as callgrind counts them."""

import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from benchmarks.regression.clock import COUNTER_VARIABLE
from benchmarks.regression.git import ROOT
from benchmarks.regression.worker import TRACKED_CASES
from benchmarks.regression.workers import Worker
from benchmarks.support.rivals import installed

Counts = dict[str, int]

TOLERANCE = 0.02
MUST_COUNT = 0.05  # the slowdown that a trial plants
LEVEL = "x86-64-v3"  # valgrind has no AVX-512
COMPILER = ("numba", "llvmlite")
# A count cannot see what threads gain.
JOBS = ("stages", "steps", *(name for name in TRACKED_CASES if "threads" not in name))
_CALLGRIND = ("valgrind", "--quiet", "--tool=callgrind", "--instr-atstart=no")


def count(tree: Path, jobs: Sequence[str] = JOBS) -> Counts:
    """Count the package in a folder that lies beside its signals."""
    if platform.machine() != "x86_64" or not (shutil.which("valgrind") and shutil.which("cc")):
        raise RuntimeError("counting needs x86-64, a C compiler, and valgrind with its headers")
    library, source = tree.parent / "requests.so", Path(__file__).with_name("requests.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-O2", source, "-o", library], check=True)
    # Stored code serves any release of Numba. Here it must be that of the release installed.
    kernels = ROOT / "build" / "-".join(["kernels", *map(str, map(installed, COMPILER))])
    settings = {"PT_NUMBA_CPU": LEVEL, "NUMBA_CACHE_DIR": str(kernels), "NUMBA_BOUNDSCHECK": "0"}
    settings |= {"XDG_CACHE_HOME": str(tree), "PYTHONDONTWRITEBYTECODE": ""}
    compile_all = [sys.executable, "-m", "pt_numba", "compile"]
    subprocess.run(
        compile_all, cwd=tree, env=os.environ | settings, check=True, stdout=subprocess.PIPE
    )
    settings |= {"PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1", "OPENBLAS_CORETYPE": "Haswell"}
    settings[COUNTER_VARIABLE] = str(library)
    launcher = ["env", *(f"{name}={value}" for name, value in settings.items()), *_CALLGRIND]
    with ExitStack() as stack:
        worker = Worker(tree, stack, jobs, launcher)
        if failures := [f"{job}: {why}" for job, why in worker.read().items() if why]:
            raise RuntimeError("; ".join(failures))
        return {row: int(number) for job in jobs for row, number in worker.time(job).items()}


def risen(
    old: Mapping[str, int], new: Mapping[str, int], tolerance: float = TOLERANCE
) -> list[str]:
    """The rows that count more than they did."""
    return [row for row in new if row in old and new[row] > (1 + tolerance) * old[row]]
