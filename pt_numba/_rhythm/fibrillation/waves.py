"""What a review adds to the odds of atrial fibrillation: the P waves, and the beats' quality."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ..._data.arrays import Array
from ..._data.table import AF_FEATURE_ONE, AF_FEATURES, BeatTable
from .timing import POOLED, pooled, unpooled, weights_in

# By name, with a value for each beat.
Clues = Mapping[str, Array]

WAVE_WEIGHTS = Path(__file__).with_name("waves.npz")
_P_CLUES = ("p_wave", "p like last", "p of usual", "p scatter")
_REACHES = (2, 8)  # in groups of `POOLED` intervals, to each side
_AT_ONCE = POOLED << 13  # intervals; the features of ten days at once would take 150 MB


def _sums_around(values: Array) -> list[Array]:
    """For each of `_REACHES`."""
    far, count = max(_REACHES), values.shape[1]
    sums = np.cumsum(np.pad(values, [(0, 0), (far + 1, far)]), axis=1, dtype=np.float64)
    return [sums[:, far + r + 1 :][:, :count] - sums[:, far - r :][:, :count] for r in _REACHES]


def clues_at(table: BeatTable, rows: Array) -> Clues:
    """Those of some beats. One that no review has seen has no weight."""
    features = table.af_features.take(rows, axis=0).T.astype(np.float32, order="C") / np.float32(
        AF_FEATURE_ONE
    )
    own = {"p_wave": table.p_wave[rows], "quality": table.quality[rows].astype(np.float32)}
    known = {name: np.fmax(values, 0) for name, values in own.items()}
    return known | dict(zip(AF_FEATURES, features, strict=True))


def wave_features(odds: Array, seconds: Array, ventricular: Array, clues: Clues) -> Array:
    """Features x groups of intervals. The clues are those of the beat that ends each interval."""
    # A P wave shows best in a clean, conducted beat that comes well after the last T wave.
    weight = (clues["quality"] * np.minimum(seconds, 1)) ** 2 * ~ventricular + 1e-4
    waves = pooled(np.array([weight, *(weight * clues[name] for name in _P_CLUES)], np.float32))
    others = [np.ones(len(odds)), np.minimum(seconds, 2), clues["quality"], clues["unlike own"]]
    beats = pooled(np.array(others, np.float32))
    sums = [*_sums_around(waves), *_sums_around(beats)]
    # The odds are not averaged, so that the ends of an episode stay sharp.
    return np.concatenate([beats[:1], pooled(odds[None]), *(part[1:] / part[0] for part in sums)])


def with_waves(
    odds: Array, seconds: Array, ventricular: Array, table: BeatTable, ends: Array
) -> Array:
    """The log-odds from the intervals that end at those beats, put right by a regression."""
    (weights,), margin, parts = weights_in(WAVE_WEIGHTS), POOLED * max(_REACHES), []
    for first in range(0, len(odds), _AT_ONCE):
        part = slice(start := max(first - margin, 0), first + _AT_ONCE + margin)
        ending = clues_at(table, ends[part])
        features = wave_features(odds[part], seconds[part], ventricular[part], ending)
        groups = np.einsum("f,fg->g", weights, features)
        parts.append(groups[(first - start) // POOLED :][: _AT_ONCE // POOLED])
    return unpooled(np.concatenate(parts), len(odds))
