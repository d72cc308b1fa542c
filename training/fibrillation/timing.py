"""The network that reads the intervals, in PyTorch, and its fitting."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn
from torch.nn import functional
from tqdm import trange

from pt_numba._rhythm.fibrillation.timing import NEAR, POOLED, WIDE, features

from ..clip import Random
from ..descent import schedule, seeded
from . import series
from .series import UNKNOWN, Series

_FEATURES, _NEAR_CHANNELS, _WIDE_CHANNELS = 12, 16, 24
_BATCH = 6144  # intervals
_RATE, _WARM_UP = 0.006, 100
_POOL_PIECES, _POOL_ROUNDS = 1500, 150
# Of the pieces: `ltafdb`, the half-hour records, drawn ectopy and drawn fibrillation.
_SHARES = (0.7, 0.12, 0.14, 0.04)


def _stack(inputs: int, channels: int, reaches: tuple[int, ...]) -> nn.ModuleList:
    return nn.ModuleList(
        nn.Linear(3 * (channels if number else inputs), channels) for number in range(len(reaches))
    )


def _convolved(rows: torch.Tensor, layers: nn.ModuleList, reaches: tuple[int, ...]) -> torch.Tensor:
    for number, (layer, reach) in enumerate(zip(layers, reaches, strict=True)):
        padded, count = functional.pad(rows, (0, 0, reach, reach)), rows.shape[1]
        outputs = layer(torch.cat([padded[:, :count], rows, padded[:, 2 * reach :]], -1)).relu()
        rows = rows + outputs if number else outputs
    return rows


class Network(nn.Module):
    """From series x intervals x features to the log-odds of each group of `POOLED` intervals."""

    def __init__(self) -> None:
        super().__init__()
        self.near = _stack(_FEATURES, _NEAR_CHANNELS, NEAR)
        self.wide = _stack(_NEAR_CHANNELS, _WIDE_CHANNELS, WIDE)
        self.last = nn.Linear(_WIDE_CHANNELS, 1)

    def forward(self, rows: torch.Tensor) -> torch.Tensor:
        pooled = _convolved(rows, self.near, NEAR).unflatten(1, (-1, POOLED)).mean(2)
        return self.last(_convolved(pooled, self.wide, WIDE))[..., 0]


def stored(network: nn.Module) -> list[NDArray[np.float16]]:
    """Each layer's inputs x outputs, with the biases as one more input."""
    layers = [layer for layer in network.modules() if isinstance(layer, nn.Linear)]
    return [torch.vstack([one.weight.T, one.bias]).detach().half().numpy() for one in layers]


def _batches(rng: Random, root: Path) -> Iterator[Series]:
    """Mostly long stretches, but also short ones, since a strip has no more."""
    draws = (
        series.pieces_of(series.read_days(root)),
        series.pieces_of(series.read_half_hours(root)),
        series.drawn_ectopy,
        series.drawn_fibrillation,
    )
    strips = series.read_strips(root)
    sizes = np.array([len(strip.seconds) for strip in strips])
    all_strips, ends = series.joined(strips), np.cumsum(sizes)
    while True:
        kinds = rng.choice(len(draws), _POOL_PIECES, p=_SHARES)
        pool = series.joined([series.varied(rng, draws[kind](rng)) for kind in kinds])
        for kind in rng.random(_POOL_ROUNDS):
            count = POOLED * rng.integers(*((2, 12) if kind < 0.3 else (12, 128)))
            if kind < 0.08:
                chosen = rng.choice(np.flatnonzero(sizes >= count), _BATCH // 2 // count)
                firsts = ends[chosen] - rng.integers(count, sizes[chosen] + 1)
                batch = all_strips.part(firsts[:, None] + np.arange(count))
                tempo = rng.uniform(0.85, 1.15, (len(firsts), 1))
                yield batch._replace(seconds=batch.seconds * tempo)
            else:
                firsts = rng.integers(len(pool.seconds) - count, size=(_BATCH // count, 1))
                yield pool.part(firsts + np.arange(count))


def fit(root: Path, rounds: int, seed: int) -> list[NDArray[np.float16]]:
    """The weights of a new network."""
    batches, network = _batches(seeded(seed), root), Network()
    optimiser = torch.optim.AdamW(
        network.parameters(), _RATE, (0.9, 0.98), weight_decay=0.05, fused=True
    )
    rates = schedule(optimiser, _WARM_UP, rounds)
    for _, batch in zip(trange(rounds, desc="fitting", disable=None), batches, strict=False):
        odds = network(
            torch.from_numpy(features(batch.seconds, batch.ventricular)).permute(1, 2, 0)
        )
        answers = torch.from_numpy(batch.answers).float()
        loss = functional.binary_cross_entropy_with_logits(
            odds.repeat_interleave(POOLED, 1), answers.clamp(0), (answers != UNKNOWN).float()
        )
        network.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 0.5)
        optimiser.step()
        rates.step()
    return stored(network)
