"""WFDB's format 212, in which most of PhysioNet's Holter recordings are stored."""

import numpy as np

from .._data.arrays import Bytes1D, Shorts1D
from .._jit import kernel


@kernel
def unpack_212(data: Bytes1D, samples: Shorts1D) -> None:
    """Three bytes hold two signed samples of 12 bits. The middle one has the high bits of both."""
    for k in range(len(data) // 3):
        first, shared, second = np.int32(data[3 * k]), np.int32(data[3 * k + 1]), data[3 * k + 2]
        samples[2 * k] = ((first | (shared & 0xF) << 8) ^ 0x800) - 0x800
        samples[2 * k + 1] = ((second | (shared >> 4) << 8) ^ 0x800) - 0x800
