"""Running figures over a series with one number for each beat."""

import numpy as np

from .._data.arrays import Array

RESTING_S = 0.8
_SHORTEST_S, LONGEST_S = 0.15, 3.0  # a longer interval is a pause or a gap


def squashed(values: Array, scale: float) -> Array:
    """Within 1, and finest round zero."""
    return values / (np.abs(values) + scale)


def intervals(seconds: Array) -> Array:
    """The intervals before some beats, in a range that has a logarithm and can be averaged."""
    return np.clip(seconds, _SHORTEST_S, LONGEST_S).astype(np.float32)


def _mirrored(values: Array, first: int, last: int) -> Array:
    if max(first, last) > len(values):
        return np.pad(values, (first, last), "symmetric")  # which is slow
    return np.concatenate([values[:first][::-1], values, values[::-1][:last]])


def before(values: Array, beats: int = 1) -> Array:
    """The value of so many beats earlier; at the start, the first."""
    return np.concatenate([np.repeat(values[:1], beats), values])[: len(values)]


def after(values: Array) -> Array:
    """The value of the next beat; at the end, the last."""
    return np.concatenate([values[1:], values[-1:]])


def around(values: Array, reach: int) -> Array:
    """The mean over `reach` beats to each side, mirrored at the ends."""
    sums = np.cumsum(_mirrored(values, reach + 1, reach), dtype=np.float64)
    return ((sums[2 * reach + 1 :] - sums[: len(values)]) / (2 * reach + 1)).astype(np.float32)


def running_quantiles(values: Array, beats: int, *shares: float) -> list[Array]:
    """Quantiles of each block of so many beats, with a ramp from one block to the next."""
    blocks = np.sort(_mirrored(values, 0, -len(values) % beats).reshape(-1, beats))
    ramp, lines = np.arange(beats, dtype=np.float32) / beats, []
    for share in shares:
        levels = blocks[np.r_[0, : len(blocks), -1], int(share * beats)]
        line = levels[:-1, None] + np.diff(levels)[:, None] * ramp
        lines.append(line.ravel()[beats // 2 :][: len(values)])
    return lines


class Groups:
    """Beats in numbered groups."""

    def __init__(self, numbers: Array, count: int = 0) -> None:
        self.numbers, self.sizes = numbers, np.bincount(numbers, minlength=count)

    def means(self, values: Array) -> Array:
        """Of each group; 0 for an empty one."""
        sums = np.bincount(self.numbers, values, len(self.sizes))
        return (sums / np.maximum(self.sizes, 1)).astype(np.float32)

    def centred(self, lags: Array) -> Array:
        """Lags, in steps, less the middle of their group's. Marks that hopped hardly move that."""
        lags = lags - self.means(lags).take(self.numbers)
        for _ in range(2):
            lags -= self.means(lags.clip(-1, 1)).take(self.numbers)
        return lags
