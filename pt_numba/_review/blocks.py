"""One walk through a source, in blocks that hold each beat with the signal round it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._data.samples import Samples, is_masked_array
from .._data.source import Source


class SampleBlock(NamedTuple):
    """Samples x leads from `start` on, and which of the peaks are this block's."""

    samples: Samples
    start: int
    beats: slice


def _joined(parts: list[Samples]) -> Samples:
    masked = any(map(is_masked_array, parts))
    return parts[0] if len(parts) == 1 else (np.ma if masked else np).concatenate(parts)


def blocks(
    source: Source, peaks: NDArray[np.int64], length: int, margin: int
) -> Iterator[SampleBlock]:
    """A block for each `length` samples, with `margin` more on each side that has them.

    They are the same however the source cuts its chunks, and are valid until the next is asked for.
    """
    parts: list[Samples] = []  # the samples from `first` to `end`
    first = end = at = 0

    def block(samples: Samples) -> SampleBlock:
        start, (low, high) = max(at - margin, 0), peaks.searchsorted([at, at + length])
        return SampleBlock(
            samples[start - first : at + length + margin - first], start, slice(low, high)
        )

    for chunk in source.chunks():
        end += len(chunk)
        if end >= at + length + margin:
            chunk, parts = _joined([*parts, chunk]), []
            while end >= at + length + margin:
                yield block(chunk)
                at += length
            chunk, first = chunk[max(at - margin, 0) - first :], max(at - margin, 0)
        # A reader may use its array again. Joining parts of unlike layout is ten times as slow.
        parts.append(chunk.copy(order="K"))
    while at < end:
        parts = [_joined(parts)]
        yield block(parts[0])
        at += length
