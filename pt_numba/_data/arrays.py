"""Names for the types of array that the package passes round.

A kernel's parameters must be annotated with the exact ones, since it is compiled for them before
any call shows what they are.
"""

from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
Record: TypeAlias = Any  # one element of a structured array: named fields, passed by reference

SAMPLE_TYPES = (np.dtype(np.float64), np.dtype(np.float32), np.dtype(np.int16))  # read in place


class Layout(NamedTuple):
    """What a kernel asks of an array. It must be writable and C-contiguous, unless `strided`."""

    dtype: DTypeLike
    ndim: int = 1
    strided: bool = False  # then it may have any strides, and is only read


Floats1D: TypeAlias = Annotated[Array, Layout(np.float32)]
Floats2D: TypeAlias = Annotated[Array, Layout(np.float32, 2)]
Floats3D: TypeAlias = Annotated[Array, Layout(np.float32, 3)]
Doubles1D: TypeAlias = Annotated[Array, Layout(np.float64)]
Doubles2D: TypeAlias = Annotated[Array, Layout(np.float64, 2)]
Ints1D: TypeAlias = Annotated[Array, Layout(np.int64)]
Ints2D: TypeAlias = Annotated[Array, Layout(np.int64, 2)]
Shorts1D: TypeAlias = Annotated[Array, Layout(np.int16)]
Shorts2D: TypeAlias = Annotated[Array, Layout(np.int16, 2)]
Bytes1D: TypeAlias = Annotated[Array, Layout(np.uint8)]
