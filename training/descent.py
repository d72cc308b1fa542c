"""What the fitting of the networks shares: a repeatable start, the rate, and an optimiser."""

import numpy as np
import torch

from .clip import Random


def seeded(seed: int) -> Random:
    """Seed PyTorch, and keep it to one thread, so that one machine gives the same weights again."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    return np.random.default_rng(seed)


def schedule(
    optimiser: torch.optim.Optimizer, warm_up: int, rounds: int
) -> torch.optim.lr_scheduler.LambdaLR:
    """The rate rises for `warm_up` rounds, and then falls to zero."""
    return torch.optim.lr_scheduler.LambdaLR(
        optimiser, lambda k: min((k + 1) / warm_up, 1 - k / rounds)
    )


class Orthogonal(torch.optim.Optimizer):
    """Momentum with the singular values of each update made equal, the idea of Muon (Jordan et
    al., 2024). PyTorch's own takes no convolutions."""

    def __init__(self, weights: list[torch.Tensor], rate: float) -> None:
        super().__init__(weights, {"lr": rate})
        self._momentum = torch.zeros(())

    @torch.no_grad()
    def step(self) -> None:
        weights, rate = self.param_groups[0]["params"], self.param_groups[0]["lr"]
        gradients = torch.stack([weight.grad.flatten(1) for weight in weights])
        self._momentum = 0.9 * self._momentum + gradients
        left, _, right = torch.linalg.svd(gradients + 0.9 * self._momentum, full_matrices=False)
        for weight, update in zip(weights, left @ right, strict=True):
            weight -= rate * (update.view_as(weight) + 0.02 * weight)
