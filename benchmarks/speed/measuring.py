"""One interleaved run of every case: each round gives every case a turn."""

import statistics
import tempfile
import time
import tracemalloc
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.speed.analysis import analysis_timer
from benchmarks.speed.candidates import candidate_seconds, watch_candidates
from benchmarks.speed.cases import CASES, Peaks, Signal
from benchmarks.speed.inputs import Inputs
from benchmarks.speed.stages import Gauge, stage_seconds, watch_stages
from benchmarks.speed.startup import PROCESSES, Startup

Timer = Callable[[], Mapping[str, float]]


@dataclass(frozen=True)
class Result:
    """What was measured of one case or stage."""

    rounds_s: list[float]
    samples: int
    duration_s: float
    peak_bytes: int | None

    @property
    def seconds(self) -> float:
        """The median of the rounds."""
        return statistics.median(self.rounds_s)

    @property
    def samples_per_second(self) -> float:
        """Samples of one lead, however many leads there are."""
        return self.samples / self.seconds

    @property
    def hours_per_second(self) -> float:
        """Hours of ECG."""
        return self.duration_s / 3600 / self.seconds


@dataclass(frozen=True)
class Run:
    """Results by the name of the case or stage, and the times of fresh processes."""

    source: str
    results: dict[str, Result]
    processes_s: dict[str, list[float]]


def measure(inputs: Inputs, rounds: int, quick: bool, progress: Callable[[str], None]) -> Run:
    """Check every case, take its memory, then time them all in turns."""
    progress("compiling, and checking the peaks")
    for name, case in CASES.items():
        check_peaks(name, case.run(inputs[case.signal]), inputs)
    progress("measuring memory")
    day = inputs["day"]
    memory = {name: case_bytes(name, inputs) for name in CASES} | stage_bytes(day)
    timers: list[Timer] = [partial(stage_seconds, day), partial(candidate_seconds, day)]
    times = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        timers.append(analysis_timer(day, Path(folder)))
        timers += [partial(_case_seconds, name, inputs) for name in CASES]
        for number in range(rounds):
            progress(f"round {number + 1} of {rounds}")
            # To and fro, so that no case always inherits the caches of the same one.
            for timer in timers[:: -1 if number % 2 else 1]:
                for name, seconds in _take_turn(timer, 0 if quick else 0.2).items():
                    times[name].append(seconds)
    results = {}
    for name, rounds_s in times.items():
        signal = inputs[CASES[name].signal] if name in CASES else day
        results[name] = Result(rounds_s, signal.samples, signal.duration_s, memory.get(name))
    progress("starting fresh processes")
    return Run(inputs.source.description, results, _process_seconds(inputs, rounds))


def case_bytes(name: str, inputs: Inputs) -> int | None:
    """The most memory that one call holds beyond its input. The case must have run before."""
    if not CASES[name].traced:
        return None
    signal = inputs[CASES[name].signal]
    with _tracing():
        CASES[name].run(Signal(signal.pieces[:1], signal.rate))
        return tracemalloc.get_traced_memory()[1]


def check_peaks(name: str, peaks: list[Peaks], inputs: Mapping[str, Signal]) -> None:
    """Refuse a case that is quick because it does the wrong thing."""
    case = CASES[name]
    signal = inputs[case.signal]
    bpm = 60 * sum(map(len, peaks)) / signal.duration_s
    if not case.bpm[0] <= bpm <= case.bpm[1]:
        raise ValueError(f"the case {name} found {bpm:.0f} beats a minute, outside {case.bpm}")
    if case.same_as and not all(map(np.array_equal, peaks, CASES[case.same_as].run(signal))):
        raise ValueError(f"the cases {name} and {case.same_as} found different peaks")


def stage_bytes(signal: Signal) -> dict[str, int]:
    """The most memory that each stage adds to what it is given."""
    candidate_seconds(signal)  # compiles
    gauge = Gauge()
    with _tracing():
        watch_stages(signal, gauge)
        watch_candidates(signal, gauge)
    return gauge


@contextmanager
def _tracing() -> Iterator[None]:
    tracemalloc.start()
    try:
        yield
    finally:
        tracemalloc.stop()


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _case_seconds(name: str, inputs: Inputs) -> dict[str, float]:
    signal = inputs[CASES[name].signal]
    if name.startswith(("neurokit", "nk-")):
        # A virtual machine hands idle memory back to its host, so a call's time would depend on the
        # case before it. Our methods and NeuroKit2's own get the same memory touched first.
        np.ones(6 * signal.samples)
    return {name: _seconds(partial(CASES[name].run, signal))}


def _take_turn(timer: Timer, turn_s: float) -> dict[str, float]:
    """Quick cases repeat to fill the turn. Their best would flatter them, so take the median."""
    end = time.perf_counter() + turn_s
    calls = [timer()]
    while time.perf_counter() < end:
        calls.append(timer())
    return {name: statistics.median(call[name] for call in calls) for name in calls[0]}


def _process_seconds(inputs: Inputs, rounds: int) -> dict[str, list[float]]:
    times = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        startup = Startup(Path(folder), inputs["day"])
        for number in range(rounds):
            for name in list(PROCESSES)[:: -1 if number % 2 else 1]:
                times[name].append(_seconds(partial(startup.run, name)))
    return dict(times)
