"""Running figures over a series with one number for each beat."""

import numpy as np

from .._data.arrays import Array
from .._kernels.labels import series

RESTING_S = 0.8
_SHORTEST_S, LONGEST_S = 0.15, 3.0  # a longer interval is a pause or a gap


def softsign(values: Array, scale: float) -> Array:
    """Within 1, and finest round zero."""
    return values / (np.abs(values) + scale)


def clipped(values: Array, low: Array | float, high: Array | float) -> Array:
    """As `np.clip`, whose checks take longer than a batch does."""
    return np.asarray(np.minimum(np.maximum(values, low), high))


def median(values: Array) -> float:
    """As `np.median`, for the same reason."""
    ordered = values[values.argsort(kind="stable")]
    return float(ordered[(len(values) - 1) // 2] + ordered[len(values) // 2]) / 2


def intervals(seconds: Array) -> Array:
    """The intervals before some beats, in a range that has a logarithm and can be averaged."""
    return clipped(seconds.astype(np.float32), _SHORTEST_S, LONGEST_S)


def quantized(values: Array) -> Array:
    """Features as they are kept."""
    codes = np.empty(values.shape, np.int8)
    series.quantize(np.asarray(values, np.float32).ravel(), codes.ravel())
    return codes


def before(values: Array, beats: int = 1) -> Array:
    """The value of so many beats earlier; at the start, the first."""
    return np.concatenate([*[values[:1]] * beats, values])[: len(values)]


def after(values: Array) -> Array:
    """The value of the next beat; at the end, the last."""
    return np.concatenate([values[1:], values[-1:]])


def moving_mean(values: Array, reach: int) -> Array:
    """The mean over `reach` beats to each side, mirrored at the ends."""
    means = np.empty(len(values), np.float32)
    series.moving_mean(np.ascontiguousarray(values, np.float32), reach, means)
    return means


def running_quantiles(values: Array, beats: int, *shares: float) -> list[Array]:
    """Quantiles of each block of so many beats, with a ramp from one block to the next."""
    blocks = np.sort(np.pad(values, (0, -len(values) % beats), "symmetric").reshape(-1, beats))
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
        self._means, self._room = np.empty((2, len(self.sizes)))

    def means(self, values: Array) -> Array:
        """Of each group; 0 for an empty one."""
        values = np.ascontiguousarray(values, np.float32)
        series.group_means(self.numbers, values, self._means, self._room)
        return self._means.astype(np.float32)


def centred(lags: Array, groups: Array) -> Array:
    """Lags, in steps, less the middle of their group's. Marks that hopped hardly move that."""
    lags = lags.astype(np.float32)
    series.centre(groups, lags, *np.empty((2, groups.max() + 1)))
    return lags
