"""How each WFDB format packs samples into bytes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..binary import int24
from ..recording import Chunk

Bytes = NDArray[np.uint8]

# Each sample is the difference from the one before.
DIFFERENCES = 8
# The FLAC formats, and their bits to a sample.
FLAC_BITS = {508: 8, 516: 16, 524: 24}


class Packing(NamedTuple):
    """A group of bytes holds one sample for each of `ends`, the byte by which it is complete."""

    ends: tuple[int, ...]
    bits: int
    unpack: Callable[[Bytes], Chunk]

    def count(self, size: int) -> int:
        """How many whole samples so many bytes hold."""
        groups, rest = divmod(max(size, 0), self.ends[-1])
        return groups * len(self.ends) + sum(end <= rest for end in self.ends)


def _signed(fields: list[Chunk], bits: int) -> Chunk:
    """Interleave the fields, and read the low `bits` of each in two's complement."""
    values = np.stack(fields, axis=1).astype(np.int16, copy=False).ravel()
    values <<= 16 - bits
    values >>= 16 - bits
    return values


def _unpack_212(data: Bytes) -> Chunk:
    from ..._kernels.unpacking import unpack_212  # only now, since a header is read without it

    unpack_212(data, samples := np.empty(len(data) // 3 * 2, np.int16))
    return samples


def _unpack_310(data: Bytes) -> Chunk:
    first, second = data.view("<u2").reshape(-1, 2).T
    return _signed([first >> 1, second >> 1, first >> 11 | second >> 11 << 5], 10)


def _unpack_311(data: Bytes) -> Chunk:
    words = data.view("<u4")
    return _signed([words, words >> 10, words >> 20], 10)


PACKINGS = {
    DIFFERENCES: Packing((1,), 8, lambda data: data.view(np.int8)),
    16: Packing((2,), 16, lambda data: data.view("<i2")),
    24: Packing((3,), 24, int24),
    32: Packing((4,), 32, lambda data: data.view("<i4")),
    61: Packing((2,), 16, lambda data: data.view(">i2")),
    80: Packing((1,), 8, lambda data: (data ^ 0x80).view(np.int8)),
    160: Packing((2,), 16, lambda data: (data.view("<u2") ^ 0x8000).view(np.int16)),
    212: Packing((2, 3), 12, _unpack_212),
    310: Packing((2, 4, 4), 10, _unpack_310),
    311: Packing((2, 3, 4), 10, _unpack_311),
}


def missing_value(format: int) -> int | None:
    """The lowest value of a format marks a missing sample."""
    if format == DIFFERENCES:
        return None
    return -(1 << (FLAC_BITS.get(format) or PACKINGS[format].bits) - 1)
