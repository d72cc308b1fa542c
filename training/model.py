"""The network in PyTorch, and its weights as the kernels read them."""

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn
from torch.nn import functional

from pt_numba._detect.taps import without_mains
from pt_numba._kernels.network.layout import (
    ANSWER_OFFSET,
    CHANNELS,
    DILATIONS,
    FEATURE_RANGE,
    FRAME_RATE,
    SIZE_TILES,
    TILE,
    TRAINED_RATE,
    VALUE_LIMIT,
    VALUE_ONE,
    WEIGHT_BITS,
)

_TAPS = 20
_ANSWERS = 3
_FEATURE_MEAN = 0.3  # taken off in training, which it speeds up, and then folded into the biases


def _wavelets() -> NDArray[np.float64]:
    """To start from: bursts of 3 to 35 Hz."""
    rng, time = np.random.default_rng(0), np.arange(_TAPS) - _TAPS // 2
    hz = np.geomspace(3, 35, CHANNELS)[:, None]
    bell = np.exp(-0.5 * ((time - rng.uniform(-2, 2, hz.shape)) / np.clip(50 / hz, 1.6, 5)) ** 2)
    waves = bell * np.cos(2 * np.pi * hz * time / TRAINED_RATE + rng.uniform(0, 6, hz.shape))
    return 3 * waves / np.linalg.norm(waves, axis=1, keepdims=True)


class Network(nn.Module):
    """Steps at 125 Hz in, three log-odds for each frame out."""

    def __init__(self) -> None:
        super().__init__()
        self.taps = nn.Parameter(torch.tensor(_wavelets()).float())
        self.no_mains = torch.tensor(without_mains(np.eye(_TAPS), TRAINED_RATE)).float()
        widths = [CHANNELS] * (len(DILATIONS) - 1) + [_ANSWERS]
        # In two dimensions, for which PyTorch has the faster code.
        self.layers = nn.ModuleList(
            nn.Conv2d(CHANNELS, width, (1, 3), padding=(0, dilation), dilation=(1, dilation))
            for width, dilation in zip(widths, DILATIONS, strict=True)
        ).to(memory_format=torch.channels_last)

    def _features(self, steps: torch.Tensor) -> torch.Tensor:
        """Magnitudes over their local mean, so that neither polarity nor unit matters."""
        padded = functional.pad(steps, (_TAPS // 2, _TAPS // 2 - 1))
        windows = padded.unfold(1, _TAPS, TRAINED_RATE // FRAME_RATE)
        sizes = (windows @ (self.taps @ self.no_mains).T).abs()
        tiles = sizes.view(len(sizes), -1, TILE * CHANNELS)
        means = functional.avg_pool1d(tiles.mean(2), SIZE_TILES, 1, SIZE_TILES // 2)
        shares = (tiles / (tiles + (means[..., None] + 1e-18))).view_as(sizes)
        return ((shares - _FEATURE_MEAN) * FEATURE_RANGE).transpose(1, 2).unsqueeze(2)

    def forward(self, steps: torch.Tensor) -> torch.Tensor:
        values = functional.hardtanh(self.layers[0](self._features(steps)), 0, VALUE_LIMIT)
        for layer in self.layers[1:-1]:
            values = functional.hardtanh(values + layer(values), 0, VALUE_LIMIT)
        return self.layers[-1](values)[:, :, 0]

    @torch.no_grad()
    def for_kernels(self) -> dict[str, NDArray[np.generic]]:
        """Every layer alike: sums of whole numbers, with the skip connection among the weights."""
        weights = np.zeros((len(DILATIONS), CHANNELS, CHANNELS, 3))
        biases = np.zeros((len(DILATIONS), CHANNELS))
        for index, layer in enumerate(self.layers):
            weights[index, : len(layer.bias)] = layer.weight[:, :, 0].numpy()
            biases[index, : len(layer.bias)] = layer.bias.numpy()
        weights[1:-1, :, :, 1] += np.eye(CHANNELS)
        biases[0] -= _FEATURE_MEAN * FEATURE_RANGE * weights[0].sum(axis=(1, 2))
        biases[-1] += ANSWER_OFFSET
        weights, biases = whole_numbers(weights, biases)
        return {
            "filters": (self.taps @ self.no_mains).numpy(),
            "weights": weights,
            "biases": biases,
        }


def whole_numbers(
    weights: NDArray[np.float64], biases: NDArray[np.float64]
) -> tuple[NDArray[np.int16], NDArray[np.int32]]:
    """Layers x outputs x inputs x taps, and their biases, in the kernels' fixed point."""
    weights = np.rint(weights * 2**WEIGHT_BITS)
    biases = np.rint((biases * VALUE_ONE + 0.5) * 2**WEIGHT_BITS)  # the half rounds the shift
    largest = np.abs(biases).reshape(*weights.shape[:2], -1).max(axis=2)
    sums = np.abs(weights).sum(axis=(2, 3)) * VALUE_LIMIT * VALUE_ONE + largest
    if np.abs(weights).max() >= 2**15 or sums.max() >= 2**31:
        raise ValueError("the weights have grown too large for the kernels' whole numbers")
    return weights.astype(np.int16), biases.astype(np.int32)
