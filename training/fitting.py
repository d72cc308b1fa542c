"""Gradient descent on a pool of examples."""

import numpy as np
import torch
from numpy.typing import NDArray
from torch.nn import functional
from tqdm import trange

from .descent import Orthogonal, schedule, seeded
from .model import Network

_BATCH = 16
_RATE = 0.01
_WARM_UP = 100
_IMPORTANCE = (1.0, 0.15, 0.3)  # of the three answers


def _optimisers(network: Network) -> list[torch.optim.Optimizer]:
    hidden = [layer.weight for layer in network.layers[:-1]]
    others = [weight for weight in network.parameters() if all(weight is not h for h in hidden)]
    return [Orthogonal(hidden, 1.5 * _RATE), torch.optim.AdamW(others, _RATE, betas=(0.9, 0.98))]


def _loss(log_odds: torch.Tensor, answers: torch.Tensor) -> torch.Tensor:
    counted = ~answers.isnan() * torch.tensor(_IMPORTANCE)[:, None]
    return functional.binary_cross_entropy_with_logits(log_odds, answers.nan_to_num(), counted)


def fit(
    steps: NDArray[np.float32], answers: NDArray[np.float16], rounds: int, seed: int
) -> Network:
    """A new network, after so many rounds."""
    rng = seeded(seed)
    network = Network()
    optimisers = _optimisers(network)
    schedules = [schedule(one, _WARM_UP, rounds) for one in optimisers]
    for _ in trange(rounds, desc="fitting", disable=None):
        batch = rng.integers(len(steps), size=_BATCH)
        network.zero_grad()
        _loss(network(torch.tensor(steps[batch])), torch.tensor(answers[batch]).float()).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 0.1)
        for stepper in (*optimisers, *schedules):
            stepper.step()
    return network
