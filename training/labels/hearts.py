"""Some minutes of two leads with the class of each beat: real, or real beats in a drawn rhythm."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.signal import butter, sosfilt

import pt_numba
from pt_numba._data.classes import class_of
from pt_numba._kernels.labels.network import N, S, V

from ..clip import RATE, Random, Signal, sign, spread
from ..corpus import Corpus, Recording
from . import rhythms

UNKNOWN = -1
_SHARES = {"mitdb": 0.38, "svdb": 0.53, "qtdb": 0.09}
_SINCE = np.arange(-0.28, 0.46, 1 / RATE)  # the time axis of a lifted beat
_F_WAVE_BAND = butter(2, (4, 9), "bandpass", fs=RATE, output="sos")


@dataclass
class Heart:
    """Samples x two leads in units of the usual QRS height, and the beats' samples and classes."""

    leads: Signal
    beats: Signal
    classes: NDArray[np.int64]


def _classes(recording: Recording) -> NDArray[np.int64]:
    """Steady pacing is the patient's normal beat. Fusion beats teach nothing."""
    letters = np.where(recording.symbols == "/", "N", class_of(recording.symbols))
    return np.select([letters == letter for letter in "NSV"], [N, S, V], UNKNOWN)


def _choose(rng: Random, corpus: Corpus) -> Recording:
    """More often a patient with ectopic beats."""
    recordings = corpus.recordings[rng.choice(list(_SHARES), p=list(_SHARES.values()))]
    while True:
        recording = recordings[rng.integers(len(recordings))]
        if rng.random() < 0.4 + 4 * np.isin(recording.symbols, list("AaJSVE")).mean():
            return recording


def _mix(rng: Random) -> Signal:
    """A mix of two leads is another lead."""
    chance = rng.random()
    if chance < 0.5:
        return np.eye(2)[:, :: 1 if chance < 0.35 else -1]
    return np.eye(2) + rng.standard_normal((2, 2))


def _scaled(heart: Heart) -> Heart:
    around = np.rint(heart.beats[:200]).astype(int)[:, None] + np.arange(-15, 16)
    heights = np.ptp(heart.leads.take(around, axis=0, mode="clip"), axis=1)
    heart.leads /= np.median(heights, axis=0) + 1e-3
    return heart


def recorded(rng: Random, corpus: Corpus, seconds: float) -> Heart:
    """A stretch as it was recorded."""
    recording, length = _choose(rng, corpus), round(seconds * RATE)
    last = min(recording.beats[-1], len(recording.leads)) - length
    start = int(np.clip(rng.uniform(-length / 2, last + length / 2), recording.beats[0], last))
    inside = (recording.beats >= start) & (recording.beats < start + length)
    if inside.sum() < 3:  # flutter
        return recorded(rng, corpus, seconds)
    leads = recording.leads[start : start + length] @ _mix(rng)
    return _scaled(Heart(leads, recording.beats[inside] - start, _classes(recording)[inside]))


def tachycardia(rng: Random, corpus: Corpus, seconds: float) -> Heart:
    """Round the onset of ventricular tachycardia. The detector supplies the beats, which are V."""
    recordings = [recording for recording in corpus.recordings["vfdb"] if recording.tachycardias]
    recording, length = recordings[rng.integers(len(recordings))], round(seconds * RATE)
    onset = rng.choice(recording.tachycardias)[0]
    start = int(np.clip(onset - rng.uniform(0.2, 0.7) * length, 0, len(recording.leads) - length))
    leads = recording.leads[start : start + length] @ _mix(rng)
    beats = pt_numba.detect(leads, RATE).peaks
    fast = np.searchsorted(np.ravel(recording.tachycardias), start + beats) % 2 == 1
    if (
        len(beats) < 10 or fast[:10].any()
    ):  # a label is relative to the usual beat, so one is needed
        return recorded(rng, corpus, seconds)
    return _scaled(Heart(leads, beats.astype(float), np.where(fast, V, UNKNOWN)))


def breathing(rng: Random, corpus: Corpus, seconds: float) -> Heart:
    """A recording whose diastoles are drawn out, as in sinus arrhythmia or a slower heart."""
    heart = recorded(rng, corpus, seconds)
    rr = np.diff(heart.beats)
    swing = rhythms.sinus_arrhythmia(rng, len(rr))
    added = (swing - swing.min()) * np.median(rr) * (heart.classes[1:] == N)
    starts, shifts = heart.beats[:-1] + 0.55 * rr, np.r_[0, np.cumsum(added)]
    stops = np.maximum(heart.beats[1:] - 0.27 * RATE, starts + 0.05 * rr)
    knots = np.column_stack([starts, stops]).ravel()
    moved = knots + np.column_stack([shifts[:-1], shifts[1:]]).ravel()
    at = np.arange(len(heart.leads))
    places = at + np.interp(at, moved, knots - moved)
    leads = np.column_stack([np.interp(places, at, lead) for lead in heart.leads.T])
    beats = heart.beats + shifts
    return Heart(leads, beats[beats < len(at)], heart.classes[beats < len(at)])


def _lift(rng: Random, corpus: Corpus, wanted: int) -> Signal:
    """Beats x time x leads: neighbours of one patient and class, taken off their baseline."""
    while True:
        recording = _choose(rng, corpus)
        rr = np.diff(recording.beats) / RATE
        roomy = (rr[:-1] > (0.6 if wanted == N else 0.38)) & (rr[1:] > 0.62)
        beats = recording.beats[1:-1][roomy & (_classes(recording)[1:-1] == wanted)]
        if len(beats) >= 12:
            break
    first = rng.integers(len(beats) - 11)
    places = np.rint(beats[first : first + 12, None] + _SINCE * RATE).astype(int)
    waves = recording.leads.take(places, axis=0, mode="clip") @ _mix(rng)
    start = 0 if wanted == N else np.searchsorted(_SINCE, -0.13)
    ramp = np.clip((_SINCE - _SINCE[start]) / (_SINCE[-1] - _SINCE[start]), 0, 1)[:, None]
    first_level, last_level = waves[:, start : start + 4].mean(1), waves[:, -4:].mean(1)
    waves -= first_level[:, None] * (1 - ramp) + last_level[:, None] * ramp
    waves *= np.clip(np.minimum(_SINCE - _SINCE[start], _SINCE[-1] - _SINCE) / 0.03, 0, 1)[:, None]
    if wanted == N:
        waves += rng.uniform(0, 0.8) * (waves.mean(axis=0) - waves)
    return waves / (np.median(np.ptp(waves, axis=1), axis=0) + 1e-3)


def _lay(leads: Signal, waves: Signal, beats: Signal, rr: Signal, rng: Random) -> None:
    """Add a wave at each beat. Its T wave comes the sooner, the shorter the interval."""
    haste = np.clip(0.7 / rr, 1, 2.5)[:, None] ** 0.7
    since = np.minimum(_SINCE, 0.07) + np.maximum(_SINCE - 0.07, 0) * haste
    whole = np.rint(beats)
    source = np.clip((since - _SINCE[0]) * RATE + (whole - beats)[:, None], 0, len(_SINCE) - 1.001)
    which, low = rng.integers(len(waves), size=(len(beats), 1)), source.astype(int)
    share = (source - low)[..., None]
    laid = waves[which, low] * (1 - share) + waves[which, low + 1] * share
    places = whole.astype(int)[:, None] + np.rint(_SINCE * RATE).astype(int)
    for lead in range(2):
        leads[:, lead] += np.bincount(places.ravel(), laid[..., lead].ravel(), len(leads))


def drawn(rng: Random, corpus: Corpus, seconds: float) -> Heart:
    """Real beats in a drawn rhythm."""
    return in_rhythm(rng, corpus, seconds, *rhythms.draw(rng, seconds - 2))


def in_rhythm(
    rng: Random, corpus: Corpus, seconds: float, times: Signal, kinds: NDArray[np.int64]
) -> Heart:
    """One patient's normal beats and others' ventricular ones, at the given times."""
    beats, rr = (times + 0.5) * RATE, np.diff(times, prepend=-1)
    normal = _lift(rng, corpus, N)
    p_wave = normal * np.clip((-0.065 - _SINCE) / 0.02, 0, 1)[:, None]
    ectopic_p = np.roll(p_wave, rng.integers(10), axis=1) * rng.uniform(-1, 1.1, 2)
    shapes = {
        rhythms.SINUS: normal,
        rhythms.FIBRILLATING: normal - p_wave,
        rhythms.ATRIAL: normal - p_wave + ectopic_p,
        rhythms.CONDUCTED_OTHERWISE: _lift(rng, corpus, N) * (_SINCE > -0.09)[:, None] + p_wave,
        rhythms.VENTRICULAR: _lift(rng, corpus, V) * spread(rng, 0.6, 2.2) * sign(rng),
        rhythms.OTHER_VENTRICULAR: _lift(rng, corpus, V) * spread(rng, 0.6, 2.2),
    }
    shapes[rhythms.ESCAPING] = shapes[rhythms.FIBRILLATING]
    leads = spread(rng, 0.002, 0.025) * rng.standard_normal((round(seconds * RATE), 2))
    for kind, waves in shapes.items():
        if (chosen := kinds == kind).any():
            _lay(leads, waves, beats[chosen], rr[chosen], rng)
    at = np.arange(len(leads))
    if (kinds == rhythms.FIBRILLATING).any():
        atrial = kinds < rhythms.VENTRICULAR
        during = np.interp(at, beats[atrial], kinds[atrial] == rhythms.FIBRILLATING)[:, None]
        waves = sosfilt(_F_WAVE_BAND, rng.standard_normal(leads.shape), axis=0)
        leads += spread(rng, 0.02, 0.2) * during * waves
    leads *= 1 + rng.uniform(0, 0.15, 2) * np.sin(at * rng.uniform(1, 2.5) / RATE)[:, None]
    classes = np.select([kinds >= rhythms.VENTRICULAR, kinds == rhythms.ATRIAL], [V, S], N)
    return Heart(leads, beats, classes)
