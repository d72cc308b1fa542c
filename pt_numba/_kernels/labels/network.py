"""The labelling network, in whole numbers like the second opinion.

A layer takes many rows at once, so that its weights stay in the cache.
"""

import numpy as np

from ..grid import LANES, WIDE
from ..jit import Array, Boxed, Record, helper, inlined, kernel
from ..network.integers import add_products, add_values, rectified, truncated
from ..network.layout import VALUE_ONE
from ..simd import Vector, lane_of, load, load_wide, store
from .features import PRESENT
from .layout import CHANNELS, CLASSES, LEAST_SAY, REVIEW_ROWS, SAY
from .state import FEATURES

BATCH = 512  # rows
# Room for a batch of one layer's values, and then for two rows of features.
_FEATURES_AT = (BATCH + 2 * REVIEW_ROWS + 2) * CHANNELS
ROOM = _FEATURES_AT + 2 * FEATURES
N, S, V, Q = range(CLASSES)

# In log-odds. A beat of the usual shape that is only slightly early is taken to be sinus.
_BENEFIT_OF_DOUBT = 1.0
_DOUBT = 0.4  # a smaller lead of N over V, or of V over N, decides nothing

_Sums = tuple[Vector, Vector, Vector, Vector]  # two rows, each in two halves


@inlined
def _add_rows(sums: _Sums, values: Array, at: int, width: int, weights: Array, to: int) -> _Sums:
    """Add two neighbouring rows of values, times their weights."""
    a, b, c, d = sums
    for pair in range(0, width, 2):
        low, high = to + pair * CHANNELS, to + pair * CHANNELS + 2 * WIDE
        a = add_products(weights, low, values, at + pair, a)
        b = add_products(weights, high, values, at + pair, b)
        c = add_products(weights, low, values, at + width + pair, c)
        d = add_products(weights, high, values, at + width + pair, d)
    return a, b, c, d


@inlined
def _biases(layer: int, model: Record) -> _Sums:
    low = load_wide(model.biases, layer * CHANNELS)
    high = load_wide(model.biases, layer * CHANNELS + WIDE)
    return low, high, low, high


@helper
def _first_layer(features: Array, first: int, rows: int, model: Record, values: Array) -> None:
    for row in range(0, rows, 2):
        for k in range(0, 2 * FEATURES, WIDE):
            scaled = load_wide(features, (first + row) * FEATURES + k) * VALUE_ONE
            store(values, _FEATURES_AT + k, truncated(scaled))
        sums = _add_rows(_biases(0, model), values, _FEATURES_AT, FEATURES, model.weights, 0)
        for k in range(4):
            store(values, row * CHANNELS + k * WIDE, rectified(sums[k]))


@helper
def _layer(layer: int, rows: int, model: Record, values: Array) -> None:
    """In place: each row moves to where the first row that it reads was."""
    taps = model.taps[layer]
    for row in range(0, rows, 2):
        sums = _biases(layer + 1, model)
        for tap in range(3):
            to = (FEATURES + (3 * layer + tap) * CHANNELS) * CHANNELS
            at = (row + taps[tap] - taps[0]) * CHANNELS
            sums = _add_rows(sums, values, at, CHANNELS, model.weights, to)
        for k in range(4):
            own = load_wide(values, (row - taps[0]) * CHANNELS + k * WIDE)
            store(values, row * CHANNELS + k * WIDE, add_values(own, rectified(sums[k])))


@inlined
def _answers(row: int, model: Record, values: Array) -> Vector:
    answers = load(model.last_biases, 0)
    for k in range(CHANNELS):
        answers += load(model.last_weights, k * LANES) * values[np.uint64(row * CHANNELS + k)]
    return answers


@kernel
def weigh(features: Array, models: Boxed, values: Array, totals: Array) -> None:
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
def choose(totals: Array, labels: Array) -> None:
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
