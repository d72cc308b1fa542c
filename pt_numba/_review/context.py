"""The review's network, which reads the stream's logits, the shapes and the rhythm."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from .._data.arrays import Array
from .._detect.label_plan import label_models
from .._detect.memory import aligned
from .._kernels.grid import LANES
from .._kernels.labels import network, series
from .._kernels.labels.features import PRESENT
from .._kernels.labels.layout import CLASSES, FEATURE_ONE, LEAD_WEIGHT, REVIEW_ROWS, REVIEW_TAPS
from .._kernels.labels.state import FEATURES
from .reading import BeatFeatures
from .series import (
    LONGEST_S,
    RESTING_S,
    Groups,
    after,
    before,
    intervals,
    moving_mean,
    quantized,
    running_quantiles,
    softsign,
)

REVIEW_WEIGHTS_FILE = "review.npz"
_ABRUPT = 0.18  # a larger change of rate from one beat to the next is not the sinus node's
# Features are made for a piece at a time, to bound the memory. Both sizes are multiples of the
# longest block of quantiles, and the overlap holds a family's batch, so pieces change nothing.
_PIECE, _OVERLAP = 2**16, 2**12
_MARGINS = 2 * REVIEW_ROWS + LANES  # to both sides, and room for rows in whole vectors

_Named = Iterator[tuple[str, Array]]


def probabilities(logits: Array) -> Array:
    """From rows of weighted logits: classes x beats, summing to 1 for each beat."""
    scores = np.empty((CLASSES, len(logits)), np.float32)
    np.divide(logits.T[:CLASSES], logits[:, LEAD_WEIGHT] + 1e-9, out=scores)
    scores -= scores.max(axis=0)
    np.exp(np.maximum(scores, -20, out=scores), out=scores)
    scores /= scores.sum(axis=0)
    return scores


def _stream_features(logits: Array, slots: Array) -> _Named:
    stream, families = probabilities(logits), Groups(slots)
    for number, name in enumerate("SVQ", 1):
        yield f"stream's logit of {name}", 0.2 * np.log(stream[number] / stream[0])
        yield f"stream's {name}", stream[number]
        yield f"stream's {name} in the family", families.means(stream[number]).take(slots)
    yield "stream's S nearby", softsign(moving_mean(stream[network.S], 64), 0.1)
    yield "stream's lead weight", softsign(logits[:, LEAD_WEIGHT], 1)


def _timing(length: Array) -> _Named:
    """`length` is the logarithm of each interval."""
    step, double = length - before(length), length - before(length, 2)
    yield from {"interval": length, "step": step, "small step": softsign(step, 0.06)}.items()
    yield "double step", softsign(double, 0.08)
    for beats, shares in ((16, [0.5]), (128, [0.5, 0.85]), (1024, [0.75])):
        for share, level in zip(shares, running_quantiles(length, beats, *shares), strict=True):
            yield (
                f"beside {share} of {beats}",
                softsign(length - level, 0.08 if beats < 99 else 0.2),
            )
    yield "usual interval", level
    # Ectopy leaves some steps small, and repeats its intervals. Fibrillation does neither.
    low, middle = running_quantiles(np.abs(step), 64, 0.25, 0.5)
    yield "least variability", softsign(low, 0.03)
    yield "variability", softsign(middle, 0.08)
    yield "step beside variability", softsign(step / (0.01 + middle), 4)
    nearest = np.minimum(
        np.minimum(np.abs(step), np.abs(double)), np.abs(length - before(length, 3))
    )
    yield "irregularity", moving_mean(softsign(nearest, 0.04), 12)
    yield "lasting irregularity", softsign(running_quantiles(nearest, 256, 0.5)[0], 0.04)


def _bridge_gaps(length: Array, known: Array) -> None:
    """After a gap the last interval stands in, or the gap would pass for a change of rhythm."""
    sound, gaps = np.flatnonzero(known), np.flatnonzero(~known)
    if len(sound):
        length[gaps] = length[sound[np.maximum(sound.searchsorted(gaps) - 1, 0)]]


def _median_of_three(values: Array) -> Array:
    last, coming = before(values), after(values)
    return values.clip(np.minimum(last, coming), np.maximum(last, coming))


class Pace:
    """The logarithm of each interval, and its segments between abrupt changes of rate."""

    def __init__(self, seconds: Array) -> None:
        """`seconds` is from each beat to the next, in a human heart."""
        self.known = np.r_[False, seconds < LONGEST_S]
        length = np.log(np.r_[np.float32(LONGEST_S), intervals(seconds)] / RESTING_S)
        _bridge_gaps(length, self.known)
        # The median of three, so that a single ectopic beat ends no segment.
        self.length = length
        self._level = level = _median_of_three(length)
        starts = np.flatnonzero(np.abs(level - before(level)) > _ABRUPT)
        jumps = softsign(level[starts] - level[starts - 1], 0.4)
        self._firsts, self._sizes = np.r_[0, starts], np.diff(starts, prepend=0, append=len(level))
        self._onsets, self._ends = np.r_[0, jumps], np.r_[jumps, 0]

    @property
    def segments(self) -> Array:
        """The first beat and the stop of each."""
        return np.column_stack([self._firsts, self._firsts + self._sizes])

    def rate_segments(self, stream_logits: Array, beats: slice) -> _Named:
        """What is known of the segments of some beats, however far off their ends are."""
        sizes = np.diff(np.r_[self._firsts, len(self._level)].clip(beats.start, beats.stop))
        own = np.flatnonzero(sizes)
        firsts, sizes = self._firsts[own], sizes[own]
        seconds = np.minimum(firsts + 1, len(self._level) - 1)
        onsets = [probabilities(stream_logits[at])[network.S] for at in (firsts, seconds)]
        for name, values in {
            "segment's onset": self._onsets[own],
            "segment's end": self._ends[own],
            "segment's length": softsign(self._sizes[own], 20),
            "stream's S at the onset": np.maximum(*onsets),
        }.items():
            yield name, np.repeat(values.astype(np.float32), sizes)
        opening = np.repeat(self._level[seconds], sizes)
        yield "segment's drift", softsign(self._level[beats] - opening, 0.2)

    def in_run(self, ectopic: Array) -> Array:
        """Whether each beat lies in a long, fast segment, mostly `ectopic`, that ends at once."""
        mostly = np.add.reduceat(ectopic, self._firsts, dtype=np.int64) > self._sizes / 2
        runs = mostly & (self._sizes > REVIEW_ROWS) & (self._onsets <= 0) & (self._ends > 0)
        return np.repeat(runs, self._sizes)


def features(measured: BeatFeatures, pace: Pace, beats: slice) -> Array:
    """Features x beats, as bytes, between blank margins. Their names are for the reader."""
    named = chain(
        [("known", pace.known[beats])],
        _stream_features(measured.logits[beats], measured.slots[beats]),
        _timing(pace.length[beats]),
        pace.rate_segments(measured.logits, beats),
    )
    count = beats.stop - beats.start
    codes = np.zeros((FEATURES, count + _MARGINS), np.int8)
    own = codes[:, REVIEW_ROWS : REVIEW_ROWS + count]
    stored = (column[beats] for column in measured.features.values())
    for number, column in enumerate(chain(stored, (quantized(values) for _, values in named))):
        own[number] = column
    own[PRESENT] = np.int8(FEATURE_ONE) * measured.shown[beats]
    return codes


def predict_logits(measured: BeatFeatures, pace: Pace) -> Array:
    """The weighted logits of each beat. Those that no lead has `shown` get none."""
    count, models = len(measured.slots), label_models(REVIEW_WEIGHTS_FILE, REVIEW_TAPS)
    logits, values = np.zeros((count, LEAD_WEIGHT + 1), np.float32), aligned(network.ROOM, np.int16)
    table = aligned((network.BATCH + _MARGINS) * FEATURES, np.float32)
    tile = np.empty(LANES * LANES, np.float32)
    for first in range(0, count, _PIECE):
        beats = slice(max(first - _OVERLAP, 0), min(first + _PIECE + _OVERLAP, count))
        codes = features(measured, pace, beats)
        for at in range(first, min(first + _PIECE, count), network.BATCH):
            part = logits[at : at + network.BATCH]
            series.dequantize(codes, at - beats.start, len(part) + 2 * REVIEW_ROWS, tile, table)
            network.predict_logits(table, models, values, part)
        del codes  # before the next are made
    return logits
