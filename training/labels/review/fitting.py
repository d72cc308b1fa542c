"""Gradient descent for the review's network."""

import numpy as np
import torch
from numpy.typing import NDArray
from torch.nn import functional

from pt_numba._kernels.labels.features import PRESENT
from pt_numba._kernels.labels.layout import CLASSES, REVIEW_ROWS, REVIEW_TAPS
from pt_numba._kernels.labels.state import FEATURES
from pt_numba._review.reading import FEATURE_ONE

from ...descent import seeded
from ..fitting import Network, descend

_BATCH, _ROWS = 16, 256
_IMPORTANCE = (1.0, 1.5, 1.5, 1.0)  # of the classes: a missed ectopic beat spoils HRV
_BLUR = 0.08  # an offset on each feature, so that a patient cannot be known by them


def fit(features: NDArray[np.int8], answers: NDArray[np.int8], rounds: int, seed: int) -> Network:
    """A new network, after so many rounds."""
    rng, network = seeded(seed), Network(REVIEW_TAPS)
    # A column that no feature uses is zero in the package, so it gets no blur here.
    blur = torch.tensor(
        _BLUR * features[::97].any(axis=0) * (np.arange(FEATURES) != PRESENT)
    ).float()

    def loss() -> torch.Tensor:
        rows = rng.integers(len(features) - _ROWS, size=(_BATCH, 1)) + np.arange(_ROWS)
        given = torch.tensor(features[rows]) / FEATURE_ONE
        given += blur * torch.randn(_BATCH, 1, FEATURES) * given[..., PRESENT, None]
        odds = network(given)[..., :CLASSES].flatten(0, 1)
        wanted = torch.tensor(answers[rows[:, REVIEW_ROWS:-REVIEW_ROWS]]).long().flatten()
        return functional.cross_entropy(odds, wanted, torch.tensor(_IMPORTANCE), ignore_index=-1)

    return descend(network, loss, rounds)
