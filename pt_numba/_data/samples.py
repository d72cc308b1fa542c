"""From whatever the user passes to arrays that the kernels read, one block at a time."""

import math
import numbers
from typing import Any, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays import SAMPLE_TYPES

Samples = NDArray[Any]

MOST_LEADS = 64
_EXACT_INTEGERS = 2**52


def is_masked_array(values: object) -> TypeGuard[Samples]:
    """A plain array is told without `numpy.ma`, whose import takes as long as six hours of ECG."""
    return type(values) is not np.ndarray and isinstance(values, np.ma.MaskedArray)


def _from_objects(array: Samples, name: str) -> Samples:
    """Numbers mixed with None or pandas' NA, which are missing samples. Text is never parsed."""
    result, masked = np.empty(array.shape), np.ma.getmaskarray(array)
    for index, value in np.ndenumerate(array):
        if masked[index] or value is None or type(value).__name__ == "NAType":
            result[index] = math.nan
        elif isinstance(value, numbers.Real) and not isinstance(value, bool):
            result[index] = value
        else:
            where = f" at index {', '.join(map(str, index))}" if index else ""
            raise TypeError(f"{name} must be numeric, got {value!r:.60}{where}")
    return result


def _check_shape(shape: tuple[int, ...], name: str) -> None:
    if len(shape) not in (1, 2):
        raise ValueError(f"{name} must be one lead or samples x leads, got shape {shape}")
    if len(shape) == 2 and shape[1] > MOST_LEADS:
        hint = f"; it looks transposed, so pass {name}.T" if 0 < shape[0] <= MOST_LEADS else ""
        raise ValueError(
            f"{name} must be samples x leads with at most {MOST_LEADS} leads, "
            f"got shape {shape}{hint}"
        )
    if len(shape) == 2 and shape[1] == 0 and shape[0] > 0:
        raise ValueError(f"{name} has no lead: its shape is {shape}")


def as_samples(ecg: ArrayLike, name: str) -> Samples:
    """View the input as samples x leads. An array is not copied."""
    try:
        array = ecg if is_masked_array(ecg) else np.asarray(ecg)
    except ValueError as error:
        raise ValueError(f"{name} must be one lead or samples x leads: {error}") from None
    if array.dtype.kind == "O":
        array = _from_objects(array, name)
    elif array.dtype.kind not in "fiu":
        raise TypeError(f"{name} must be numeric (integers or floats), got dtype {array.dtype}")
    _check_shape(array.shape, name)
    return array[:, None] if array.ndim == 1 else array


def is_native(samples: Samples) -> bool:
    """Whether the kernels can read these samples where they lie."""
    plain = not is_masked_array(samples) and samples.dtype in SAMPLE_TYPES
    return plain and samples.flags.aligned and samples.strides[0] != 0


class Converter:
    """Makes blocks of one lead fit for the kernels, without losing a digit that matters."""

    def __init__(self, lead: Samples) -> None:
        # float64 cannot hold a small signal on top of a huge integer offset.
        first = 0
        if lead.dtype.kind in "iu" and lead.dtype.itemsize == 8:
            first = int(np.ma.getdata(lead)[np.argmin(np.ma.getmask(lead))])
        self._anchor = first if abs(first) > _EXACT_INTEGERS else 0

    def native(self, samples: Samples) -> Samples:
        """The same values, in one of `SAMPLE_TYPES`."""
        if is_masked_array(samples):
            return np.where(
                np.ma.getmaskarray(samples), np.nan, self.native(np.ma.getdata(samples))
            )
        if self._anchor and samples.dtype.kind in "iu" and samples.dtype.itemsize == 8:
            high = (samples >> 32).astype(np.float64) - (self._anchor >> 32)
            low = (samples & 0xFFFFFFFF).astype(np.float64) - (self._anchor & 0xFFFFFFFF)
            return high * 2.0**32 + low
        if self._anchor:
            return samples.astype(np.float64) - self._anchor
        if samples.dtype in SAMPLE_TYPES:
            return samples if is_native(samples) else samples.copy()
        with np.errstate(over="ignore"):  # a long double beyond float64 becomes a missing sample
            return samples.astype(np.float64)
