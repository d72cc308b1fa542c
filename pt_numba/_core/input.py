"""From whatever the user passes to arrays that the kernels read, one block at a time."""

import math
import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._kernels import SAMPLE_TYPES

Samples = NDArray[Any]

MOST_LEADS = 64
_SAFE_EXPONENT = 60  # magnitudes within 2**-60 and 2**60 leave float32 room on both sides
_EXACT_INTEGERS = 2**52
_PROBE_SPACING = 61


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
        array = ecg if isinstance(ecg, np.ma.MaskedArray) else np.asarray(ecg)
    except ValueError as error:
        raise ValueError(f"{name} must be one lead or samples x leads: {error}") from None
    if array.dtype.kind == "O":
        array = _from_objects(array, name)
    elif array.dtype.kind not in "fiu":
        raise TypeError(f"{name} must be numeric (integers or floats), got dtype {array.dtype}")
    _check_shape(array.shape, name)
    return array[:, None] if array.ndim == 1 else array


class Converter:
    """Makes blocks of one lead fit for the kernels, without losing a digit that matters."""

    def __init__(self, lead: Samples) -> None:
        # float64 cannot hold a small signal on top of a huge integer offset.
        first = 0
        if lead.dtype.kind in "iu" and lead.dtype.itemsize == 8:
            first = int(np.ma.getdata(lead)[np.argmin(np.ma.getmask(lead))])
        self._anchor = first if abs(first) > _EXACT_INTEGERS else 0
        self._exponent: int | None = None

    def native(self, samples: Samples) -> Samples:
        """The same values, contiguous and in one of `SAMPLE_TYPES`."""
        if isinstance(samples, np.ma.MaskedArray):
            return np.where(np.ma.getmaskarray(samples), np.nan, self.native(samples.data))
        if self._anchor and samples.dtype.kind in "iu" and samples.dtype.itemsize == 8:
            high = (samples >> 32).astype(np.float64) - (self._anchor >> 32)
            low = (samples & 0xFFFFFFFF).astype(np.float64) - (self._anchor & 0xFFFFFFFF)
            return high * 2.0**32 + low
        if self._anchor:
            return samples.astype(np.float64) - self._anchor
        if samples.dtype in SAMPLE_TYPES:
            usable = samples.flags.c_contiguous and samples.flags.aligned
            return samples if usable else samples.copy()
        with np.errstate(over="ignore"):  # a long double beyond float64 becomes a missing sample
            return samples.astype(np.float64)

    def scaled(self, samples: Samples) -> Samples:
        """Bring an extreme unit into float32's range by a power of two, which changes no peak."""
        if self._exponent is None:
            self._exponent = _excess_exponent(samples)
        if self._exponent:
            with np.errstate(over="ignore", under="ignore"):
                samples = np.ldexp(samples.astype(np.float64), -self._exponent)
        view = samples.view()
        view.flags.writeable = False  # so that read-only input needs no second compilation
        return view


def _excess_exponent(samples: Samples) -> int | None:
    """The typical magnitude's exponent if it is extreme, else 0; None if nothing tells yet."""
    probes = (samples.item(0), samples.item(len(samples) // 2), samples.item(-1))
    if all(2.0**-_SAFE_EXPONENT < abs(probe) < 2.0**_SAFE_EXPONENT for probe in probes):
        return 0
    if samples.dtype.kind == "i":
        return 0
    some = samples[::-_PROBE_SPACING]  # not all: a flat day would be searched block by block
    telling = np.abs(some[np.isfinite(some) & (some != 0)])
    if len(telling) == 0:
        return None
    exponent = math.frexp(np.sort(telling)[len(telling) // 2])[1]
    return exponent if abs(exponent) > _SAFE_EXPONENT else 0
