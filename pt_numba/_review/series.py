"""Running figures over a series with one number for each beat."""

import numpy as np

from .._kernels.jit import Array

RESTING_S = 0.8
_SHORTEST_S, LONGEST_S = 0.15, 3.0  # a longer interval is a pause or a gap


def squashed(values: Array, scale: float) -> Array:
    """Within 1, and finest round zero."""
    return values / (np.abs(values) + scale)


def intervals(seconds: Array) -> Array:
    """The intervals before some beats, in a range that has a logarithm and can be averaged."""
    return np.clip(seconds, _SHORTEST_S, LONGEST_S).astype(np.float32)


def before(values: Array, beats: int = 1) -> Array:
    """The value of so many beats earlier; at the start, the first."""
    return np.concatenate([np.repeat(values[:1], beats), values])[: len(values)]


def around(values: Array, reach: int) -> Array:
    """The mean over `reach` beats to each side, mirrored at the ends."""
    sums = np.cumsum(np.pad(values, (reach + 1, reach), "symmetric"), dtype=np.float64)
    return ((sums[2 * reach + 1 :] - sums[: len(values)]) / (2 * reach + 1)).astype(np.float32)


def running_quantiles(values: Array, beats: int, *shares: float) -> list[Array]:
    """Quantiles of each block of so many beats, with a ramp from one block to the next."""
    blocks = np.sort(np.pad(values, (0, -len(values) % beats), "symmetric").reshape(-1, beats))
    ramp, lines = np.arange(beats, dtype=np.float32) / beats, []
    for share in shares:
        levels = blocks[np.r_[0, : len(blocks), -1], int(share * beats)]
        line = levels[:-1, None] + np.diff(levels)[:, None] * ramp
        lines.append(line.ravel()[beats // 2 :][: len(values)])
    return lines


def group_means(values: Array, groups: Array, count: int = 0) -> Array:
    """The mean of each group, by its number; 0 for an empty one."""
    sizes = np.bincount(groups, minlength=count)
    return (np.bincount(groups, values, count) / np.maximum(sizes, 1)).astype(np.float32)


def centred(lags: Array, groups: Array) -> Array:
    """Lags, in steps, less the middle of their group's. Marks that hopped hardly move that."""
    lags = lags - group_means(lags, groups)[groups]
    for _ in range(2):
        lags -= group_means(np.clip(lags, -1, 1), groups)[groups]
    return lags
