"""Two stages on several threads: the first in any order, the second in the order of the jobs.

Every thread does whichever is due, so none sleeps while there is work. A thread that sleeps after
each short job is woken on the core of the one that woke it, and the two then run in turns.
"""

import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import Generic, TypeVar

Job = TypeVar("Job")
Half = TypeVar("Half")
Result = TypeVar("Result")


class Pipeline(Generic[Job, Half, Result]):
    """Runs once. Few jobs are in flight: that bounds the memory and the wait after Ctrl-C."""

    def __init__(
        self, jobs: Iterator[Job], first: Callable[[Job], Half], second: Callable[[Half], Result]
    ) -> None:
        self._jobs, self._first, self._second = jobs, first, second
        self._changed = threading.Condition()
        self._started = 0
        self._halves: dict[int, Half] = {}
        self._results: list[Result] = []
        self._errors: list[BaseException] = []

    def run(self, threads: int, most_in_flight: int) -> list[Result]:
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
            while task := self._next_task(most_in_flight):
                task()
        except BaseException as error:
            self._fail(error)

    def _fail(self, error: BaseException) -> None:
        with self._changed:
            self._errors.append(error)
            self._changed.notify_all()

    def _next_task(self, most_in_flight: int) -> Callable[[], None] | None:
        with self._changed:
            while not self._errors:
                done = len(self._results)
                if done in self._halves:
                    return partial(self._run_second, self._halves.pop(done))
                if self._started - done < most_in_flight:
                    for job in self._jobs:
                        self._started += 1
                        return partial(self._run_first, self._started - 1, job)
                    if self._started == done:
                        break
                self._changed.wait()
        return None

    def _run_first(self, index: int, job: Job) -> None:
        half = self._first(job)
        with self._changed:
            self._halves[index] = half

    def _run_second(self, half: Half) -> None:
        result = self._second(half)
        with self._changed:
            self._results.append(result)
            self._changed.notify_all()
