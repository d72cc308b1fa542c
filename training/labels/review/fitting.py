"""Gradient descent for the review's network."""

import numpy as np
import torch
from numpy.typing import NDArray
from torch.nn import functional

from pt_numba._kernels.labels.features import PRESENT
from pt_numba._kernels.labels.layout import CLASSES, FEATURE_ONE, REVIEW_ROWS, REVIEW_TAPS
from pt_numba._kernels.labels.state import FEATURES

from ...descent import seeded
from ..fitting import Network, descend

_BATCH, _ROWS = 16, 256
_CLASS_WEIGHTS = (1.0, 1.5, 1.5, 1.0)  # of the classes: a missed ectopic beat spoils HRV
_FEATURE_NOISE = 0.08  # an offset on each feature, so that a patient cannot be known by them


def fit(features: NDArray[np.int8], answers: NDArray[np.int8], rounds: int, seed: int) -> Network:
    """A new network, after so many rounds."""
    rng, network = seeded(seed), Network(REVIEW_TAPS)
    # A column that no feature uses is zero in the package, so it gets no blur here.
    noise = torch.tensor(
        _FEATURE_NOISE * features[::97].any(axis=0) * (np.arange(FEATURES) != PRESENT)
    ).float()

    def loss() -> torch.Tensor:
        rows = rng.integers(len(features) - _ROWS, size=(_BATCH, 1)) + np.arange(_ROWS)
        given = torch.tensor(features[rows]) / FEATURE_ONE
        given += noise * torch.randn(_BATCH, 1, FEATURES) * given[..., PRESENT, None]
        logits = network(given)[..., :CLASSES].flatten(0, 1)
        wanted = torch.tensor(answers[rows[:, REVIEW_ROWS:-REVIEW_ROWS]]).long().flatten()
        return functional.cross_entropy(
            logits, wanted, torch.tensor(_CLASS_WEIGHTS), ignore_index=-1
        )

    return descend(network, loss, rounds)
