"""Labels peaks as they become final, from the steps of the block in hand."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._data.arrays import Array
from .._data.classes import LABELS, Labels
from .._data.options import PRESETS
from .._kernels.labels import features, network
from .._kernels.labels.layout import LEAD_WEIGHT, ROWS_AHEAD, ROWS_BACK
from .._kernels.labels.state import FEATURES, STATE
from .label_plan import label_models, label_plans
from .memory import aligned, aligned_zeros
from .plan import grid_for
from .settings import Settings

_SILENCE_S = 2.0
_LETTERS = np.array(LABELS)


class Placed(NamedTuple):
    """The peaks that are ready, the row of each, and the number of new rows."""

    peaks: Array
    rows: Array
    rows_added: int


class FeatureExtractor:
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

    def place(self, peaks: Array, horizon: int, settled: int | None) -> Placed:
        """Give rows to more peaks.

        No peak is still to come before the sample `horizon`. Steps are final up to `settled`; all
        are, if that is None.
        """
        peaks = np.concatenate([self._waiting, peaks])
        if settled is not None:
            horizon = min(horizon, self._grid.samples(settled - self._reach))
            peaks, self._waiting = np.split(peaks, [np.searchsorted(peaks, horizon)])
        earlier = np.concatenate([[self._clock], peaks])[:-1]
        blanks = np.maximum(peaks - earlier - 1, 0) // self._silence
        rows = (blanks + 1).cumsum() - 1
        self._clock, count = (int(peaks[-1]), int(rows[-1]) + 1) if len(peaks) else (self._clock, 0)
        blank = 0 if settled is None else max(horizon - self._clock - 1, 0) // self._silence
        self._clock += blank * self._silence
        return Placed(peaks, rows, count + blank)

    def extract(
        self, lead: int, steps: Array, places: Array, peaks: Array, rows: Array, table: Array
    ) -> None:
        """Fill in the peaks' rows from the steps round their places."""
        features.extract(steps, places, peaks, rows, self._plans, self._states[lead], table)

    def warm_up_templates(self, steps: Sequence[Array], places: Array, peaks: Array) -> None:
        """Before the first beat, get to know some that are taken to be the patient's usual ones."""
        table, rows = (
            np.zeros((len(peaks), FEATURES), np.float32),
            np.arange(len(peaks), dtype=np.int64),
        )
        for lead, own_steps in enumerate(steps):
            self.extract(lead, own_steps, places, peaks, rows, table)
            self._states[lead]["rhythm"]["last"] = 0


class BeatClassifier:
    """Holds the last rows of features, since a beat's logits depend on the rows on both sides."""

    def __init__(self, settings: Settings, leads: int) -> None:
        self.extractor = FeatureExtractor(settings, leads)
        self._held = [np.zeros((ROWS_BACK, FEATURES), np.float32)] * leads
        self._rows = np.empty(0, np.int64)  # of the beats among them that have no logits yet
        self._values = aligned(network.ROOM, np.int16)

    def predict_logits(
        self, steps: Sequence[Array], places: Array, placed: Placed, final: bool
    ) -> Array:
        """Take more beats. Returns the weighted logits of those that have become final."""
        peaks, rows, count = placed
        count += ROWS_AHEAD if final else 0
        held = len(self._held[0])
        ready = max(held + count - ROWS_BACK - ROWS_AHEAD, 0)
        logits = np.zeros((ready, LEAD_WEIGHT + 1), np.float32)
        for lead, own_steps in enumerate(steps):
            table = np.zeros((held + count + 1, FEATURES), np.float32)
            table[:held] = self._held[lead]
            self.extractor.extract(lead, own_steps, places, peaks, rows, table[held:])
            network.predict_logits(table.ravel(), label_models(), self._values, logits)
            self._held[lead] = table[ready:-1].copy()
        rows = np.concatenate([self._rows, rows + held - ROWS_BACK])
        self._rows = rows[rows >= ready] - ready
        return logits.take(rows[rows < ready], axis=0)


def labels_for(logits: Array) -> Labels:
    """The label for each row of logits."""
    numbers = np.empty(len(logits), np.uint8)
    network.classify(logits, numbers)
    letters: Labels = _LETTERS.take(numbers)
    return letters


class Labeller:
    """The stream's labels."""

    def __init__(self, settings: Settings, leads: int) -> None:
        self._grid, self._classifier = grid_for(settings), BeatClassifier(settings, leads)
        self._labels = [_LETTERS[:0]]

    def add(
        self, steps: Sequence[Array], start: int, peaks: Array, horizon: int, settled: int | None
    ) -> None:
        """Take a block's new peaks, and each lead's steps from the sample `start` on."""
        placed = self._classifier.extractor.place(peaks, horizon, settled)
        if placed.rows_added or settled is None:
            places = self._grid.step_of(placed.peaks) - self._grid.steps(start)
            self._labels.append(
                labels_for(self._classifier.predict_logits(steps, places, placed, settled is None))
            )

    def take(self) -> Labels:
        """The labels that have become final since this was last called."""
        letters, self._labels = np.concatenate(self._labels), self._labels[:1]
        return letters
