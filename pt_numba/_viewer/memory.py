"""Keeping the server small, although it holds a week's beats and edits them again and again."""

import mmap
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np

from .._review.waveforms import Waveforms
from .._rhythm import Concluded
from .._waves.averages import Averages, average

_WORTH_A_FILE = 16 << 20  # bytes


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
