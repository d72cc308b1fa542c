"""The checks that the recipes and their filters share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._data.options import check_number
from .._data.samples import Samples, as_samples

Signal = NDArray[np.float64]

_QRS_BAND_TOP_HZ = 25.0


def one_lead(ecg: ArrayLike) -> Samples:
    """The input with one axis, in the type it came in."""
    leads = as_samples(ecg, "ecg")
    if leads.shape[1] != 1:
        raise ValueError(f"ecg must be one lead, got shape {leads.shape}: choose one, as ecg[:, 0]")
    return leads[:, 0]


def unbroken_lead(ecg: ArrayLike) -> Signal:
    """One lead as floats. A recursive filter would spread one missing sample over all the rest."""
    with np.errstate(over="ignore"):
        samples: Signal = np.ma.filled(one_lead(ecg).astype(np.float64), np.nan)
    if len(samples) == 0:
        raise ValueError("ecg must hold at least one sample, got none")
    missing = np.flatnonzero(~np.isfinite(samples))
    if len(missing):
        raise ValueError(
            f"ecg must have no missing sample (NaN, infinite or masked) to be filtered, "
            f"got {len(missing)}, the first at index {missing[0]}"
        )
    return samples


def check_mains(mains_hz: object, rate: float, remedy: str = "") -> float:
    """50 or 60 Hz, at a rate that does not alias it into the band of the QRS complex."""
    mains = check_number("mains_hz", mains_hz, 50, 60, " Hz")
    if mains not in (50, 60):
        raise ValueError(f"mains_hz must be 50 or 60, got {mains_hz!r}")
    if rate < mains + _QRS_BAND_TOP_HZ:
        raise ValueError(
            f"sampling_rate must be at least {mains + _QRS_BAND_TOP_HZ:g} Hz to remove "
            f"{mains:g} Hz mains, got {rate:g}: the hum is aliased to {abs(rate - mains):g} Hz, "
            f"among the ECG's own frequencies{remedy}"
        )
    return mains
