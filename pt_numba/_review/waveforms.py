"""The signal round a few beats, kept so that they can be averaged without another pass."""

from dataclasses import dataclass

import numpy as np

from .._data.arrays import Array
from .._data.beats import BeatData
from .._data.spans import overlaps, union
from .._kernels.averaging import STEP_ONE
from .batches import StepBlock


@dataclass
class Waveforms:
    """`steps` is peaks x leads x time. Each lead is scaled to `STEP_ONE`, or is zero if it has
    a gap there."""

    peaks: Array  # of any shape, with -1 for none
    steps: Array


class WaveformKeeper:
    """Cuts the steps at `reach` from some of the beats, out of each block that it is shown."""

    def __init__(self, beats: BeatData, rows: Array, reach: Array, step_samples: float) -> None:
        self._peaks, self._reach = beats.peaks, reach
        self._span = reach[[0, -1]] * step_samples
        self._places = np.full(len(beats.peaks) + 1, -1, np.int32)
        self._places[rows.ravel()] = np.arange(rows.size)
        steps = np.zeros((rows.size, 1, len(reach)), np.int16)
        self.waveforms = Waveforms(np.append(beats.peaks, -1)[rows], steps)

    def keep(self, block: StepBlock) -> StepBlock:
        """Take what is wanted of a block, and hand it on."""
        kept, places = self.waveforms, self._places[block.beats]
        if kept.steps.shape[1] != len(block.leads):
            kept.steps = np.zeros((len(kept.steps), len(block.leads), len(self._reach)), np.int16)
        own = np.flatnonzero(places >= 0)
        starts, stops = self._peaks[block.beats][own] + self._span[:, None]
        for lead, (steps, gaps) in enumerate(zip(block.leads, block.gaps, strict=True)):
            whole = own[~overlaps(union(gaps), starts, stops)]
            rows = steps[block.places[whole, None] + self._reach]
            sizes = np.abs(rows).max(axis=1, keepdims=True)
            kept.steps[places[whole], lead] = np.rint(rows / np.where(sizes, sizes, 1) * STEP_ONE)
        return block
