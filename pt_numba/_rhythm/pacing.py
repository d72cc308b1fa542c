"""Whether a pacemaker seems to drive the heart. Its spike is too brief to show in most ECGs."""

import numpy as np

from .conclusions import Concluded
from .intervals import WINDOW, Floats

# A rate is the mean over `WINDOW` intervals, and a band is a share of it.
_CLOCK_BAND, _CLOCK_SHARE, _CLOCK_JITTER = 0.003, 0.2, 0.02
_TAPE_BAND, _TAPE_SHARE = 0.04, 0.8  # a tape's speed wanders, and some beats are the heart's own
_BY_CHANCE = 20  # rates that a sinus node at rest may put into any band
_CLEAR_P_WAVE = 0.8


def _most_in_band(rates: Floats, band: float) -> int:
    rates = np.sort(rates)
    return int((np.searchsorted(rates, rates * (1 + band)) - np.arange(len(rates))).max(initial=0))


def seems_paced(beats: Concluded) -> bool:
    """It keeps the time of a clock for a good part of the recording. Or it keeps one rate nearly
    throughout, with beats that no P wave leads or that are labelled Q, as paced ones are."""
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
    unled = (labels == "Q") | (beats.table.p_wave < _CLEAR_P_WAVE)
    least = max(_TAPE_SHARE * len(means), 2 * _BY_CHANCE)
    return bool(unled[kept].mean() > 0.5 and _most_in_band(means, _TAPE_BAND) >= least)
