"""Labels peaks as they become final, from the steps of the block in hand."""

from collections.abc import Sequence

import numpy as np

from .._data.classes import LABELS, Labels
from .._data.options import PRESETS
from .._kernels.jit import Array
from .._kernels.labels import features, network
from .._kernels.labels.layout import ROWS_AHEAD, ROWS_BACK, SAY
from .._kernels.labels.state import FEATURES, STATE
from .label_plan import label_models, label_plans
from .memory import aligned, aligned_zeros
from .plan import grid_for
from .settings import Settings

_SILENCE_S = 2.0
_LETTERS = np.array(LABELS)


class Describer:
    """Turns peaks into rows of features for each lead.

    Every two seconds without a beat add a blank row, so that no label waits long for the next rows.
    """

    def __init__(self, settings: Settings, leads: int) -> None:
        self._grid, self._plans = grid_for(settings), label_plans(settings)
        self._states = [aligned_zeros(1, STATE) for _ in range(leads)]
        self._silence = round(_SILENCE_S * settings.sampling_rate * PRESETS[settings.preset].scale)
        self._reach = int(self._plans[0]["reach"])
        self._waiting = np.empty(0, np.int64)  # peaks whose T wave is still to come
        self._clock = 0  # the sample of the last row

    def place(self, peaks: Array, horizon: int, settled: int | None) -> tuple[Array, Array, int]:
        """The peaks that can be described now, the row of each, and the number of new rows.

        No peak is still to come before the sample `horizon`. Steps are final up to `settled`; all
        are, if that is None.
        """
        peaks = np.concatenate([self._waiting, peaks])
        if settled is not None:
            horizon = min(horizon, self._grid.samples(settled - self._reach))
            peaks, self._waiting = np.split(peaks, [np.searchsorted(peaks, horizon)])
        blanks = np.maximum(np.diff(peaks, prepend=self._clock) - 1, 0) // self._silence
        rows = np.cumsum(blanks + 1) - 1
        self._clock, count = (int(peaks[-1]), int(rows[-1]) + 1) if len(peaks) else (self._clock, 0)
        blank = 0 if settled is None else max(horizon - self._clock - 1, 0) // self._silence
        self._clock += blank * self._silence
        return peaks, rows, count + blank

    def describe(
        self, lead: int, steps: Array, start: int, peaks: Array, rows: Array, table: Array
    ) -> None:
        """Fill in the peaks' rows from the steps of a block that begins at the sample `start`."""
        first_step = self._grid.steps(start)
        features.describe(steps, first_step, peaks, rows, self._plans, self._states[lead], table)


class Labeller:
    """Holds the last rows of features, since a label depends on the rows on both sides."""

    def __init__(self, settings: Settings, leads: int) -> None:
        self._describer = Describer(settings, leads)
        self._held = [np.zeros((ROWS_BACK, FEATURES), np.float32)] * leads
        self._rows = np.empty(0, np.int64)  # of the beats among them that have no label yet
        self._values = aligned(network.ROOM, np.int16)
        self._labels = [np.empty(0, np.uint8)]

    def add(
        self, steps: Sequence[Array], start: int, peaks: Array, horizon: int, settled: int | None
    ) -> None:
        """Take a block's new peaks, and each lead's steps from the sample `start` on."""
        peaks, rows, count = self._describer.place(peaks, horizon, settled)
        count += ROWS_AHEAD if settled is None else 0
        if count == 0:
            return
        held = len(self._held[0])
        ready = max(held + count - ROWS_BACK - ROWS_AHEAD, 0)
        totals = np.zeros((ready, SAY + 1), np.float32)
        for lead, own_steps in enumerate(steps):
            table = np.zeros((held + count + 1, FEATURES), np.float32)
            table[:held] = self._held[lead]
            self._describer.describe(lead, own_steps, start, peaks, rows, table[held:])
            network.weigh(table.ravel(), label_models(), self._values, totals)
            self._held[lead] = table[ready:-1].copy()
        rows = np.concatenate([self._rows, rows + held - ROWS_BACK])
        rows, self._rows = rows[rows < ready], rows[rows >= ready] - ready
        self._labels.append(np.empty(len(rows), np.uint8))
        network.choose(totals, rows, self._labels[-1])

    def take(self) -> Labels:
        """The labels that have become final since this was last called."""
        numbers, self._labels = np.concatenate(self._labels), self._labels[:1]
        letters: Labels = _LETTERS[numbers]
        return letters
