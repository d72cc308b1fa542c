"""The labelling network, in whole numbers like the second opinion.

A layer takes many rows at once, so that its weights stay in the cache.
"""

from ..._data.arrays import (
    Array,
    Bytes1D,
    Floats1D,
    Floats2D,
    Record,
    Shorts1D,
)
from ..._jit import helper, inlined, kernel
from ..grid import LANES, WIDE
from ..network.integers import ROWS, add_to_rows, add_values, eight_times, store_rows, truncated
from ..network.layout import VALUE_ONE
from ..simd import Vector, lane_of, load, load_wide, store
from .features import PRESENT
from .layout import CHANNELS, CLASSES, LEAST_SAY, REVIEW_ROWS, SAY
from .plans import Models
from .state import FEATURES

BATCH = 512  # rows
# Room for a batch of one layer's values, and then for eight rows of features and of answers.
_FEATURES_AT = (BATCH + 2 * REVIEW_ROWS + ROWS) * CHANNELS
_ANSWER_AT = _FEATURES_AT + ROWS * FEATURES
ROOM = _ANSWER_AT + ROWS * CHANNELS
N, S, V, Q = range(CLASSES)

# In log-odds. A beat of the usual shape that is only slightly early is taken to be sinus.
_BENEFIT_OF_DOUBT = 1.0
_DOUBT = 0.4  # a smaller lead of N over V, or of V over N, decides nothing


@helper
def _eight_rows(layer: int, at: int, model: Record, values: Array) -> None:
    """A layer's answer to eight rows from `at` on, in two halves, into `_ANSWER_AT`."""
    taps, width = (3, CHANNELS) if layer else (1, FEATURES)
    for half in range(2):
        sums = eight_times(load_wide(model.biases, layer * CHANNELS + half * WIDE))
        to = (FEATURES + 3 * (layer - 1) * CHANNELS) * CHANNELS if layer else 0
        for tap in range(taps):
            apart = model.taps[layer - 1, tap] - model.taps[layer - 1, 0] if layer else 0
            start = at + apart * width
            for pair in range(start, start + width, 2):
                sums = add_to_rows(model.weights, to + 2 * WIDE * half, values, pair, width, sums)
                to += 2 * CHANNELS
        store_rows(values, _ANSWER_AT + half * WIDE, CHANNELS, sums)


@helper
def _first_layer(features: Array, first: int, rows: int, model: Record, values: Array) -> None:
    for row in range(0, rows, ROWS):
        for k in range(0, min(rows - row, ROWS) * FEATURES, WIDE):
            scaled = load_wide(features, (first + row) * FEATURES + k) * VALUE_ONE
            store(values, _FEATURES_AT + k, truncated(scaled))
        _eight_rows(0, _FEATURES_AT, model, values)
        for k in range(0, ROWS * CHANNELS, WIDE):
            store(values, row * CHANNELS + k, load_wide(values, _ANSWER_AT + k))


@helper
def _layer(layer: int, rows: int, model: Record, values: Array) -> None:
    """In place: each row moves to where the first row that it reads was."""
    for at in range(0, rows * CHANNELS, ROWS * CHANNELS):
        _eight_rows(layer + 1, at, model, values)
        for k in range(0, ROWS * CHANNELS, WIDE):
            own = load_wide(values, at - model.taps[layer, 0] * CHANNELS + k)
            store(values, at + k, add_values(own, load_wide(values, _ANSWER_AT + k)))


@inlined
def _answers(row: int, model: Record, values: Array) -> Vector:
    answers = load(model.last_biases, 0)
    for k in range(CHANNELS):
        answers += load(model.last_weights, k * LANES) * values[row * CHANNELS + k]
    return answers


@kernel
def weigh(features: Floats1D, models: Models, values: Shorts1D, totals: Floats2D) -> None:
    """Add one lead's log-odds, times its say, to `totals`, and its say to their column `SAY`.

    `features` is flat. It has the model's `rows_back` before those of `totals`, and after them
    its `rows_ahead` and a spare one.
    """
    model = models[0]
    for first in range(0, len(totals), BATCH):
        count = min(len(totals) - first, BATCH)
        rows = count + model.rows_back + model.rows_ahead
        _first_layer(features, first, rows, model, values)
        for layer in range(model.layers):
            rows -= model.taps[layer, 2] - model.taps[layer, 0]
            _layer(layer, rows, model, values)
        for row in range(first, first + count):
            answers = _answers(row - first, model, values)
            present = features[(row + model.rows_back) * FEATURES + PRESENT]
            say = present * (abs(lane_of(answers, SAY)) + LEAST_SAY)
            for column in range(CLASSES):
                totals[row, column] += say * lane_of(answers, column)
            totals[row, SAY] += say


@kernel
def choose(totals: Floats2D, labels: Bytes1D) -> None:
    """The class of the beat in each row."""
    for k in range(len(totals)):
        odds, say = totals[k], totals[k, SAY]
        if say == 0.0 or odds[Q] > max(odds[N], odds[S], odds[V]):
            labels[k] = Q
        elif odds[S] > max(odds[V], odds[N] + _BENEFIT_OF_DOUBT * say):
            labels[k] = S
        elif abs(odds[V] - odds[N]) < _DOUBT * say:
            labels[k] = Q
        else:
            labels[k] = V if odds[V] > odds[N] else N
