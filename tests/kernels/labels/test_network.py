"""The labelling network in whole numbers, against a plain one in floating point."""

import numpy as np
import pytest

from pt_numba._detect.label_plan import LABEL_WEIGHTS_FILE, label_models
from pt_numba._detect.network import stored_weights
from pt_numba._kernels.labels import network
from pt_numba._kernels.labels.features import PRESENT
from pt_numba._kernels.labels.layout import (
    CHANNELS,
    LEAD_WEIGHT,
    LEAST_LEAD_WEIGHT,
    REVIEW_TAPS,
    TAPS,
)
from pt_numba._kernels.labels.state import FEATURES
from pt_numba._kernels.network.layout import VALUE_LIMIT, VALUE_ONE, WEIGHT_BITS
from pt_numba._review.context import REVIEW_WEIGHTS_FILE

both_networks = pytest.mark.parametrize(
    "model", [(LABEL_WEIGHTS_FILE, TAPS), (REVIEW_WEIGHTS_FILE, REVIEW_TAPS)], ids=lambda m: m[0]
)


def weights_of(file, taps):
    stored = {name: array.astype(float) for name, array in stored_weights(file).items()}
    return stored, np.split(stored["weights"], FEATURES + 3 * CHANNELS * np.arange(len(taps)))


def plain(features, file, all_taps):
    stored, layers = weights_of(file, all_taps)
    values = np.clip(features @ layers[0] + stored["biases"][0], 0, VALUE_LIMIT)
    for taps, weights, biases in zip(all_taps, layers[1:], stored["biases"][1:], strict=True):
        rows = np.arange(-taps[0], len(values) - taps[-1])
        read = np.hstack([values[rows + tap] for tap in taps])
        values = np.minimum(values[rows] + np.maximum(read @ weights + biases, 0), VALUE_LIMIT)
    return values @ stored["last_weights"] + stored["last_biases"]


@pytest.mark.parametrize("rows", [1, 2, network.BATCH, 2 * network.BATCH + 1])
@both_networks
def test_the_answers_are_those_of_floating_point(rows, model):
    beside = sum(taps[-1] - taps[0] for taps in model[1])
    features = np.random.default_rng(rows).uniform(-0.3, 0.7, (rows + beside + 1, FEATURES))
    features[:, PRESENT] = 1
    features = (np.rint(features * VALUE_ONE) / VALUE_ONE).astype(np.float32)
    logits, values = (
        np.zeros((rows, LEAD_WEIGHT + 1), np.float32),
        np.full(network.ROOM, 999, np.int16),
    )
    network.predict_logits(features.ravel(), label_models(*model), values, logits)
    wanted = plain(features[:-1], *model)
    np.testing.assert_allclose(
        logits[:, :LEAD_WEIGHT] / logits[:, LEAD_WEIGHT:], wanted[:, :LEAD_WEIGHT], atol=0.1
    )
    np.testing.assert_allclose(
        logits[:, LEAD_WEIGHT], np.abs(wanted[:, LEAD_WEIGHT]) + LEAST_LEAD_WEIGHT, atol=0.1
    )


@both_networks
def test_no_sum_can_overflow(model):
    stored, layers = weights_of(*model)
    assert np.abs(stored["weights"]).max() < 2 ** (15 - WEIGHT_BITS)
    most = max(np.abs(layer).sum(axis=0).max() for layer in layers) * VALUE_LIMIT
    assert (most + np.abs(stored["biases"]).max()) * VALUE_ONE * 2**WEIGHT_BITS < 2**31


def test_doubt_and_a_beat_that_no_lead_shows_are_unclassified():
    logits = np.array(
        [[3, 0, 0, 0, 1], [0, 0.5, -4, -4, 1], [0, 2, 0, 0, 1], [0, 0, 2, 0, 1]], "f4"
    )
    logits = np.vstack([logits, np.array([[2, 0, 2.1, 0, 1], [0, 0, 0, 1, 1], [0] * 5], "f4")])
    labels = np.empty(len(logits), np.uint8)
    network.classify(logits, labels)
    assert "".join("NSVQ"[label] for label in labels) == "NNSVQQQ"
