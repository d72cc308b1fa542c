"""What the binary formats share: a header to be doubted, and samples that can be sought."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from datetime import timedelta
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .._data.options import HIGHEST_RATE, LOWEST_RATE
from .channels import Choice
from .recording import Chunk, RateError, ReadError, Recording, check_gaps, reading

MAX_DAYS = 366
_READ_THROUGH = ("AcqKnowledge", "MATLAB", "LabChart")  # they may be packed, or are loaded whole


class BinaryRecording(Recording):
    """A recording whose stored values are `physical * gain + baseline`, one pair to a lead."""

    length: int
    gains: Sequence[float]
    baselines: Sequence[float]

    def __init__(self, source: Path | str, format: str, choice: Choice) -> None:
        self.source = source
        self.name = Path(source).stem
        self.format = format
        self.files = (source,) if isinstance(source, Path) else ()
        self.seeks = isinstance(source, Path) and format not in _READ_THROUGH
        self.channels = choice.labels
        self.warnings = list(choice.warnings)
        self.units = ("",) * len(choice.labels)
        self.gains = [1.0] * len(choice.labels)
        self.baselines = [0.0] * len(choice.labels)

    @abstractmethod
    def stored(self, start: int, stop: int) -> Iterator[Chunk]:
        """The stored values of samples `start` up to `stop`, or fewer if the file ends first."""

    def chunks(self) -> Iterator[Chunk]:
        count = 0
        with reading(self.source):
            for chunk in self.stored(0, self.length):
                count += len(chunk)
                yield chunk
        # Only reading shows where a compressed file is cut short.
        self.settle_length(self.length, count)

    def read(self, start: int, stop: int) -> NDArray[np.float64]:
        start, stop = max(start, 0), min(stop, self.length)
        parts = [np.empty((0, len(self.channels)))]
        if start < stop:
            with reading(self.source):
                parts += self.stored(start, stop)
        with np.errstate(all="ignore"):  # a float that float64 cannot hold is a missing sample
            stored = np.concatenate(parts, dtype=np.float64)
        return physical(stored, self.gains, self.baselines)

    def settle_rate(self, stated: float | None, given: float | None) -> None:
        """Take the rate that the user gives, or else the one that the file states."""
        rate = stated if given is None else given
        if rate is None:
            raise RateError(self.source, "it states no sampling rate")
        if not LOWEST_RATE <= rate <= HIGHEST_RATE:
            raise RateError(
                self.source,
                f"the sampling rate is {rate:g} Hz, and beats can be found from {LOWEST_RATE:g}"
                f" to {HIGHEST_RATE:g} Hz",
            )
        if stated is not None and not math.isclose(stated, rate, rel_tol=1e-6):
            self.warn(f"--sampling-rate {rate:g} replaces the {stated:g} Hz that the file states")
        self.sampling_rate = float(rate)

    def settle_length(self, claimed: int | None, held: int) -> None:
        """Take as many samples as the header claims and the file holds."""
        claimed = held if claimed is None else claimed
        self.check_claim(claimed)
        self.length = min(claimed, held)
        if self.length < 1:
            raise ReadError(self.source, "it holds no samples")
        if held < claimed:
            self.warn_of_loss(
                f"the file is cut short: read {self.span(held)} of the {self.span(claimed)}"
                " that its header states"
            )
        elif held - claimed > self.sampling_rate:  # less than a second is padding
            self.warn(f"{self.span(held - claimed)} past the end that the header states are unread")

    def check_claim(self, samples: int) -> None:
        """Refuse a length that no recording has."""
        if samples > MAX_DAYS * 86_400 * self.sampling_rate:
            raise ReadError(
                self.source, f"its header claims {samples} samples, more than {MAX_DAYS} days"
            )

    def check_gaps(self, samples: int) -> None:
        """Refuse gaps that are so long in all."""
        check_gaps(self.source, samples, self.sampling_rate, len(self.channels))

    def span(self, samples: int) -> str:
        """A count of samples as a message gives it."""
        seconds = min(round(samples / self.sampling_rate), MAX_DAYS * 86_400)
        return f"{samples} samples ({timedelta(seconds=seconds)})"


def physical(
    stored: Chunk, gains: Sequence[float], baselines: Sequence[float]
) -> NDArray[np.float64]:
    """Stored values in their physical unit."""
    with np.errstate(all="ignore"):  # what an absurd gain makes infinite is a missing sample
        values: NDArray[np.float64] = (stored - np.array(baselines, float)) / np.array(gains, float)
    return values


def side_by_side(leads: Sequence[Chunk], missing: Sequence[int | None] | None = None) -> Chunk:
    """Leads as one chunk, with NaN past the end of a short one and for its `missing` value.

    A lead may have two axes, such as frames x samples, and is then read row by row. Each lead of
    the result is contiguous and keeps its integer type if it can, which the detector reads fastest.
    """
    dtype = np.result_type(np.int16, *leads)
    block = np.zeros((len(leads), max(lead.size for lead in leads)), dtype)
    for row, lead in zip(block, leads, strict=True):
        row[: lead.size].reshape(lead.shape)[...] = lead
    for i, (lead, mark) in enumerate(zip(leads, missing or [None] * len(leads), strict=True)):
        marked = mark is not None and bool((block[i] == mark).any())
        if marked or lead.size < block.shape[1]:
            block = block.astype(np.result_type(dtype, np.float32), copy=False)
            block[i, lead.size :] = np.nan
            if marked:
                block[i, block[i] == mark] = np.nan
    return block.T


def trimmed(chunks: Iterator[Chunk], skip: int, count: int) -> Iterator[Chunk]:
    """`count` samples after the first `skip`, for formats that are read in larger units."""
    for chunk in chunks:
        part = chunk[skip : skip + count]
        skip = max(skip - len(chunk), 0)
        count -= len(part)
        if len(part):
            yield part


def int24(triples: NDArray[np.uint8]) -> NDArray[np.int32]:
    """Little-endian 24-bit integers from the bytes along the last axis."""
    low, middle, high = triples[..., 0::3], triples[..., 1::3], triples[..., 2::3]
    values: NDArray[np.int32] = high.view(np.int8).astype(np.int32) << 16
    values |= middle.astype(np.int32) << 8
    values |= low
    return values
