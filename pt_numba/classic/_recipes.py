"""The five recipes. Each one's keywords are the options that `detect` takes for it."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.signal import butter, find_peaks, sosfiltfilt

from .._detect.filtered import filter_stages
from ._baseline import without_wander
from ._checks import Signal
from ._filters import TEN_POINTS_S, comb, high_pass, moving_average, notch, points
from ._lead import SHORTEST_S, Lead, Peaks

_WINDOW_S = 0.150  # the integral's
_FRACTION = 0.2
_HIGH_PASS_HZ = 0.5


def fixed_fraction(lead: Lead, *, mains_hz: float | None = 60) -> Peaks:
    """Regions where the summed squared slope is above a fifth of its maximum."""
    rate, ten = lead.rate, points(TEN_POINTS_S, lead.rate)
    filtered = high_pass(moving_average(lead.signal, rate), rate)
    if mains_hz is not None:
        filtered = comb(filtered, rate, mains_hz=mains_hz)
    slope = np.diff(filtered, prepend=filtered[0])
    # The average and the difference delay by half of ten points. The next two are centred.
    squares = np.pad(slope[ten // 2 :] ** 2, (0, ten // 2))
    energy = uniform_filter1d(squares, points(_WINDOW_S, rate), mode="constant")
    energy = median_filter(energy, ten)
    return _summits(lead.signal, energy, _FRACTION * energy[lead.usable].max())


def mean_threshold(lead: Lead) -> Peaks:
    """Regions where the 1985 integral, scaled to a maximum of 1, is above mean x maximum."""
    _, integral = _pan_tompkins(lead)
    # The scaling cancels, and leaves the mean.
    return _summits(lead.signal, integral, integral[lead.usable].mean())


def min_distance(lead: Lead, *, distance_s: float = 0.6) -> Peaks:
    """Local maxima of the 1985 integral, the higher one winning within `distance_s`."""
    band, integral = _pan_tompkins(lead)
    maxima, _ = find_peaks(integral, distance=points(distance_s, lead.rate))
    return _complexes(band, maxima, lead.rate)


def integral_max(lead: Lead, *, threshold: float = 0.25) -> Peaks:
    """Local maxima of the 1985 integral above a threshold: by default, half a beat, squared."""
    band, integral = _pan_tompkins(lead)
    return _complexes(band, _maxima_above(integral, threshold, lead), lead.rate)


def local_max(
    lead: Lead, *, threshold: float = 0.5, mains_hz: float | None = 60, emd: bool = False
) -> Peaks:
    """Local maxima of the filtered ECG above a threshold: by default, half a beat."""
    signal = without_wander(lead.signal, lead.rate) if emd else lead.signal
    sections = butter(2, _HIGH_PASS_HZ, "highpass", fs=lead.rate, output="sos")
    # A mirror keeps the baseline where the recording ends inside a complex.
    signal = sosfiltfilt(sections, signal, padtype="even", padlen=round(lead.rate))
    if mains_hz is not None:
        signal = notch(signal, lead.rate, mains_hz=mains_hz)
    return _maxima_above(signal, threshold, lead)


RECIPES: dict[str, Callable[..., Peaks]] = {
    recipe.__name__: recipe
    for recipe in (fixed_fraction, mean_threshold, min_distance, integral_max, local_max)
}


def _pan_tompkins(lead: Lead) -> tuple[Signal, Signal]:
    """The band-passed signal and the integral, in step with the input."""
    stages, count = filter_stages(lead.signal, lead.settings), len(lead.signal)
    return stages.at_samples(stages.band_pass, count), stages.at_samples(stages.integral, count)


def _summits(signal: Signal, energy: Signal, level: float) -> Peaks:
    """The signal's maximum in each region where `energy` is above `level`."""
    regions = np.flatnonzero(np.diff(energy > level, prepend=False, append=False)).reshape(-1, 2)
    return np.array([start + signal[start:stop].argmax() for start, stop in regions], np.int64)


def _maxima_above(values: Signal, share: float, lead: Lead) -> Peaks:
    """Local maxima above a share of a typical beat: the median of the maxima of every 2 s.

    Ripples give one complex several maxima, so only the highest within the refractory time counts.
    """
    usable = values[lead.usable]
    heights = np.maximum.reduceat(usable, np.arange(0, len(usable), int(SHORTEST_S * lead.rate)))
    refractory = points(lead.settings.times.refractory, lead.rate)
    maxima, _ = find_peaks(values, height=share * np.median(heights), distance=refractory)
    return np.asarray(maxima, np.int64)


def _complexes(band: Signal, maxima: Peaks, rate: float) -> Peaks:
    """The largest band-passed wave within each maximum's window: the integral's top is flat."""
    reach, sizes = points(_WINDOW_S / 2, rate), np.abs(band)
    windows = zip((maxima - reach).clip(0), maxima + reach + 1, strict=True)
    return np.unique(np.array([a + sizes[a:b].argmax() for a, b in windows], np.int64))
