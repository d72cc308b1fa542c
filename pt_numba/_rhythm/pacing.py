"""Whether a pacemaker seems to drive the heart. Its spike is too brief to show in most ECGs."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .conclusions import Concluded
from .intervals import WINDOW, Floats

# A rate is the mean over `WINDOW` intervals, and a band is a share of it.
_CLOCK_BAND, _CLOCK_SHARE, _CLOCK_JITTER = 0.003, 0.2, 0.02
_TAPE_BAND, _TAPE_SHARE = 0.04, 0.8  # a tape's speed wanders, and some beats are the heart's own
_BY_CHANCE = 20  # rates that a sinus node at rest may put into any band
# A tape's wow cancels out over half a minute, and the slow waves of a sinus node do not.
_LONG_BAND, _LONG_WINDOWS = 0.007, 4
# Noise blurs a small P wave to about a half. In some leads a paced complex's onset gets as far.
_NO_P_WAVE, _CLEAR_P_WAVE = 0.3, 0.8


def _most_in_band(rates: Floats, band: float) -> int:
    rates = np.sort(rates)
    return int((np.searchsorted(rates, rates * (1 + band)) - np.arange(len(rates))).max(initial=0))


def seems_paced(beats: Concluded) -> bool:
    """It keeps the time of a clock for a good part of the recording. Or it keeps one rate nearly
    throughout, with beats that no P wave leads or that are labelled Q, as paced ones are.

    A sinus node at rest can keep one rate for minutes too. So if there may be a P wave, the rate
    must be steadier than any sinus node's.
    """
    labels = beats.counted
    usual = beats.table.families == 0 if beats.reviewed else labels != "V"
    kept = np.flatnonzero(usual[:-1] & usual[1:] & np.isfinite(beats.rr))
    kept = kept[: len(kept) // WINDOW * WINDOW]
    if len(kept) <= _BY_CHANCE * WINDOW:
        return False
    intervals = np.diff(beats.times)[kept].reshape(-1, WINDOW).T.copy()
    means = intervals.mean(axis=0)
    even = np.ptp(intervals, axis=0) <= _CLOCK_JITTER * means
    if _most_in_band(means[even], _CLOCK_BAND) >= _CLOCK_SHARE * len(means) + _BY_CHANCE:
        return True
    p_wave = np.where(labels == "Q", 0, beats.table.p_wave)[kept]
    if (p_wave < _NO_P_WAVE).mean() > 0.5:
        return _most_in_band(means, _TAPE_BAND) >= max(_TAPE_SHARE * len(means), 2 * _BY_CHANCE)
    if (p_wave < _CLEAR_P_WAVE).mean() <= 0.5 or len(means) < 2 * _BY_CHANCE:
        return False
    long_means = sliding_window_view(means, _LONG_WINDOWS).mean(axis=1)
    return _most_in_band(long_means, _LONG_BAND) >= _TAPE_SHARE * len(long_means)
