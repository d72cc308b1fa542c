"""Rhythms that only the whole recording explains: drawn ones, and those of `ltafdb`."""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from groundtruth.datasets import data_folder

from ...clip import Random, Signal, spread
from .. import rhythms
from ..rhythms import ATRIAL, BEATS, ESCAPING, FIBRILLATING, SINUS, VENTRICULAR

Rhythm = tuple[Signal, NDArray[np.int64]]  # the interval before each beat, and its kind

_LTAFDB_RATE = 128
_KINDS = {1: SINUS, 5: VENTRICULAR, 8: ATRIAL}  # by WFDB's codes for N, V and A
_SKIP, _NOTE = 59, 63


def _read(path: Path) -> Rhythm:
    """From the words of the annotation file, since wfdb would take minutes."""
    content = path.read_bytes()
    words = np.frombuffer(content, "<u2").astype(np.int64)
    codes, steps = words >> 10, words & 1023
    fibrillating, free = np.zeros(len(words), bool), 0
    for at in np.flatnonzero(codes >= _SKIP).tolist():
        if at >= free:
            code, size, free = codes[at], steps[at], at + 1
            free += 2 if code == _SKIP else (size + 1) // 2 if code == _NOTE else 0
            codes[at:free] = steps[at:free] = 0
            if code == _SKIP:
                steps[at] = max(
                    np.int16(np.uint16(words[at + 1])) * np.int64(65536) + words[at + 2], 0
                )
            elif code == _NOTE and content.startswith(b"(", 2 * at + 2):
                fibrillating[at:] = content.startswith(b"(AF", 2 * at + 2)
    beats = np.isin(codes, list(_KINDS))
    kinds = np.select([codes[beats] == code for code in _KINDS], list(_KINDS.values()))
    kinds[fibrillating[beats] & (kinds != VENTRICULAR)] = FIBRILLATING
    return np.diff(np.cumsum(steps)[beats], prepend=0) / _LTAFDB_RATE, kinds


@cache
def _days() -> list[Rhythm]:
    return [_read(path) for path in sorted((data_folder() / "ltafdb").glob("*.atr"))]


def recorded(rng: Random) -> Rhythm:
    """Of a real patient, mostly round an atrial beat."""
    rr, kinds = _days()[rng.integers(len(_days()))]
    atrial = np.flatnonzero(kinds == ATRIAL)
    at = rng.choice(atrial) if len(atrial) > 20 and rng.random() < 0.8 else rng.integers(len(rr))
    start = np.clip(at - rng.integers(200), 0, len(rr) - BEATS)
    return np.clip(rr[start : start + BEATS], 0.25, 3), kinds[start : start + BEATS].copy()


def _sinus(rng: Random, usual: float) -> Rhythm:
    at = np.arange(BEATS)
    trend = np.interp(at, np.arange(0, BEATS + 50, 50), rng.standard_normal(BEATS // 50 + 1))
    swing = rhythms.sinus_arrhythmia(rng, BEATS) * min(usual, 1) ** 2 * rng.uniform(0.1, 0.6)
    return usual * np.exp(rng.uniform(0, 0.1) * trend + swing), np.full(BEATS, SINUS)


def tachycardia(rng: Random) -> Rhythm:
    """Long runs of either kind, one of which may open the recording."""
    rr, kinds = _sinus(rng, spread(rng, 0.55, 1.2))
    during = rhythms.episodes(rng, spread(rng, 8, 250), spread(rng, 60, 400))
    during[: round(spread(rng, 5, 200))] |= rng.random() < 0.4
    during |= rng.random(BEATS) < spread(rng, 0.001, 0.05)
    rhythms.interrupt(rng, rr, kinds, during, ATRIAL if rng.random() < 0.65 else VENTRICULAR)
    return rr, kinds


def warming_up(rng: Random) -> Rhythm:
    """An automatic focus, atrial or junctional, takes over a little faster than the sinus node,
    gathers pace unsteadily, and stops at once."""
    rr, kinds = _sinus(rng, spread(rng, 0.6, 1.1))
    during, at = rhythms.episodes(rng, spread(rng, 8, 80), spread(rng, 100, 500)), np.arange(BEATS)
    since = at - np.maximum.accumulate(at * ~during)
    first, last = rng.uniform(0.7, 0.92), rng.uniform(0.5, 0.7)
    pace = last + (first - last) * np.exp(-since / spread(rng, 3, 40))
    unsteady = np.convolve(rng.standard_normal(BEATS), np.ones(rng.integers(1, 4)), "same")
    rr[during] *= (pace * np.exp(spread(rng, 0.01, 0.06) * unsteady))[during]
    rr[np.roll(during, 1) & ~during] *= rng.uniform(1, 1.6)
    kinds[during] = ATRIAL
    return rr, kinds


def exertion(rng: Random) -> Rhythm:
    """The sinus node can race as fast, but takes some beats to get there and more to come back."""
    rr, kinds = _sinus(rng, spread(rng, 0.65, 1.3))
    during = rhythms.episodes(rng, spread(rng, 8, 250), spread(rng, 30, 300))
    response = np.exp(-np.arange(150) / spread(rng, 3, 25))
    effort = np.convolve(during, response / response.sum())[:BEATS]
    return rr ** (1 - effort) * rng.uniform(0.33, 0.6) ** effort, kinds


def sick_sinus(rng: Random) -> Rhythm:
    """A slow sinus node, and an atrial focus that takes over for a few beats at a time."""
    usual = spread(rng, 0.9, 2.2)
    rr, kinds = _sinus(rng, usual)
    rr *= np.exp(rng.uniform(0, 0.2) * rng.standard_normal(BEATS))
    during = rhythms.episodes(rng, spread(rng, 0.5, 8), spread(rng, 0.2, 4))
    focus = rng.uniform(0.4, min(0.7 * usual, 0.9))
    rr[during] = focus * np.exp(spread(rng, 0.01, 0.08) * rng.standard_normal(during.sum()))
    kinds[during] = ATRIAL
    return rr, kinds


def blocked(rng: Random) -> Rhythm:
    """What looks like that in time alone: sinus beats that fail, or a junction that escapes."""
    rr, kinds = _sinus(rng, spread(rng, 0.55, 1.1))
    late = (rng.random(BEATS) < spread(rng, 0.02, 0.3)) | (rng.random() < 0.3) * (
        np.arange(BEATS) % rng.integers(2, 6) == 0
    )
    if rng.random() < 0.35:
        late |= rhythms.episodes(rng, spread(rng, 2, 60), spread(rng, 30, 200))
    rr[late] *= rng.uniform(1.6, 2.1)
    kinds[late] = ESCAPING if rng.random() < 0.3 else SINUS
    return rr, kinds
