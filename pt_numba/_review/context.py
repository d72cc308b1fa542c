"""The review's network, which reads the stream's odds, the shapes and the rhythm on both sides."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from .._data.arrays import Array
from .._detect.label_plan import label_models
from .._detect.memory import aligned
from .._kernels.labels import network
from .._kernels.labels.features import PRESENT
from .._kernels.labels.layout import CLASSES, REVIEW_ROWS, REVIEW_TAPS, SAY
from .._kernels.labels.state import FEATURES
from .reading import FEATURE_ONE, Reading, as_bytes
from .series import (
    LONGEST_S,
    RESTING_S,
    Groups,
    after,
    around,
    before,
    intervals,
    running_quantiles,
    squashed,
)

REVIEW_WEIGHTS_FILE = "review.npz"
_ABRUPT = 0.18  # a larger change of rate from one beat to the next is not the sinus node's
_ROWS_AT_ONCE = 2048

_Named = Iterator[tuple[str, Array]]


def chances(totals: Array) -> Array:
    """From rows of `network.weigh`'s totals: classes x beats, summing to 1 for each beat."""
    odds = np.ascontiguousarray(totals.T)
    odds = odds[:CLASSES] / (odds[SAY] + 1e-9)
    odds = np.exp(np.maximum(odds - odds.max(axis=0), -20))
    return np.asarray(odds / odds.sum(axis=0))


def _opinions(stream: Array, reading: Reading) -> _Named:
    families = Groups(reading.slots)
    for number, name in enumerate("SVQ", 1):
        yield f"stream's odds of {name}", 0.2 * np.log(stream[number] / stream[0])
        yield f"stream's {name}", stream[number]
        yield (
            f"stream's {name} in the family",
            families.means(stream[number]).take(reading.slots),
        )
    yield "stream's S nearby", squashed(around(stream[network.S], 64), 0.1)
    yield "stream's say", squashed(reading.totals[:, SAY], 1)


def _timing(length: Array) -> _Named:
    """`length` is the logarithm of each interval."""
    step, double = length - before(length), length - before(length, 2)
    yield from {"interval": length, "step": step, "small step": squashed(step, 0.06)}.items()
    yield "double step", squashed(double, 0.08)
    for beats, shares in ((16, [0.5]), (128, [0.5, 0.85]), (1024, [0.75])):
        for share, level in zip(shares, running_quantiles(length, beats, *shares), strict=True):
            yield (
                f"beside {share} of {beats}",
                squashed(length - level, 0.08 if beats < 99 else 0.2),
            )
    yield "usual interval", level
    # Ectopy leaves some steps small, and repeats its intervals. Fibrillation does neither.
    low, middle = running_quantiles(np.abs(step), 64, 0.25, 0.5)
    yield "least unrest", squashed(low, 0.03)
    yield "unrest", squashed(middle, 0.08)
    yield "step beside unrest", squashed(step / (0.01 + middle), 4)
    nearest = np.minimum(
        np.minimum(np.abs(step), np.abs(double)), np.abs(length - before(length, 3))
    )
    yield "disorder", around(squashed(nearest, 0.04), 12)
    yield "lasting disorder", squashed(running_quantiles(nearest, 256, 0.5)[0], 0.04)


class Pace:
    """The logarithm of each interval, and its spells from one abrupt change of rate to the next."""

    def __init__(self, seconds: Array) -> None:
        """`seconds` is from each beat to the next, in a human heart."""
        seconds = np.r_[np.inf, seconds]
        self.known = seconds < LONGEST_S
        # After a gap the last interval stands in, or the gap would pass for a change of rhythm.
        latest = np.maximum.accumulate(self.known * np.arange(len(seconds)))
        self.length = np.log(
            intervals(seconds[np.maximum(latest, self.known.argmax())]) / RESTING_S
        )
        last, coming = before(self.length), after(self.length)
        # The median of three, so that a single ectopic beat ends no spell.
        self._level = level = self.length.clip(np.minimum(last, coming), np.maximum(last, coming))
        starts = np.flatnonzero(np.abs(level - before(level)) > _ABRUPT)
        jumps = squashed(level[starts] - level[starts - 1], 0.4)
        self._firsts, self._sizes = np.r_[0, starts], np.diff(starts, prepend=0, append=len(level))
        self._onsets, self._ends = np.r_[0, jumps], np.r_[jumps, 0]

    def spells(self, stream: Array) -> _Named:
        """What is known of each beat's spell, however far off its ends are."""
        onset = np.maximum(stream[network.S], after(stream[network.S]))
        for name, values in {
            "spell's onset": self._onsets,
            "spell's end": self._ends,
            "spell's length": squashed(self._sizes, 20),
            "stream's S at the onset": onset[self._firsts],
        }.items():
            yield name, np.repeat(values.astype(np.float32), self._sizes)
        opening = np.repeat(after(self._level)[self._firsts], self._sizes)
        yield "spell's drift", squashed(self._level - opening, 0.2)

    def in_run(self, ectopic: Array) -> Array:
        """Whether each beat lies in a long, fast spell, mostly `ectopic`, that ends at once."""
        mostly = np.add.reduceat(ectopic, self._firsts, dtype=np.int64) > self._sizes / 2
        runs = mostly & (self._sizes > REVIEW_ROWS) & (self._onsets <= 0) & (self._ends > 0)
        return np.repeat(runs, self._sizes)


def features(reading: Reading, pace: Pace) -> list[Array]:
    """All features, as bytes. Their names are for the reader."""
    stream = chances(reading.totals)
    named = chain(
        [("known", pace.known)],
        _opinions(stream, reading),
        _timing(pace.length),
        pace.spells(stream),
    )
    return [*reading.features.values(), *(as_bytes(values) for _, values in named)]


def weigh(columns: list[Array], shown: Array) -> Array:
    """`network.weigh`'s totals for each beat. Those that no lead has `shown` get none."""
    count, models = len(shown), label_models(REVIEW_WEIGHTS_FILE, REVIEW_TAPS)
    totals, values = np.zeros((count, SAY + 1), np.float32), aligned(network.ROOM, np.int16)
    for first in range(0, count, _ROWS_AT_ONCE):
        part = totals[first : first + _ROWS_AT_ONCE]
        start, stop = max(first - REVIEW_ROWS, 0), min(first + len(part) + REVIEW_ROWS, count)
        table = np.zeros((len(part) + 2 * REVIEW_ROWS + 1, FEATURES), np.float32)
        rows = table[start - first + REVIEW_ROWS :][: stop - start]
        rows[:, : len(columns)] = np.array([column[start:stop] for column in columns]).T
        table *= 1 / FEATURE_ONE
        rows[:, PRESENT] = shown[start:stop]
        network.weigh(table.ravel(), models, values, part)
    return totals
