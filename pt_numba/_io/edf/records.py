"""The data records of an EDF or BDF file, and where they lie in time."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..blocks import Block
from ..recording import ReadError, check_gaps, chunk_rows
from .header import Header

# Each record of an EDF+ file opens its annotations with its own time in seconds.
_ONSET = re.compile(rb"[+-]\d{1,20}(?:\.\d*)?(?=[\x14\x15])")
_ONSET_BYTES = 64
_ROUNDING_S = 0.001


def read_records(path: Path, header: Header, first: int, stop: int) -> Iterator[NDArray[np.uint8]]:
    """Whole records, as blocks of records x bytes."""
    size = header.record_bytes
    step = chunk_rows(size // header.sample_bytes)
    with path.open("rb") as file:
        file.seek(header.size + first * size)
        for position in range(first, stop, step):
            data = file.read(min(step, stop - position) * size)
            yield np.frombuffer(data, np.uint8, len(data) // size * size).reshape(-1, size)


def onsets(path: Path, header: Header, first: int, stop: int) -> Iterator[float | None]:
    """Each record's time in seconds after the header's start time, if it states one."""
    place = header.clock.place if header.clock else slice(0)
    for block in read_records(path, header, first, stop):
        for annotations in block[:, place][:, :_ONSET_BYTES]:
            match = _ONSET.match(annotations.tobytes())
            yield float(match[0]) if match else None


def has_gaps(path: Path, header: Header, records: int) -> bool:
    """Whether the file says so, or calls itself continuous but ends later than it then could."""
    (first,), (last,) = onsets(path, header, 0, 1), onsets(path, header, records - 1, records)
    late = first is not None and last is not None and last - first > records * header.record_seconds
    return header.discontinuous or late


def find_blocks(path: Path, header: Header, records: int, samples: int) -> tuple[list[Block], int]:
    """Place records of `samples` each by their times. Also counts those that start too early."""
    rate = samples / header.record_seconds
    slack = max(1, _ROUNDING_S * rate)
    blocks, early = [Block(0, 0, 0)], 0
    for index, seconds in enumerate(_rising_times(path, header, records)):
        first, held, start = blocks[-1]
        lag = seconds * rate - (start + held)
        if lag > slack:
            check_gaps(path, seconds * rate - index * samples, rate)
            blocks.append(Block(index * samples, samples, round(seconds * rate)))
        else:
            blocks[-1] = Block(first, held + samples, start)
        early += lag < -slack
    return blocks, early


def _rising_times(path: Path, header: Header, records: int) -> Iterator[float]:
    """Seconds from the first record."""
    origin = previous = 0.0
    for index, onset in enumerate(onsets(path, header, 0, records)):
        if onset is None:
            raise ReadError(path, f"it has gaps, but data record {index + 1} states no time")
        if index == 0:
            origin = onset
        elif onset <= previous:
            raise ReadError(path, f"data record {index + 1} starts no later than the one before")
        previous = onset
        yield onset - origin
