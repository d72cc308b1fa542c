"""Whether a long interval hides a beat that was missed, or the ventricles really did not beat."""

import numpy as np

from .._data.arrays import Array
from .._data.skipped import skipped
from .batches import StepBlock
from .plan import Plan
from .series import after, before

_LONG = 1.5  # beside its neighbours: enough for all that `nn` may ask about
_T_WAVE_S, _COMPLEX_S = 0.36, 0.1  # after the first beat, and to each side of the second
# Of the second beat's steepest slope. A blocked atrial beat makes less than the first, and resets
# the sinus node. A missed beat leaves just two cycles, so there a smaller wave is suspect.
_HIDDEN, _HIDDEN_IN_TWO_CYCLES = 0.35, 0.17


class Skips:
    """`empty` says of each beat whether it ends a long interval with nothing like a beat in it."""

    def __init__(self, gaps: Array, plan: Plan) -> None:
        """`gaps` is the samples from each beat to the next."""
        seconds = gaps * plan.sample_s
        long = np.flatnonzero(skipped(seconds, _LONG) & (seconds < plan.pause_s))
        cycles = seconds[long] / (before(seconds)[long] + after(seconds)[long])
        self._limits = np.where(np.abs(cycles - 1) < 0.05, _HIDDEN_IN_TWO_CYCLES, _HIDDEN)
        self._ends, self._lengths, self._rate = long + 1, seconds[long] * plan.rate, plan.rate
        self.empty = np.zeros(len(gaps) + 1, bool)

    def look_into(self, block: StepBlock) -> StepBlock:
        """Judge the intervals that end in a block, and hand it on. One clear lead is enough."""
        own = slice(*np.searchsorted(self._ends, [block.beats.start, block.beats.stop]))
        ends, lengths = self._ends[own], self._lengths[own, None]
        half = round(_COMPLEX_S * self._rate)
        offsets = np.arange(-int(lengths.max(initial=half)), half + 1)
        inside = offsets > np.minimum(_T_WAVE_S * self._rate, 0.4 * lengths) - lengths
        inside &= offsets < -half
        for steps in block.leads:
            cut = steps.take(block.places[ends - block.beats.start, None] + offsets, mode="clip")
            slopes = np.abs(cut[:, :-2] + cut[:, 1:-1] + cut[:, 2:])
            hidden = (slopes * inside[:, 1:-1]).max(axis=1)
            found = slopes[:, -2 * half :].max(axis=1)
            self.empty[ends] |= hidden < self._limits[own] * found
        return block
