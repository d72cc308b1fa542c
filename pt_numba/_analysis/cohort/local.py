"""Run jobs on worker processes of this machine.

The standard library's pools do not say which job a dead worker held: one gives up on every job,
and the other waits for ever. Here each worker has its own pipe and one job at a time.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from ..job import Job
from .outcome import Outcome, attempt, failure

Work = Callable[[Job], Outcome]

_MOST_ON_WINDOWS = 60  # it waits for at most 63 handles at once, and Python needs some itself


class _Worker:
    def __init__(self, work: Work) -> None:
        # A fork would copy locks that other threads hold.
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, work), daemon=True)
        self._process.start()
        theirs.close()  # or its death would not end the pipe

    def send(self, job: Job) -> None:
        with suppress(OSError):  # `receive` finds out that it is dead
            self.pipe.send(job)

    def receive(self) -> Outcome | None:
        """The outcome, or None if the worker has died."""
        try:
            outcome: Outcome = self.pipe.recv()
        except (EOFError, OSError):
            return None
        return outcome

    def stop(self) -> int | None:
        """End the process, and return its exit status."""
        self._process.kill()
        self._process.join()
        self.pipe.close()
        return self._process.exitcode


def run_on_processes(
    jobs: Mapping[int, Job], count: int, work: Work = attempt
) -> Iterator[tuple[int, Outcome]]:
    """A job whose worker dies gets one more try, since the cause may have lain elsewhere."""
    count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
    queue, retried = deque(jobs), set()
    busy: dict[_Worker, int] = {}
    idle: list[_Worker] = []
    try:
        while queue or busy:
            while queue and len(busy) < count:
                worker = idle.pop() if idle else _Worker(work)
                busy[worker] = queue.popleft()
                worker.send(jobs[busy[worker]])
            ready = wait([worker.pipe for worker in busy])
            worker = next(worker for worker in busy if worker.pipe in ready)
            outcome, index = worker.receive(), busy.pop(worker)
            if outcome:
                idle.append(worker)
                yield index, outcome
            elif index in retried:
                yield index, failure(jobs[index], f"its worker died twice (status {worker.stop()})")
            else:
                worker.stop()
                retried.add(index)
                queue.append(index)
    finally:
        for worker in [*busy, *idle]:
            worker.stop()


def _serve(pipe: "Connection[Outcome, Job]", work: Work) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which stops us
    gc.set_threshold(100_000)  # as in the command line's own process
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(work(pipe.recv()))


def _leave_with_parent() -> None:
    """A worker that outlived a killed run would race the rerun."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
