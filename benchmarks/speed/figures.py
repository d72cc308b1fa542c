"""The figures that are published, how each comes from a run, and its target."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from benchmarks.speed.cases import PUSH_S
from benchmarks.speed.measuring import Run

# A figure's value in each round.
Values = Callable[[Run], ArrayLike]

TIMES = "\N{MULTIPLICATION SIGN}"


@dataclass(frozen=True)
class Figure:
    """A row of the table of targets. The headline rows also go into the README."""

    label: str
    values: Values
    unit: str = TIMES
    least: float | None = None
    most: float | None = None
    headline: bool = False

    def is_met(self, values: list[float]) -> bool | None:
        """Whether the median is on the right side of the target, if there is one."""
        value = statistics.median(values)
        if self.least is not None:
            return value >= self.least
        return None if self.most is None else value <= self.most


def _cost(run: Run, name: str) -> NDArray[np.float64]:
    """Seconds for each second of ECG, so that inputs of different lengths compare."""
    return np.divide(run.results[name].rounds_s, run.results[name].duration_s)


def speed_up(name: str, over: str = "sleepecg") -> Values:
    """How many times as fast one case is as another."""
    return lambda run: _cost(run, over) / _cost(run, name)


def _time(name: str, over: str = "default") -> Values:
    return lambda run: np.divide(run.results[name].rounds_s, run.results[over].rounds_s)


def _microseconds(name: str, each_s: float) -> Values:
    return lambda run: 1e6 * each_s * _cost(run, name)


def _megabytes(name: str) -> Values:
    return lambda run: [run.results[name].peak_bytes / 1e6]


def _wrapper_share(run: Run) -> ArrayLike:
    return 100 * (1 - _cost(run, "default") / _cost(run, "neurokit"))


FIGURES = (
    Figure("One thread, speed over sleepecg", speed_up("default"), least=12, headline=True),
    Figure("Two threads, speed over sleepecg", speed_up("threads-2"), least=20, headline=True),
    Figure("`threads=None`, speed over sleepecg", speed_up("threads-all")),
    Figure("The paper's rules, speed over sleepecg", speed_up("paper")),
    Figure("One thread, time over `np.sum` (long-term goal)", _time("default", "sum"), most=3),
    Figure(
        "Through `nk.ecg_peaks`, speed over NeuroKit2's Pan-Tompkins",
        speed_up("neurokit", "nk-pantompkins"),
        least=15,
        headline=True,
    ),
    Figure("Share of that call spent in NeuroKit2's wrapper", _wrapper_share, " %"),
    Figure("int16, time over float64", _time("int16"), most=1),
    Figure("float32, time over float64", _time("float32"), most=1),
    Figure("128 Hz, speed over sleepecg", speed_up("128", "sleepecg-128"), least=5),
    Figure("250 Hz, speed over sleepecg", speed_up("250", "sleepecg-250"), least=9),
    Figure("1000 Hz, speed over sleepecg", speed_up("1000", "sleepecg-1000"), least=15),
    Figure(
        "A 10 s strip, speed over sleepecg",
        speed_up("strips", "sleepecg-strips"),
        least=5,
        headline=True,
    ),
    Figure("A 10 s strip", _microseconds("strips", 10), " µs"),
    Figure("A `push` of 100 ms, on average", _microseconds("push", PUSH_S), " µs"),
    Figure("Two leads, time over one", _time("two-leads")),
    Figure("Ten times the length, time over once", _time("ten-days"), most=11),
    Figure("White noise, time over ECG", _time("white"), most=2),
    Figure("Electrode motion noise, time over ECG", _time("motion"), most=2),
    Figure("Flat line, time over ECG", _time("flat"), most=2),
    Figure("All NaN, time over ECG", _time("nan"), most=2),
    Figure("Extra memory, one thread", _megabytes("default"), " MB", most=16, headline=True),
    Figure("Extra memory, two threads", _megabytes("threads-2"), " MB", most=16),
    Figure("Extra memory, ten times the length", _megabytes("ten-days"), " MB"),
    Figure("First process ever, which compiles", lambda run: run.first_start_s, " s", most=15),
    Figure("A later process", lambda run: run.later_start_s, " s", most=1),
)
