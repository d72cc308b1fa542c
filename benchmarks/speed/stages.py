"""The stages of a real call, watched by wrapping the functions that every block goes through."""

import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from benchmarks.speed.cases import CASES, Signal
from pt_numba._detect import stream

# Called with a stage's name, its function and that function's arguments. It makes the call.
Watcher = Callable[..., Any]
Clock = Callable[[], float]

STAGES = {
    "front-end": (stream, "read"),
    "decision": (stream.Lead, "decide"),
    "location": (stream.Lead, "locate"),
}


class Stopwatch(dict[str, float]):
    """A watcher that adds up the seconds spent in each stage."""

    def __init__(self, clock: Clock = time.perf_counter) -> None:
        self._clock = clock

    def __call__(self, stage: str, function: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        start = self._clock()
        result = function(*args, **kwargs)
        self[stage] = self.get(stage, 0.0) + self._clock() - start
        return result


class Gauge(dict[str, int]):
    """A watcher that keeps the most bytes that a call of each stage adds, under tracemalloc."""

    def __call__(self, stage: str, function: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        before = tracemalloc.get_traced_memory()[0]
        tracemalloc.reset_peak()
        result = function(*args, **kwargs)
        self[stage] = max(self.get(stage, 0), tracemalloc.get_traced_memory()[1] - before)
        return result


@contextmanager
def wrapped(stage: str, wrapper: Callable[..., Any]) -> Iterator[None]:
    """Send the stage's calls to `wrapper(original, ...)`."""
    owner, name = STAGES[stage]
    original = getattr(owner, name)
    # A lambda binds `self` where it replaces a method. A partial would not.
    setattr(owner, name, lambda *args, **kwargs: wrapper(original, *args, **kwargs))
    try:
        yield
    finally:
        setattr(owner, name, original)


def watch_stages(signal: Signal, watcher: Watcher) -> None:
    """Run the default case with each stage going through the watcher."""
    with ExitStack() as stack:
        for stage in STAGES:
            stack.enter_context(wrapped(stage, partial(watcher, stage)))
        CASES["default"].run(signal)


def stage_seconds(signal: Signal, clock: Clock = time.perf_counter) -> dict[str, float]:
    """The time in each stage of one call, and as `rest` the time outside them all."""
    stopwatch = Stopwatch(clock)
    stopwatch("call", watch_stages, signal, stopwatch)
    if missed := [stage for stage in STAGES if stage not in stopwatch]:
        raise RuntimeError(f"detect never called the function of: {', '.join(missed)}")
    whole = stopwatch.pop("call")
    return {**stopwatch, "rest": whole - sum(stopwatch.values())}
