"""New processes, as a user starts them: the package as its wheel installs it, and an empty home."""

import compileall
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import pt_numba
from benchmarks.speed.cases import Signal
from pt_numba._jit import store
from pt_numba._jit.building import all_kernels
from pt_numba._jit.cpu import chosen_level

_THROUGH_NEUROKIT = "nk.ecg_peaks({}, rate, method={!r})[1]['ECG_R_Peaks']"
# What each process imports beside NumPy, the signal that it loads, and how it finds the peaks.
PROCESSES = {
    "numpy": ("sys", "minute", "[]"),
    "minute": ("pt_numba", "minute", "pt_numba.detect(ecg, rate).peaks"),
    "day": ("pt_numba", "day", "pt_numba.detect(ecg, rate).peaks"),
    "sleepecg": ("sleepecg", "day", "sleepecg.detect_heartbeats(ecg, rate)"),
    "neurokit": ("pt_numba, neurokit2 as nk", "day", _THROUGH_NEUROKIT.format("ecg", "pt_numba")),
    "nk-default": (
        "neurokit2 as nk",
        "day",
        _THROUGH_NEUROKIT.format("nk.ecg_clean(ecg, rate)", "neurokit"),
    ),
}


class Startup:
    """Lays out a copy of the package in `folder`. The kernels must have been compiled."""

    def __init__(self, folder: Path, day: Signal) -> None:
        self._folder, self._rate = folder, day.rate
        np.save(folder / "day.npy", day.pieces[0])
        np.save(folder / "minute.npy", day.pieces[0, : 60 * day.rate])
        package, ignore = folder / "pt_numba", shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(pt_numba.__file__).parent, package, ignore=ignore)
        compileall.compile_dir(package, quiet=1)
        for kernel in all_kernels().values():
            if found := store.find(name := kernel.file_name(chosen_level(), checked=False)):
                store.save(name, found[1], [package / "_jit" / "prebuilt"])

    def run(self, name: str) -> int:
        """Run a process to its end. Returns the number of beats that it found."""
        imports, signal, peaks = PROCESSES[name]
        script = (
            f"import sys, numpy, {imports}; ecg, rate = numpy.load('{signal}.npy'), {self._rate}; "
            f"print(len({peaks})); assert 'numba' not in sys.modules or 'sleepecg' in sys.modules"
        )
        # Matplotlib keeps its list of fonts, or NeuroKit2's import would make one for both sides.
        home = dict.fromkeys(("HOME", "NUMBA_CACHE_DIR"), str(self._folder / "home"))
        command = [sys.executable, "-W", "ignore", "-c", script]
        return int(subprocess.check_output(command, env=os.environ | home, cwd=self._folder))
