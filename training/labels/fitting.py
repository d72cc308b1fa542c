"""The labelling network in PyTorch, and gradient descent on a pool of examples."""

from collections.abc import Callable

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn
from torch.nn import functional
from tqdm import trange

from pt_numba._kernels.labels.features import PRESENT
from pt_numba._kernels.labels.layout import (
    CHANNELS,
    CLASSES,
    LEAD_WEIGHT,
    LEAST_LEAD_WEIGHT,
    ROWS_AHEAD,
    ROWS_BACK,
    TAPS,
)
from pt_numba._kernels.labels.state import FEATURES
from pt_numba._kernels.network.layout import VALUE_LIMIT

from ..descent import schedule, seeded

_BATCH, _ROWS = 16, 128
_RATE, _WARM_UP = 0.006, 200
_CLASS_WEIGHTS = (1.0, 1.5, 1.3, 1.0)  # of the classes: a missed ectopic beat spoils HRV
_FEATURE_NOISE = 0.06  # noise on the features, so that a patient cannot be known by them


class Network(nn.Module):
    """From rows of features to outputs, for all rows that have their neighbours."""

    def __init__(self, taps: tuple[tuple[int, ...], ...] = TAPS) -> None:
        super().__init__()
        self.taps = taps
        self.first = nn.Linear(FEATURES, CHANNELS)
        self.layers = nn.ModuleList(nn.Linear(3 * CHANNELS, CHANNELS) for _ in taps)
        self.last = nn.Linear(CHANNELS, LEAD_WEIGHT + 1)

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        values = self.first(features).clamp(0, VALUE_LIMIT)
        for layer, taps in zip(self.layers, self.taps, strict=True):
            count = values.shape[-2] - taps[-1] + taps[0]
            read = torch.cat([values.narrow(-2, tap - taps[0], count) for tap in taps], -1)
            values = (values.narrow(-2, -taps[0], count) + layer(read).relu()).clamp(
                max=VALUE_LIMIT
            )
        return self.last(values)

    def for_kernels(self) -> dict[str, NDArray[np.float16]]:
        """Inputs x outputs, with the layers one below the other."""
        hidden = [self.first, *self.layers]
        tensors = {
            "weights": torch.cat([layer.weight.T for layer in hidden]),
            "biases": torch.stack([layer.bias for layer in hidden]),
            "last_weights": self.last.weight.T,
            "last_biases": self.last.bias,
        }
        return {name: value.detach().half().contiguous().numpy() for name, value in tensors.items()}


def _loss(network: Network, features: torch.Tensor, answers: torch.Tensor) -> torch.Tensor:
    """Each lead by itself, and the two together."""
    present = features[..., PRESENT, None]
    outputs = network(
        features + _FEATURE_NOISE * present * torch.randn((*features.shape[:2], 1, FEATURES))
    )
    lead_weight = (outputs[..., LEAD_WEIGHT, None].abs() + LEAST_LEAD_WEIGHT) * present[
        ..., ROWS_BACK:-ROWS_AHEAD, :
    ] + 1e-9
    logits = outputs[..., :CLASSES]
    both = (lead_weight * logits).sum(1, keepdim=True) / lead_weight.sum(1, keepdim=True)
    logits = torch.cat([logits, both], 1).flatten(0, 2)
    return functional.cross_entropy(
        logits, answers.flatten(), torch.tensor(_CLASS_WEIGHTS), ignore_index=-1
    )


def descend(network: Network, loss: Callable[[], torch.Tensor], rounds: int) -> Network:
    """Lower the loss, which is of a new batch at each call."""
    optimiser = torch.optim.AdamW(network.parameters(), _RATE, (0.9, 0.98), weight_decay=0.05)
    rates = schedule(optimiser, _WARM_UP, rounds)
    for _ in trange(rounds, desc="fitting", disable=None):
        network.zero_grad()
        loss().backward()
        nn.utils.clip_grad_norm_(network.parameters(), 0.5)
        optimiser.step()
        rates.step()
    return network


def fit(
    features: NDArray[np.float16], answers: NDArray[np.int8], rounds: int, seed: int
) -> Network:
    """A new network, after so many rounds."""
    rng, network = seeded(seed), Network()

    def loss() -> torch.Tensor:
        rows = rng.integers(len(features) - _ROWS, size=(_BATCH, 1)) + np.arange(_ROWS)
        given = torch.tensor(features[rows]).float().transpose(1, 2)
        wanted = torch.tensor(answers[rows[:, ROWS_BACK:-ROWS_AHEAD]]).long().transpose(1, 2)
        return _loss(network, given, wanted)

    return descend(network, loss, rounds)
