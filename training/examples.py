"""One training example: a heart or none, disturbed, and perhaps joined to another."""

import numpy as np
from numpy.typing import NDArray

from . import disturbances as noise
from . import drawn, recorded
from .clip import DURATION, LENGTH, TIME, Clip, Random, Signal, spread
from .corpus import Corpus

FRAME = 10  # samples of a clip to one answer of the network

_HEARTS = {
    recorded.heartbeats: 0.44,
    recorded.heart_block: 0.1,
    recorded.grafted: 0.04,
    recorded.respaced: 0.08,
    recorded.fibrillation: 0.07,
    recorded.not_fibrillation: 0.02,
    lambda rng, _: drawn.heartbeats(rng): 0.12,
    lambda rng, _: drawn.pulses(rng): 0.02,
    lambda rng, _: drawn.flutter(rng): 0.01,
    lambda *_: Clip(np.zeros(LENGTH)): 0.1,
}
# The chance of each disturbance, which come independently of one another.
_NOISES = {
    noise.motion: 0.4,
    noise.wander: 0.2,
    noise.tremor: 0.05,
    noise.muscle: 0.3,
    noise.hum: 0.06,
    noise.scanner: 0.02,
    noise.pops: 0.06,
}
_FAULTS = {
    noise.add_spikes: 0.07,
    noise.lose_packets: 0.05,
    noise.saturate: 0.07,
    noise.drop_out: 0.06,
    noise.clean: 0.27,
}


def _disturbed(rng: Random, corpus: Corpus) -> Clip:
    clip = list(_HEARTS)[rng.choice(len(_HEARTS), p=list(_HEARTS.values()))](rng, corpus)
    if rng.random() < 0.05:
        drawn.add_tall_t_waves(rng, clip)
    empty = not clip.signal.any()
    # Fibrillation under heavy motion would teach that motion may be fibrillation.
    loudness = 0.3 if (clip.ventricular == 1).any() else 1.0
    if not empty and np.diff(np.r_[0, clip.beats, DURATION]).max() > 4 and rng.random() < 0.6:
        loudness = 0.1  # P waves are only mistaken for beats when they can be seen
    for make, chance in _NOISES.items():
        if rng.random() < chance and not (empty and make is noise.tremor):
            clip.signal += loudness * make(rng, corpus)
    if empty and rng.random() < 0.15:
        clip.signal += noise.hum(rng, corpus)
    if empty and rng.random() < 0.8:
        clip.signal += spread(rng, 0.002, 0.03) * rng.standard_normal(LENGTH)
    for spoil, chance in _FAULTS.items():
        # Spikes with no ECG beside them could not be told from narrow complexes.
        if rng.random() < chance and not (empty and spoil is noise.add_spikes):
            spoil(rng, clip)
    if rng.random() < (0.3 if empty else 0.1):
        step = spread(rng, 1, 7) * clip.signal.std() if empty else spread(rng, 0.01, 0.05)
        noise.quantise(rng, clip, step + 1e-9)
    return clip


def _joined(rng: Random, first: Clip, second: Clip) -> Clip:
    """A change of gain, rhythm or electrode, or a gap, from one moment to the next."""
    at = rng.uniform(2, DURATION - 2)
    later = at <= TIME
    gain = rng.choice([1, spread(rng, 0.07, 14), spread(rng, 1e-4, 1e4)], p=[0.5, 0.4, 0.1])
    tail = gain * (second.signal - second.signal[later][0]) + first.signal[later][0]
    if rng.random() < 0.25:
        tail += rng.standard_normal() * 2
    return Clip(
        np.where(later, tail, first.signal),
        np.r_[first.beats[first.beats < at], second.beats[second.beats >= at]],
        np.where(later, second.labelled, first.labelled) & (np.abs(TIME - at) > 0.06),
        np.where(later, second.ventricular, first.ventricular),
    )


def _answers(clip: Clip) -> Signal:
    """For each frame: a beat is here; no heart is beating; it flutters. NaN where unknown."""
    times, ventricular = TIME[::FRAME], clip.ventricular[::FRAME]
    distance = np.abs(times[:, None] - clip.beats).min(axis=1, initial=np.inf)
    labelled = np.where(clip.labelled[::FRAME], 1.0, np.nan)
    beat = np.clip((0.075 - distance) / 0.045, 0, 1) * labelled
    absent = np.where(distance < 0.7, 0, np.where(distance > 1.4, 1, np.nan)) * labelled
    return np.array([beat, np.where(ventricular == 1, 0, absent), ventricular])


def example(rng: Random, corpus: Corpus) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """The steps at 125 Hz, as the detector takes them, and the answers."""
    clip, chance = _disturbed(rng, corpus), rng.random()
    if chance < 0.22:
        pair = [clip, Clip(np.zeros(LENGTH)) if chance < 0.1 else _disturbed(rng, corpus)]
        clip = _joined(rng, *pair[:: rng.choice([1, -1])])
        if rng.random() < 0.15:
            noise.clean(rng, clip)
    if not len(clip.beats) and rng.random() < 0.3:  # the ends of a strip of noise
        clip = _joined(rng, *[clip, Clip(np.zeros(LENGTH))][:: rng.choice([1, -1])])
    pairs = clip.signal.reshape(-1, 2)
    # A recorder at 125 Hz has no pair of samples to sum.
    levels = pairs.sum(axis=1) if rng.random() < 0.9 else pairs[:, 0] + 0.3 * pairs[:, 1]
    steps = np.diff(levels, prepend=levels[0])
    return steps.astype(np.float32), _answers(clip).astype(np.float32)
