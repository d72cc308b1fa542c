"""A zero-phase filter that keeps the P, QRS and T waves, for delineation and plots."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import signal

from .._core.input import as_samples
from .._core.settings import PRESETS, Settings

Samples = NDArray[np.float64]

# The band of a human ECG monitor, which a preset scales. The lower edge lies under the slowest
# usual heart rate, so that T waves keep their shape.
_LOW_HZ, _HIGH_HZ = 0.5, 40.0
_MAINS_HZ = (50.0, 60.0)


def clean(ecg: ArrayLike, settings: Settings) -> tuple[Samples, int]:
    """Return the filtered signal, which is finite, and how many samples were missing.

    Long gaps and flat lines become exact zeros, which the detector still reports. The stretches
    between them are filtered apart, so that the step at a gap's edge cannot ring.
    """
    samples = _one_lead(ecg)
    missing = ~np.isfinite(samples)
    samples[missing] = np.nan
    rate, scale = settings.sampling_rate, PRESETS[settings.preset].scale
    sections = _design(rate, _LOW_HZ / scale, _HIGH_HZ / scale)
    # Two periods of the lower edge, in which the high-pass settles.
    padding = round(2 * rate * scale / _LOW_HZ)
    cleaned = np.zeros(len(samples))
    for stretch in _between_gaps(samples, missing, math.ceil(settings.times.flat * scale * rate)):
        if not missing[stretch].all():
            _bridge(samples[stretch], missing[stretch])
            cleaned[stretch] = _filter(sections, samples[stretch], padding)
    return cleaned, int(np.count_nonzero(missing))


def _one_lead(ecg: ArrayLike) -> Samples:
    """A float copy of the signal, with NaN for masked samples."""
    leads = as_samples(ecg, "ecg_signal")
    if leads.shape[1] != 1:
        raise ValueError(f"ecg_signal must be one lead to be cleaned, got shape {leads.shape}")
    samples: Samples = np.ma.filled(leads[:, 0].astype(np.float64), np.nan)
    return samples


def _design(rate: float, low: float, high: float) -> Samples:
    sections = [signal.butter(2, low, "highpass", fs=rate, output="sos")]
    if high < 0.45 * rate:
        sections.append(signal.butter(4, high, "lowpass", fs=rate, output="sos"))
    # Within the pass band a notch would make each QRS complex ring, so mains stays there.
    for mains in _MAINS_HZ:
        if high < mains < rate / 2:
            sections.append(signal.tf2sos(*signal.iirnotch(mains, 10, fs=rate)))
    return np.vstack(sections)


def _between_gaps(samples: Samples, missing: NDArray[np.bool_], shortest: int) -> Iterator[slice]:
    """Yield what lies between the runs of `shortest` or more equal, or missing, samples."""
    repeats = (samples[1:] == samples[:-1]) | (missing[1:] & missing[:-1])
    runs = np.flatnonzero(np.diff(repeats, prepend=False, append=False)).reshape(-1, 2)
    start = 0
    for first, last in runs[runs[:, 1] - runs[:, 0] + 1 >= shortest]:
        yield slice(start, first)
        start = last + 1
    yield slice(start, len(samples))


def _bridge(samples: Samples, missing: NDArray[np.bool_]) -> None:
    """Draw straight lines across the missing samples, in place."""
    holes = np.flatnonzero(missing)
    if len(holes):
        beside = np.union1d(holes - 1, holes + 1).clip(0, len(samples) - 1)
        known = beside[~missing[beside]]
        samples[holes] = np.interp(holes, known, samples[known])


def _filter(sections: Samples, samples: Samples, padding: int) -> Samples:
    # A mirror keeps the baseline where a stretch ends inside a QRS complex; SciPy's own padding
    # would continue from the tip of that complex, and refuses short input.
    padded = np.pad(samples, padding, mode="reflect")
    padded -= samples[0]
    filtered: Samples = signal.sosfiltfilt(sections, padded, padtype=None)
    return filtered[padding:-padding]
