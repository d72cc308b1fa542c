"""Keeping the server small, although it holds a week's beats and edits them again and again."""

import ctypes
import mmap
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np

from .._review.waveforms import Waveforms
from .._rhythm import Concluded
from .._waves.averages import Averages, average

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_WORTH_A_FILE = 16 << 20  # bytes


def share_freed_memory() -> None:
    """glibc keeps what a thread has freed for that thread, and any of ours may work on a week.

    It also moves a week's arrays into the heap, where the gaps between them grow with every edit.
    """
    if sys.platform == "linux" and (option := getattr(ctypes.CDLL(None), "mallopt", None)):
        option(_M_ARENA_MAX, 1)
        option(_M_MMAP_THRESHOLD, 2 << 20)
        option(_M_TRIM_THRESHOLD, 16 << 20)


class ShelvedWaveforms:
    """Those of a long recording lie in a nameless file, and in memory only while they are read."""

    def __init__(self, waveforms: Waveforms, folder: Path) -> None:
        self.waveforms, steps = waveforms, waveforms.steps
        self._mapped: mmap.mmap | None = None
        if sys.platform == "linux" and steps.nbytes > _WORTH_A_FILE:
            with suppress(OSError), tempfile.TemporaryFile(dir=folder) as file:
                steps.tofile(file)
                file.flush()
                self._mapped = mmap.mmap(file.fileno(), steps.nbytes)
                mapped = np.frombuffer(self._mapped, steps.dtype).reshape(steps.shape)
                self.waveforms = Waveforms(waveforms.peaks, mapped)

    def average(self, beats: Concluded) -> Averages:
        averages = average(beats, self.waveforms)
        if sys.platform == "linux" and self._mapped:
            self._mapped.madvise(mmap.MADV_DONTNEED)
        return averages
