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
    """Subtract the mean.

    Parameters
    ----------
    ecg : array_like
        One lead with no missing sample.

    Returns
    -------
    numpy.ndarray
        The filtered lead, as float64 of the same length.

    Examples
    --------
    >>> import numpy as np
    >>> from pt_numba import classic
    >>> classic.remove_dc(np.array([1, 2, 6]))
    array([-2., -1.,  3.])
    """
    samples = unbroken_lead(ecg)
    return samples - float(samples.mean())


def moving_average(
    ecg: ArrayLike, sampling_rate: float, *, width_s: float = TEN_POINTS_S
) -> Signal:
    """The mean of the last `width_s` seconds, in whole samples.

    A mean of n points delays the signal by (n - 1) / 2 samples.

    Parameters
    ----------
    ecg : array_like
        One lead with no missing sample.
    sampling_rate : float
        In hertz, from 50 to 20,000.
    width_s : float, optional
        From 0.001 to 2 s. The default is 10 points at 360 Hz.

    Returns
    -------
    numpy.ndarray
        The filtered lead, as float64 of the same length.

    Examples
    --------
    >>> import numpy as np
    >>> from pt_numba import classic
    >>> classic.moving_average(np.array([0, 0, 4, 0, 0]), 100, width_s=0.02)
    array([0., 0., 2., 2., 0.])
    """
    width = points(check_number("width_s", width_s, 0.001, 2, " s"), check_rate(sampling_rate))
    return _run(ecg, [(np.ones(width) / width, np.ones(1))])


def high_pass(ecg: ArrayLike, sampling_rate: float) -> Signal:
    """Remove baseline wander, with half power at 0.29 Hz at any rate.

    At 360 Hz the filter is ``(1 / 1.0025) (1 - z^-1) / (1 - 0.995 z^-1)``.

    Parameters
    ----------
    ecg : array_like
        One lead with no missing sample.
    sampling_rate : float
        In hertz, from 50 to 20,000.

    Returns
    -------
    numpy.ndarray
        The filtered lead, as float64 of the same length.

    Examples
    --------
    >>> import numpy as np
    >>> from pt_numba import classic
    >>> step = np.r_[0, np.ones(3600)]
    >>> classic.high_pass(step, 360)[[1, -1]].round(2)
    array([1., 0.])
    """
    pole = _POLE ** (_PRINTED_RATE / check_rate(sampling_rate))
    return _run(ecg, [(np.array([1, -1]) / (1 + (1 - pole) / 2), np.array([1, -pole]))])


def notch(ecg: ArrayLike, sampling_rate: float, *, mains_hz: float) -> Signal:
    """Remove 50 or 60 Hz, or its alias under half the sampling rate, with a notch 2 Hz wide.

    Parameters
    ----------
    ecg : array_like
        One lead with no missing sample.
    sampling_rate : float
        In hertz, from 50 to 20,000.
    mains_hz : float
        50 or 60.

    Returns
    -------
    numpy.ndarray
        The filtered lead, as float64 of the same length.

    Examples
    --------
    >>> import numpy as np
    >>> from pt_numba import classic
    >>> hum = np.sin(2 * np.pi * 50 * np.arange(1000) / 500)
    >>> print(classic.notch(hum, 500, mains_hz=50)[-100:].std().round(3))
    0.0
    """
    rate = check_rate(sampling_rate)
    return _notches(ecg, rate, _hum(check_mains(mains_hz, rate), rate)[:1])


def comb(ecg: ArrayLike, sampling_rate: float, *, mains_hz: float) -> Signal:
    """`notch`, and one like it at each harmonic up to half the sampling rate.

    Parameters
    ----------
    ecg : array_like
        One lead with no missing sample.
    sampling_rate : float
        In hertz, from 50 to 20,000.
    mains_hz : float
        50 or 60.

    Returns
    -------
    numpy.ndarray
        The filtered lead, as float64 of the same length.

    Examples
    --------
    >>> import numpy as np
    >>> from pt_numba import classic
    >>> harmonic = np.sin(2 * np.pi * 150 * np.arange(1000) / 500)
    >>> print(classic.comb(harmonic, 500, mains_hz=50)[-100:].std().round(3))
    0.0
    """
    rate = check_rate(sampling_rate)
    return _notches(ecg, rate, _hum(check_mains(mains_hz, rate), rate))


def resonator(ecg: ArrayLike, sampling_rate: float, *, q: float = 3.0) -> Signal:
    """A two-pole band-pass with a gain of 1 at 17 Hz, 17 / `q` Hz wide at half power.

    Parameters
    ----------
    ecg : array_like
        One lead with no missing sample.
    sampling_rate : float
        In hertz, from 50 to 20,000.
    q : float, default 3
        From 1 to 100. A higher one moves the poles towards the unit circle.

    Returns
    -------
    numpy.ndarray
        The filtered lead, as float64 of the same length.

    Examples
    --------
    >>> import numpy as np
    >>> from pt_numba import classic
    >>> wave = np.sin(2 * np.pi * 17 * np.arange(1000) / 500)
    >>> print(classic.resonator(wave, 500)[-500:].max().round(2))
    1.0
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
