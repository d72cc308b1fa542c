"""Real ECG with one wave enlarged."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .records import QRS_HALF_S, Excerpt, Source
from .respacing import ramp, usual_rr
from .scenario import Scenario

T_WAVES = {
    # The height against the R wave, and the standard deviations of the rise and the fall (s).
    "peaked-1.2": (1.2, 0.05, 0.036),
    "peaked-1.5": (1.5, 0.05, 0.036),
    "tented-1.3": (1.3, 0.032, 0.028),
    "sharp-2.2": (2.2, 0.03, 0.03),
    "broad-2": (2.0, 0.065, 0.05),
    "inverted-1.5": (-1.5, 0.065, 0.05),
}


def tall_t(source: Source) -> Iterator[Scenario]:
    """A bell that rises more slowly than it falls, as T waves do, tops up the record's own."""
    sinus = source.sinus()
    peak_s = 0.3 * np.sqrt(usual_rr(sinus))
    since = _since_nearest(sinus, peak_s)
    beat = np.median(sinus.around_beats(QRS_HALF_S, peak_s), axis=0)
    r_wave, own_t = beat[round(QRS_HALF_S * sinus.rate)] - beat[0], beat[-1] - beat[0]
    for name, (height, rise_s, fall_s) in T_WAVES.items():
        bell = np.exp(-0.5 * (since / np.where(since < 0, rise_s, fall_s)) ** 2)
        yield sinus.scenario(name, sinus.ecg + (height * r_wave - own_t) * bell, window_s=0.075)


def equal_r_and_s(source: Source) -> Iterator[Scenario]:
    """The S wave is a late, inverted copy of the QRS, and breathing decides which is larger."""
    sinus = source.sinus()
    ecg, distance = sinus.ecg, np.abs(_since_nearest(sinus, 0))
    knots = sinus.beats - round(QRS_HALF_S * sinus.rate)
    ecg -= np.interp(np.arange(len(ecg)), knots, ecg[knots])
    late = np.roll(ecg * ramp(distance, 0.04, 0.015), round(0.04 * sinus.rate))
    depth = min(np.arange(0, 1.5, 0.02), key=lambda depth: _imbalance(sinus, ecg - depth * late))
    for swing in (0.03, 0.15):
        breath = swing * np.sin(2 * np.pi * 0.23 * sinus.time)
        signal = sinus.ecg - (depth + breath) * late
        yield sinus.scenario(f"swing-{swing}", signal, wobble_s=0.015)


def _imbalance(sinus: Excerpt, ecg: np.ndarray) -> float:
    rows = replace(sinus, leads=ecg[:, None]).around_beats(QRS_HALF_S, QRS_HALF_S)
    return abs(np.median(rows.max(axis=1) + rows.min(axis=1)))


def _since_nearest(sinus: Excerpt, delay_s: float) -> np.ndarray:
    """For each sample, the signed time from the nearest point that lies `delay_s` after a beat."""
    points = sinus.beats / sinus.rate + delay_s
    return sinus.time - points[np.searchsorted((points[1:] + points[:-1]) / 2, sinus.time)]
