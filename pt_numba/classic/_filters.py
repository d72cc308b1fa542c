"""The recipes' filters. SciPy is imported on use, so that `import pt_numba` need not wait."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .._data.options import check_number, check_rate
from ._checks import Signal, check_mains, unbroken_lead

# The filters are printed for MIT-BIH's rate. At any other they keep their lengths in time.
_PRINTED_RATE = 360
TEN_POINTS_S = 10 / _PRINTED_RATE
_POLE = 0.995

_NOTCH_WIDTH_HZ = 2.0  # mains strays by tenths of a hertz, and a narrower notch rings for longer
_RESONANCE_HZ = 17.0


def remove_dc(ecg: ArrayLike) -> Signal:
    """Subtract the mean."""
    samples = unbroken_lead(ecg)
    return samples - float(samples.mean())


def moving_average(
    ecg: ArrayLike, sampling_rate: float, *, width_s: float = TEN_POINTS_S
) -> Signal:
    """The mean of the last `width_s` seconds, in whole samples: by default 10 points at 360 Hz.

    A mean of n points delays the signal by (n - 1) / 2 samples.
    """
    width = points(check_number("width_s", width_s, 0.001, 2, " s"), check_rate(sampling_rate))
    return _run(ecg, [(np.ones(width) / width, np.ones(1))])


def high_pass(ecg: ArrayLike, sampling_rate: float) -> Signal:
    """(1 / 1.0025) (1 - z^-1) / (1 - 0.995 z^-1) at 360 Hz: half power at 0.29 Hz at any rate."""
    pole = _POLE ** (_PRINTED_RATE / check_rate(sampling_rate))
    return _run(ecg, [(np.array([1, -1]) / (1 + (1 - pole) / 2), np.array([1, -pole]))])


def notch(ecg: ArrayLike, sampling_rate: float, *, mains_hz: float) -> Signal:
    """Remove 50 or 60 Hz, or its alias under half the sampling rate, with a notch 2 Hz wide."""
    rate = check_rate(sampling_rate)
    return _notches(ecg, rate, _hum(check_mains(mains_hz, rate), rate)[:1])


def comb(ecg: ArrayLike, sampling_rate: float, *, mains_hz: float) -> Signal:
    """`notch`, and one like it at each harmonic up to half the sampling rate."""
    rate = check_rate(sampling_rate)
    return _notches(ecg, rate, _hum(check_mains(mains_hz, rate), rate))


def resonator(ecg: ArrayLike, sampling_rate: float, *, q: float = 3.0) -> Signal:
    """A two-pole band-pass with a gain of 1 at 17 Hz, 17 / `q` Hz wide at half power.

    A higher `q` moves the poles towards the unit circle.
    """
    from scipy.signal import iirpeak

    return _run(
        ecg, [iirpeak(_RESONANCE_HZ, check_number("q", q, 1, 100), check_rate(sampling_rate))]
    )


def points(seconds: float, rate: float) -> int:
    """The samples in a window."""
    return max(round(seconds * rate), 1)


def _hum(mains: float, rate: float) -> list[float]:
    """The frequencies at which mains shows in the samples."""
    return [mains * k for k in range(1, int(rate / 2 // mains) + 1)] or [rate - mains]


def _notches(ecg: ArrayLike, rate: float, frequencies: list[float]) -> Signal:
    from scipy.signal import iirnotch

    return _run(ecg, [iirnotch(hz, hz / _NOTCH_WIDTH_HZ, rate) for hz in frequencies])


def _run(ecg: ArrayLike, sections: Iterable[tuple[Signal, Signal]]) -> Signal:
    """Filter as if the first value had always been there, so that an offset makes no transient."""
    from scipy.signal import lfilter

    samples = unbroken_lead(ecg)
    level = samples[0]
    samples = samples - level
    for numerator, denominator in sections:
        samples = lfilter(numerator, denominator, samples)
        level *= numerator.sum() / denominator.sum()
    filtered: Signal = samples + level
    return filtered
