"""The clock for work on one thread, which stands still while another program has the core."""

import sys
import time

# Windows counts a thread's time in steps of 16 ms, which is longer than the calls.
busy_time = time.perf_counter if sys.platform == "win32" else time.thread_time
