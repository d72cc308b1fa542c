"""The network in PyTorch, its fitting, and its weights as the kernel reads them."""

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn
from torch.nn import functional
from tqdm import trange

from pt_numba._kernels.network.layout import ANSWER_OFFSET, CHANNELS, VALUE_LIMIT, VALUE_ONE
from pt_numba._kernels.waves import BANDS, DILATIONS, FRAMES, RIM

from ..descent import Orthogonal, schedule, seeded
from ..model import whole_numbers

_BATCH, _RATE, _WARM_UP = 64, 0.008, 100
_BLUR = torch.tensor([0.8, 0.7, 0.8, 0.5, 0.6, 1.2, 0.7, 1.1])[:, None]  # of each mark, in frames
_PLACES = torch.arange(FRAMES)


class Network(nn.Module):
    """A beat's features in; for each mark and frame, log-odds against the mark's absence out."""

    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Linear(2 * RIM * BANDS, CHANNELS, bias=False)
        widths = [CHANNELS] * (len(DILATIONS) - 1) + [len(_BLUR)]
        self.layers = nn.ModuleList(
            nn.Conv2d(CHANNELS, width, (1, 3), padding=(0, dilation), dilation=(1, dilation))
            for width, dilation in zip(widths, DILATIONS, strict=True)
        ).to(memory_format=torch.channels_last)
        # A smooth bias for each frame tells the layers how far they are from the peak.
        self.knots = nn.Parameter(torch.zeros(1, CHANNELS + len(_BLUR), FRAMES // 8))

    def _by_frame(self) -> tuple[torch.Tensor, ...]:
        return functional.interpolate(self.knots, FRAMES, mode="linear")[0].split(CHANNELS)

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        first, last = self._by_frame()
        windows = (features / VALUE_ONE).unfold(1, 2 * RIM * BANDS, BANDS)[:, :FRAMES]
        values = (self.first(windows) + first.T)[:, None].permute(0, 3, 1, 2)
        values = functional.hardtanh(values, 0, VALUE_LIMIT)
        for layer in self.layers[:-1]:
            values = functional.hardtanh(values + layer(values), 0, VALUE_LIMIT)
        return self.layers[-1](values)[:, :, 0].contiguous() + last

    @torch.no_grad()
    def for_kernels(self) -> dict[str, NDArray[np.generic]]:
        """Every layer alike, with the skip connection among the weights."""
        weights = np.zeros((len(DILATIONS) + 1, CHANNELS, CHANNELS, 3))
        biases = np.zeros((len(weights), CHANNELS, FRAMES))
        weights[0] = self.first.weight.view(CHANNELS, 3, CHANNELS).transpose(1, 2).numpy()
        for index, layer in enumerate(self.layers, 1):
            weights[index, : len(layer.bias)] = layer.weight[:, :, 0].numpy()
            biases[index, : len(layer.bias)] = layer.bias[:, None].numpy()
        weights[1:-1, :, :, 1] += np.eye(CHANNELS)
        first, last = self._by_frame()
        biases[0] += first.numpy()
        biases[-1, : len(last)] += last.numpy() + ANSWER_OFFSET
        weights, biases = whole_numbers(weights, biases)
        # By layer, tap, pair of inputs and output, with the two weights of a pair side by side.
        paired = weights.reshape(-1, CHANNELS, CHANNELS // 2, 2, 3).transpose(0, 4, 2, 1, 3)
        return {
            "weights": paired.reshape(len(weights), -1),
            "biases": biases.transpose(0, 2, 1).reshape(len(weights), -1),
        }


def _loss(log_odds: torch.Tensor, frames: torch.Tensor) -> torch.Tensor:
    """Cross-entropy over the frames and absence. See `strips` for marks without a time."""
    placed = (frames >= 0) & (frames <= FRAMES - 1)
    somewhere, absent = frames == torch.inf, frames == -torch.inf
    away = (_PLACES - torch.where(placed, frames, 0)[..., None]) / _BLUR
    wanted = torch.softmax(-0.5 * (away * away).clamp(max=60), 2)
    present = torch.logsumexp(log_odds, 2)
    misplaced = present - (wanted * log_odds).sum(2)
    missed, invented = functional.softplus(-present), functional.softplus(present)
    # The kernel's log-odds end at the offset.
    excess = functional.relu(present - (ANSWER_OFFSET - 4)) ** 2
    return (
        placed * misplaced + (placed | somewhere) * missed + absent * invented + 0.05 * excess
    ).mean()


def fit(
    features: NDArray[np.int16], frames: NDArray[np.float32], rounds: int, seed: int
) -> Network:
    """A new network, after so many rounds."""
    rng, network = seeded(seed), Network()
    hidden = [network.first.weight, *(layer.weight for layer in network.layers[:-1])]
    others = [weight for weight in network.parameters() if all(weight is not h for h in hidden)]
    optimisers = [
        Orthogonal(hidden, 1.5 * _RATE),
        torch.optim.Adam(others, _RATE, betas=(0.9, 0.98)),
    ]
    schedules = [schedule(one, _WARM_UP, rounds) for one in optimisers]
    for _ in trange(rounds, desc="fitting", disable=None):
        batch = rng.integers(len(features), size=_BATCH)
        network.zero_grad()
        _loss(network(torch.tensor(features[batch])), torch.tensor(frames[batch])).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        for stepper in (*optimisers, *schedules):
            stepper.step()
    return network
