"""Samples stored as one plain array, as in ISHNE, MATLAB and NumPy files."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

import numpy as np

from .binary import BinaryRecording, side_by_side
from .channels import Choice, Kind, Requests, check_channel_count, choose_channels
from .intervals import are_intervals, refusal
from .recording import Chunk, chunk_rows

_PROBE_SAMPLES = 256
_MOST_PROBED = 4  # among more channels, one ECG and only clocks besides is too unlikely


@dataclass(frozen=True)
class Matrix:
    """Where an array lies. Unless it is `interleaved`, one whole channel follows another."""

    open: Callable[[], IO[bytes]]
    offset: int
    dtype: np.dtype[Any]
    samples: int
    channels: int
    interleaved: bool
    # How many values the file has room for.
    room: int
    missing: int | None = None

    def held(self, indices: Sequence[int]) -> int:
        """How many samples of the longest of these channels are there."""
        if self.interleaved:
            return self.room // self.channels
        return max(min(self.room - min(indices) * self.samples, self.samples), 0)

    def blocks(self, indices: Sequence[int], start: int, stop: int) -> Iterator[list[Chunk]]:
        """Samples `start` up to `stop` of each of these channels, as far as the file goes."""
        width = self.channels if self.interleaved else 1
        firsts = [i * self.samples + start * width for i in ([0] if self.interleaved else indices)]
        step = chunk_rows(max(width, len(firsts)))
        with ExitStack() as stack:
            files = [stack.enter_context(self.open()) for _ in firsts]
            for file, first in zip(files, firsts, strict=True):
                file.seek(self.offset + min(first, self.room) * self.dtype.itemsize)
            for position in range(start, stop, step):
                rows = [self._rows(file, min(step, stop - position), width) for file in files]
                if not any(part.size for part in rows):
                    return
                yield [rows[0][:, index] for index in indices] if self.interleaved else rows

    def _rows(self, file: IO[bytes], count: int, width: int) -> Chunk:
        data = file.read(count * width * self.dtype.itemsize)
        whole = len(data) // (width * self.dtype.itemsize)
        return np.frombuffer(data, self.dtype, whole * width).reshape(whole, width)


class MatrixRecording(BinaryRecording):
    """The chosen channels of a `Matrix`."""

    def __init__(
        self,
        path: Path,
        format: str,
        matrix: Matrix,
        choice: Choice,
        stated_rate: float | None,
        given_rate: float | None,
    ) -> None:
        super().__init__(path, format, choice)
        self._matrix = matrix
        self._indices = choice.indices
        self.settle_rate(stated_rate, given_rate)
        self.settle_length(matrix.samples, matrix.held(choice.indices))

    def stored(self, start: int, stop: int) -> Iterator[Chunk]:
        for leads in self._matrix.blocks(self._indices, start, stop):
            if len({lead.size for lead in leads}) > 1:
                self.warn_of_loss("the file is cut short, so some leads end before the others")
            yield side_by_side(leads, [self._matrix.missing] * len(leads))


def refuse_if_intervals(path: Path, matrix: Matrix, rate: float | None) -> None:
    """For an array that nothing says to be an ECG."""
    parts = (leads[0].ravel() for leads in matrix.blocks([0], 0, matrix.samples))
    if matrix.channels == 1 and are_intervals(parts, rate):
        raise refusal(path, channel=0)


def choose_unlabelled(path: Path, matrix: Matrix, requests: Requests) -> Choice:
    """Without labels, all we can tell is that a channel which only rises is a clock or counter."""
    check_channel_count(path, matrix.channels)
    kinds = [Kind.UNKNOWN] * matrix.channels
    if 1 < matrix.channels <= _MOST_PROBED:
        for leads in matrix.blocks(range(matrix.channels), 0, min(_PROBE_SAMPLES, matrix.samples)):
            rising = [len(lead) > 1 and (lead[1:] > lead[:-1]).all() for lead in leads]
            kinds = [Kind.OTHER if rises else Kind.UNKNOWN for rises in rising]
    choice = choose_channels(path, [""] * matrix.channels, requests, kinds=kinds)
    unread = (
        f"channel {index} looks like a time or a counter and is not read, so a gap in it goes"
        " unseen; the times of a CSV file are read"
        for index, kind in enumerate(kinds)
        if kind is Kind.OTHER and index not in choice.indices
    )
    return replace(choice, warnings=(*choice.warnings, *unread))
