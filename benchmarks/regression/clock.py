"""The clock for work on one thread, which stands still while another program has the core.

Under `counting.py` it counts instructions in place of seconds.
"""

import ctypes
import os
import re
import sys
import time
from pathlib import Path

COUNTER_VARIABLE = "PT_NUMBA_COUNTER"  # names the library that `requests.c` is compiled to


class InstructionClock:
    """Callgrind reports only to a file. Reading that is not counted."""

    def __init__(self, library: Path) -> None:
        self._requests, self._folder, self._total = ctypes.PyDLL(str(library)), Path.cwd(), 0
        self.start = self._requests.start

    def __call__(self) -> float:
        self._requests.pause_and_dump()
        for dump in self._folder.glob(f"callgrind.out.{os.getpid()}.*"):
            self._total += int(re.findall(rb"\ntotals: (\d+)", dump.read_bytes())[0])
            dump.unlink()
        self._requests.resume()
        return self._total


counter = InstructionClock(Path(name)) if (name := os.environ.get(COUNTER_VARIABLE)) else None
# Windows counts a thread's time in steps of 16 ms, which is longer than the calls.
busy_time = counter or (time.perf_counter if sys.platform == "win32" else time.thread_time)


def stay_busy_until(end: float) -> None:
    """Spinning, because a sleep is far too coarse for the microseconds that a block takes."""
    while (left := end - busy_time()) > 0:
        sum(range(int(left) // 200))  # less than is left of a count, and nothing of a time
