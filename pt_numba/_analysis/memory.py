"""Keeping a process that works on days of beats within the memory that it really uses."""

import ctypes
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def share_freed_memory(largest_kept: int) -> None:
    """glibc keeps what a thread has freed for that thread, and moves a week's arrays into the
    heap, where gaps grow between them. Together that costs over 100 MB.

    Arrays of over `largest_kept` bytes are then handed back at once, and cost more time to make.
    """
    if sys.platform == "linux" and (option := getattr(ctypes.CDLL(None), "mallopt", None)):
        option(_M_ARENA_MAX, 1)
        option(_M_MMAP_THRESHOLD, largest_kept)
        option(_M_TRIM_THRESHOLD, 8 * largest_kept)
