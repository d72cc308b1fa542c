"""The figures that are published, and how each comes from a run."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from benchmarks.speed.cases import LAYOUTS, PUSH_S
from benchmarks.speed.measuring import Run

# A figure's value in each round.
Values = Callable[[Run], ArrayLike]

TIMES = "\N{MULTIPLICATION SIGN}"


@dataclass(frozen=True)
class Figure:
    """A row of the table of figures. The headline rows also go into the README."""

    label: str
    values: Values
    unit: str = TIMES
    headline: bool = False


def _cost(run: Run, name: str) -> NDArray[np.float64]:
    """Seconds for each second of ECG, so that inputs of different lengths compare."""
    return np.divide(run.results[name].rounds_s, run.results[name].duration_s)


def speed_up(name: str, over: str = "sleepecg") -> Values:
    """How many times as fast one case is as another."""
    return lambda run: _cost(run, over) / _cost(run, name)


def _time(name: str, over: str = "default") -> Values:
    return lambda run: np.divide(run.results[name].rounds_s, run.results[over].rounds_s)


def _seconds(name: str) -> Values:
    return lambda run: run.results[name].rounds_s


def _process(name: str) -> Values:
    return lambda run: run.processes_s[name]


def _microseconds(name: str, each_s: float) -> Values:
    return lambda run: 1e6 * each_s * _cost(run, name)


def _megabytes(name: str) -> Values:
    return lambda run: [run.results[name].peak_bytes / 1e6]


def _layout(name: str, label: str) -> list[Figure]:
    return [
        Figure(f"{label}: time together over time apart", _time(name, f"{name}-apart")),
        Figure(f"{label}: speed of two threads over one", _time(name, f"{name}-threads")),
    ]


FIGURES = (
    Figure("A new process: the day's peaks by `pt_numba.detect`", _process("day"), " s", True),
    Figure("A new process: by sleepecg", _process("sleepecg"), " s", True),
    Figure("A new process: by `nk.ecg_peaks` with our method", _process("neurokit"), " s", True),
    Figure("A new process: by NeuroKit2's default method", _process("nk-default"), " s", True),
    Figure("`detect`, `review` and all of `rhythm()`", _seconds("whole"), " s", True),
    Figure("Those three, speed over sleepecg's peaks alone", speed_up("whole"), headline=True),
    Figure("`nk.ecg_clean` and `nk.ecg_peaks` with our method", _seconds("nk-both"), " s"),
    Figure("The same calls with NeuroKit2's default method", _seconds("nk-default"), " s"),
    Figure("Those calls, our speed over the default's", speed_up("nk-both", "nk-default")),
    Figure("`nk.ecg_process` on half an hour, with our method", _seconds("nk-process"), " s", True),
    Figure(
        "That call, our speed over the default's",
        speed_up("nk-process", "nk-default-process"),
        headline=True,
    ),
    Figure(
        "That call on eight times the length, time over once",
        _time("nk-process-long", "nk-process"),
    ),
    Figure("Extra memory of that call on half an hour", _megabytes("nk-process"), " MB"),
    Figure("`detect`, `review` and `delineate`", _seconds("delineate-day"), " s"),
    Figure("`nk.ecg_peaks` alone, which needs no cleaning", _seconds("neurokit"), " s"),
    Figure("`pt_numba.detect`", _seconds("default"), " s", True),
    Figure("`detect`, speed over sleepecg", speed_up("default"), headline=True),
    Figure("Two threads, speed over sleepecg", speed_up("threads-2")),
    Figure("`threads=None`, speed over sleepecg", speed_up("threads-all")),
    Figure("The paper's rules, speed over sleepecg", speed_up("paper")),
    Figure("`detect`, time over one `np.sum` of the signal", _time("default", "sum")),
    Figure("`labels=True`, time over `detect`", _time("labels")),
    Figure("`review`", _seconds("review"), " s"),
    Figure("`review`, time over `detect`", _time("review")),
    Figure("All of `rhythm()` after a review, time over `detect`", _time("rhythm")),
    Figure("`epochs(30)`, time over the rest of `rhythm()`", _time("epochs", "rhythm")),
    Figure("All figures after one edit, time over `review`", _time("edit", "review")),
    Figure("`nk.ecg_peaks`, time over `detect`", _time("neurokit")),
    Figure(
        "`nk.ecg_peaks`, speed over NeuroKit2's Pan-Tompkins",
        speed_up("neurokit", "nk-pantompkins"),
    ),
    Figure(
        "`nk.ecg_clean`, our speed over the default's", speed_up("nk-clean", "nk-default-clean")
    ),
    Figure("int16, time over float64", _time("int16")),
    Figure("float32, time over float64", _time("float32")),
    *(
        Figure(f"{hz} Hz, speed over sleepecg", speed_up(hz, f"sleepecg-{hz}"))
        for hz in ("128", "250", "1000")
    ),
    *(figure for layout in LAYOUTS.items() for figure in _layout(*layout)),
    Figure("A 10 s strip, speed over sleepecg", speed_up("strips", "sleepecg-strips")),
    Figure("A 10 s strip", _microseconds("strips", 10), " µs"),
    Figure("A `push` of 100 ms, on average", _microseconds("push", PUSH_S), " µs"),
    Figure("Ten times the length, time over once", _time("ten-days")),
    Figure("White noise, time over ECG", _time("white")),
    Figure("Electrode motion noise, time over ECG", _time("motion")),
    Figure("Flat line, time over ECG", _time("flat")),
    Figure("All NaN, time over ECG", _time("nan")),
    Figure("Extra memory of `detect`", _megabytes("default"), " MB"),
    Figure("Extra memory of `detect` on two threads", _megabytes("threads-2"), " MB"),
    Figure("Extra memory of `detect` and `review`", _megabytes("reviewed"), " MB"),
    Figure("A new process that detects one minute", _process("minute"), " s"),
    Figure(
        "That process, time over one that only imports NumPy",
        lambda run: np.divide(run.processes_s["minute"], run.processes_s["numpy"]),
    ),
)
