"""A fresh process that imports the package and finds the beats of one strip."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

import pt_numba
from benchmarks.speed.cases import Signal

_SCRIPT = """
import sys, numpy, pt_numba
print(len(pt_numba.detect(numpy.load(sys.argv[1]), int(sys.argv[2])).peaks))
"""


class Startup:
    """With `own_cache`, the first run finds no compiled kernel and later runs find that run's."""

    def __init__(self, folder: Path, strips: Signal, own_cache: bool) -> None:
        np.save(folder / "strip.npy", strips.pieces[0])
        self._command = [sys.executable, "-c", _SCRIPT, str(folder / "strip.npy"), str(strips.rate)]
        self._environment = dict(os.environ)
        # An installed package has its bytecode.
        self._environment.pop("PYTHONDONTWRITEBYTECODE", None)
        if own_cache:
            self._environment["NUMBA_CACHE_DIR"] = str(folder / "kernels")

    def run(self) -> int:
        """Run the process to its end. Returns the number of beats that it found."""
        root = Path(pt_numba.__file__).parents[1]
        return int(subprocess.check_output(self._command, env=self._environment, cwd=root))
