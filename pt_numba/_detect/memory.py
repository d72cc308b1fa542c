"""Arrays that start on a cache line, so that no vector straddles two."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

_LINE = 64


def aligned(count: int, dtype: DTypeLike) -> NDArray[Any]:
    """As `np.empty`."""
    size = count * np.dtype(dtype).itemsize
    room = np.empty(size + _LINE, np.uint8)
    return np.ndarray(count, dtype, room, -room.ctypes.data % _LINE)


def aligned_zeros(count: int, dtype: DTypeLike) -> NDArray[Any]:
    """As `np.zeros`."""
    array = aligned(count, dtype)
    array.view(np.uint8).fill(0)
    return array
