"""Jobs that go through several stages, on several threads.

Every thread does whichever stage is due, so none sleeps while there is work. A thread that sleeps
after each short job is woken on the core of the one that woke it, and the two then run in turns.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple


class Stage(NamedTuple):
    """A job may enter once the job `lag` places before it has left; with 0, at any time."""

    work: Callable[[Any], Any]
    lag: int


@dataclass
class _Flight:
    value: Any
    stage: int = 0
    busy: bool = False


class Pipeline:
    """Runs once. Few jobs are in flight: that bounds the memory and the wait after Ctrl-C.

    The last stage must have a lag of 1, so that jobs end in order.
    """

    def __init__(self, jobs: Iterator[Any], stages: Sequence[Stage]) -> None:
        self._jobs, self._stages = jobs, stages
        self._changed = threading.Condition()
        self._flights: list[_Flight] = []
        self._results: list[Any] = []
        self._errors: list[BaseException] = []

    def run(self, threads: int, most_in_flight: int) -> list[Any]:
        """Work on this thread and `threads - 1` others, which have ended when this returns."""
        work = partial(self._work, most_in_flight)
        others = [threading.Thread(target=work, name="pt_numba") for _ in range(threads - 1)]
        try:
            for thread in others:
                thread.start()
            work()
        except BaseException as error:
            self._fail(error)
        for thread in others:
            if thread.is_alive():
                thread.join()
        if self._errors:
            raise self._errors[0]
        return self._results

    def _work(self, most_in_flight: int) -> None:
        try:
            flight = None
            while flight := self._next_flight(flight, most_in_flight):
                flight.value = self._stages[flight.stage].work(flight.value)
        except BaseException as error:
            self._fail(error)

    def _fail(self, error: BaseException) -> None:
        # Ctrl-C can come just after the lock was taken, or given up for a wait. The lock is then
        # still held, which would stop the other threads for ever, or is released once too often.
        with suppress(RuntimeError):
            self._changed.release()
        if isinstance(error, RuntimeError) and isinstance(error.__context__, KeyboardInterrupt):
            error = error.__context__
        with self._changed:
            self._errors.append(error)
            self._changed.notify_all()

    def _next_flight(self, done: _Flight | None, most_in_flight: int) -> _Flight | None:
        with self._changed:
            if done:
                done.stage, done.busy = done.stage + 1, False
                if done.stage == len(self._stages):
                    self._results.append(self._flights.pop(0).value)
                self._changed.notify_all()
            while not self._errors:
                if flight := self._due() or self._start(most_in_flight):
                    flight.busy = True
                    return flight
                if not self._flights:
                    break
                self._changed.wait()
        return None

    def _due(self) -> _Flight | None:
        for place, flight in enumerate(self._flights):
            lag = self._stages[flight.stage].lag
            waits = 0 < lag <= place and self._flights[place - lag].stage <= flight.stage
            if not (flight.busy or waits):
                return flight
        return None

    def _start(self, most_in_flight: int) -> _Flight | None:
        if len(self._flights) < most_in_flight:
            for job in self._jobs:
                self._flights.append(_Flight(job))
                return self._flights[-1]
        return None
