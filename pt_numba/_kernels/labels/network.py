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
from ..network.integers import (
    ROWS,
    add_to_rows,
    add_values,
    eight_times,
    rows_at_once,
    store_rows,
    truncated,
)
from ..network.layout import VALUE_ONE
from ..simd import Vector, lane_of, load, load_wide, narrow, repeat, store, widen
from .features import PRESENT
from .layout import CHANNELS, CLASSES, LEAD_WEIGHT, LEAST_LEAD_WEIGHT, REVIEW_ROWS
from .plans import Models
from .state import FEATURES

BATCH = 512  # rows
# Room for a batch of one layer's values, and then for eight rows of features and of outputs.
_FEATURES_AT = (BATCH + 2 * REVIEW_ROWS + ROWS) * CHANNELS
_OUTPUT_AT = _FEATURES_AT + ROWS * FEATURES
ROOM = _OUTPUT_AT + ROWS * CHANNELS
N, S, V, Q = range(CLASSES)

# In logits. A beat of the usual shape that is only slightly early is taken to be sinus.
_S_MARGIN = 1.0
_V_MARGIN = 0.4  # a smaller lead of N over V, or of V over N, decides nothing


@helper
def _eight_rows(layer: int, at: int, model: Record, values: Array) -> None:
    """A layer's output for eight rows from `at` on, in two halves, into `_OUTPUT_AT`."""
    taps, width = (3, CHANNELS) if layer else (1, FEATURES)
    for row in range(0, ROWS, rows_at_once()):
        for half in range(2):
            sums = eight_times(load_wide(model.biases, layer * CHANNELS + half * WIDE))
            to = (FEATURES + 3 * (layer - 1) * CHANNELS) * CHANNELS if layer else 0
            for tap in range(taps):
                apart = model.taps[layer - 1, tap] - model.taps[layer - 1, 0] if layer else 0
                start = at + (row + apart) * width
                for pair in range(start, start + width, 2):
                    sums = add_to_rows(
                        model.weights, to + 2 * WIDE * half, values, pair, width, sums
                    )
                    to += 2 * CHANNELS
            store_rows(values, _OUTPUT_AT + row * CHANNELS + half * WIDE, CHANNELS, sums)


@helper
def _first_layer(features: Array, first: int, rows: int, model: Record, values: Array) -> None:
    for row in range(0, rows, ROWS):
        for k in range(0, min(rows - row, ROWS) * FEATURES, WIDE):
            scaled = load_wide(features, (first + row) * FEATURES + k) * VALUE_ONE
            store(values, _FEATURES_AT + k, truncated(scaled))
        _eight_rows(0, _FEATURES_AT, model, values)
        for k in range(0, ROWS * CHANNELS, WIDE):
            store(values, row * CHANNELS + k, load_wide(values, _OUTPUT_AT + k))


@helper
def _layer(layer: int, rows: int, model: Record, values: Array) -> None:
    """In place: each row moves to where the first row that it reads was."""
    for at in range(0, rows * CHANNELS, ROWS * CHANNELS):
        _eight_rows(layer + 1, at, model, values)
        for k in range(0, ROWS * CHANNELS, WIDE):
            own = load_wide(values, at - model.taps[layer, 0] * CHANNELS + k)
            store(values, at + k, add_values(own, load_wide(values, _OUTPUT_AT + k)))


@inlined
def _outputs(row: int, model: Record, values: Array) -> Vector:
    outputs = load(model.last_biases, 0)
    for first in range(0, CHANNELS, LANES):
        inputs = narrow(widen(load(values, row * CHANNELS + first)))
        part = repeat(0.0)  # short chains of sums, which the CPU runs side by side
        for k in range(LANES):
            part += load(model.last_weights, (first + k) * LANES) * lane_of(inputs, k)
        outputs += part
    return outputs


@kernel
def predict_logits(features: Floats1D, models: Models, values: Shorts1D, logits: Floats2D) -> None:
    """Add one lead's weighted logits to `logits`, and its weight to the column `LEAD_WEIGHT`.

    `features` is flat. It has the model's `rows_back` before those of `logits`, and after them
    its `rows_ahead` and a spare one.
    """
    model = models[0]
    for first in range(0, len(logits), BATCH):
        count = min(len(logits) - first, BATCH)
        rows = count + model.rows_back + model.rows_ahead
        _first_layer(features, first, rows, model, values)
        for layer in range(model.layers):
            rows -= model.taps[layer, 2] - model.taps[layer, 0]
            _layer(layer, rows, model, values)
        for row in range(first, first + count):
            outputs = _outputs(row - first, model, values)
            present = features[(row + model.rows_back) * FEATURES + PRESENT]
            lead_weight = present * lane_of(abs(outputs) + LEAST_LEAD_WEIGHT, LEAD_WEIGHT)
            for column in range(CLASSES):
                logits[row, column] += lane_of(outputs * lead_weight, column)
            logits[row, LEAD_WEIGHT] += lead_weight


@kernel
def classify(logits: Floats2D, labels: Bytes1D) -> None:
    """The class of the beat in each row."""
    for k in range(len(logits)):
        row, lead_weight = logits[k], logits[k, LEAD_WEIGHT]
        if lead_weight == 0.0 or row[Q] > max(row[N], row[S], row[V]):
            labels[k] = Q
        elif row[S] > max(row[V], row[N] + _S_MARGIN * lead_weight):
            labels[k] = S
        elif abs(row[V] - row[N]) < _V_MARGIN * lead_weight:
            labels[k] = Q
        else:
            labels[k] = V if row[V] > row[N] else N
