"""Whether a long interval hides a beat that was missed, or the ventricles really did not beat."""

import numpy as np

from .._data.arrays import Array
from .._data.skipped import skipped
from .._kernels.labels.skips import steepest_slopes
from .batches import StepBlock
from .plan import Plan
from .series import after, before

_LONG = 1.5  # beside its neighbours: enough for all that `nn` may ask about
_T_WAVE_S, COMPLEX_S = 0.36, 0.1  # after the first beat, and to each side of the second
# Of the second beat's steepest slope. A blocked atrial beat makes less than the first, and resets
# the sinus node. A missed beat leaves just two cycles, so there a smaller wave is suspect.
HIDDEN, _HIDDEN_IN_TWO_CYCLES = 0.35, 0.17


class Skips:
    """`no_hidden_beat`: whether each beat ends a long interval with nothing like a beat in it."""

    def __init__(self, gaps: Array, plan: Plan) -> None:
        """`gaps` is the samples from each beat to the next."""
        seconds = gaps * plan.sample_s
        long = np.flatnonzero(skipped(seconds, _LONG) & (seconds < plan.pause_s))
        cycles = seconds[long] / (before(seconds)[long] + after(seconds)[long])
        self._limits = np.where(np.abs(cycles - 1) < 0.05, _HIDDEN_IN_TWO_CYCLES, HIDDEN)
        lengths = seconds[long] * plan.rate
        searched = lengths - np.minimum(_T_WAVE_S * plan.rate, 0.4 * lengths)
        self._ends, self._backs = long + 1, np.ceil(searched).astype(np.int64) - 1
        self._half = round(COMPLEX_S * plan.rate)
        self.no_hidden_beat = np.zeros(len(gaps) + 1, bool)

    def look_into(self, block: StepBlock) -> StepBlock:
        """Judge the intervals that end in a block, and hand it on. One clear lead is enough."""
        own = slice(*self._ends.searchsorted([block.beats.start, block.beats.stop]))
        ends, slopes = self._ends[own], np.empty((2, own.stop - own.start), np.float32)
        places = block.places[ends - block.beats.start]
        for steps in block.leads:
            steepest_slopes(steps, places, self._backs[own], self._half, slopes)
            self.no_hidden_beat[ends] |= slopes[0] < self._limits[own] * slopes[1]
        return block
