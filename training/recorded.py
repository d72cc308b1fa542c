"""Clips cut from real recordings, as they are or with their rhythm changed."""

import numpy as np

from .clip import DURATION, LENGTH, RATE, TIME, Clip, Random, Signal, add_waves, sign, spread
from .corpus import Corpus, Recording
from .drawn import beat_times

_SHARES = {"mitdb": 0.42, "svdb": 0.25, "qtdb": 0.13, "cudb-beats": 0.12, "ludb": 0.08}


def _choose(rng: Random, corpus: Corpus, shares: dict[str, float]) -> Recording:
    recordings = corpus.recordings[rng.choice(list(shares), p=list(shares.values()))]
    return recordings[rng.integers(len(recordings))]


def _cut(rng: Random, recording: Recording, middle: float, speed: float) -> Clip:
    """Another speed makes another heart, and a mix of two leads another lead."""
    count, leads = recording.leads.shape
    start = np.clip(middle - rng.random() * LENGTH * speed, 0, max(count - LENGTH * speed - 2, 0))
    places = start + speed * np.arange(LENGTH)
    inside, whole = places < count - 1, np.minimum(places.astype(int), count - 2)
    mix = np.eye(leads)[int(rng.random() < 0.4) % leads]
    if rng.random() < 0.2:
        mix = rng.standard_normal(leads)
    lead = recording.leads[whole[0] : whole[-1] + 2] @ mix
    signal = np.interp(places - whole[0], np.arange(len(lead)), lead)
    beats = (recording.beats - start) / speed / RATE
    beats = beats[(beats > -1) & (beats < DURATION + 1)]
    around = np.rint(beats * RATE).astype(int)[:, None] + np.arange(-12, 13)
    waves = signal.take(around, mode="clip") if len(beats) > 3 else signal.reshape(-1, 128)
    signal = (signal - np.median(signal)) / (np.median(np.ptp(waves, axis=1)) + 1e-3)
    labelled = recording.labelled[whole] & inside
    # A beat that only another lead shows would teach the network to see beats in a pause.
    for beat in beats[np.ptp(signal.take(around, mode="clip"), axis=1) < 0.12]:
        labelled &= np.abs(TIME - beat) > 0.1
    return Clip(signal, beats, labelled, recording.ventricular[whole].astype(float))


def heartbeats(rng: Random, corpus: Corpus) -> Clip:
    """Half of the time round an unusual beat. Now and then as if the sampling rate were wrong."""
    recording = _choose(rng, corpus, _SHARES)
    unusual = recording.beats[recording.symbols != "N"]
    beats = unusual if len(unusual) > 10 and rng.random() < 0.5 else recording.beats
    speed = spread(rng, 1.4, 3) if rng.random() < 0.02 else spread(rng, 0.78, 1.3)
    return _cut(rng, recording, rng.choice(beats), speed)


def fibrillation(rng: Random, corpus: Corpus) -> Clip:
    """Round a moment of ventricular flutter or fibrillation."""
    while True:
        recording = _choose(rng, corpus, {"cudb-beats": 0.5, "vfdb": 0.5})
        moments = np.flatnonzero(recording.ventricular[::RATE] == 1)
        if rng.random() < len(moments) / 100:
            return _cut(rng, recording, RATE * rng.choice(moments), spread(rng, 0.85, 1.3))


def not_fibrillation(rng: Random, corpus: Corpus) -> Clip:
    """The same patients at other times, so that it is the rhythm that is learned."""
    recording = _choose(rng, corpus, {"vfdb": 1.0})
    return _cut(rng, recording, rng.uniform(0, len(recording.leads)), spread(rng, 0.85, 1.2))


def heart_block(rng: Random, corpus: Corpus) -> Clip:
    """Beats taken out singly or for many seconds. Their P waves mostly stay, and may be large."""
    clip = heartbeats(rng, corpus)
    beats = clip.beats
    if len(beats) < 5 or np.median(np.diff(beats)) < 0.6 or not clip.labelled.all():
        return clip
    start = rng.uniform(-5, DURATION - 2)
    dropped = (beats > start) & (beats < start + spread(rng, 2, 25))
    dropped &= rng.random(len(beats)) < rng.choice([0.5, 0.8, 1, 1])
    before_s = rng.choice([0.075, 0.3], p=[0.7, 0.3])
    kept = np.ones(LENGTH, bool)
    for beat, following in zip(beats[dropped], np.r_[beats[1:], 99][dropped], strict=True):
        kept &= np.abs(TIME - beat - 0.1) > 0.1 + before_s
        kept &= (beat > TIME) | (max(min(beat + 0.55, following - 0.26), beat + 0.2) < TIME)
    kept[[0, -1]] = True
    clip.signal = np.interp(TIME, TIME[kept], clip.signal[kept])
    clip.signal += spread(rng, 0.002, 0.02) * rng.standard_normal(LENGTH)
    clip.beats = beats[~dropped]
    return clip


def _one_beat(rng: Random, corpus: Corpus, ectopic: bool, before_s: float, haste: float) -> Signal:
    """A real beat of unit size, somewhat stretched, whose T wave comes `haste` times as soon."""
    beats = np.empty(0)
    while len(beats) < 10:
        recording = _choose(rng, corpus, {"mitdb": 0.5, "svdb": 0.5})
        beats = recording.beats[(recording.symbols == "V") == ectopic]
    since = np.arange(-before_s, 0.5, 1 / RATE)
    source = np.minimum(since, 0.07) + np.maximum(since - 0.07, 0) * haste
    places = rng.choice(beats) + source[source < 0.46] * spread(rng, 0.65, 1.1) * RATE
    wave = recording.leads[:, rng.integers(2)].take(np.rint(places).astype(int), mode="clip")
    wave = np.convolve(wave - np.linspace(wave[0], wave[-1], len(wave)), [1, 2, 1], "same")
    return sign(rng) * wave / (np.ptp(wave) + 1e-3)


def respaced(rng: Random, corpus: Corpus) -> Clip:
    """One real beat repeated at another rate. A ventricular one makes a tachycardia."""
    ectopic = rng.random() < 0.55
    rr = spread(rng, 0.24, 0.6) if ectopic else spread(rng, 0.23, 2.6)
    before_s, haste = 0.2 if rr > 0.6 else 0.11, np.clip(0.65 / rr, 1, 2.6) ** rng.uniform(0.4, 1)
    times = beat_times(rng, rr, regular=True)
    signal = spread(rng, 0.002, 0.02) * rng.standard_normal(LENGTH)
    sizes = 1 + rng.uniform(0, 0.15) * rng.standard_normal(len(times))
    add_waves(signal, _one_beat(rng, corpus, ectopic, before_s, haste), before_s, times, sizes)
    return Clip(signal, times)


def grafted(rng: Random, corpus: Corpus) -> Clip:
    """One patient's ventricular beats among another's normal ones, singly or in bigeminy."""
    rr, before_s = rng.uniform(0.45, 1.1), 0.2
    times = beat_times(rng, rr, regular=True)
    early = (np.arange(len(times)) % rng.choice([2, 2, 3, 5]) == 0) & (rng.random(len(times)) < 0.9)
    times = times - early * np.minimum(rr * rng.uniform(0.15, 0.55), rr - 0.34)
    signal = spread(rng, 0.002, 0.02) * rng.standard_normal(LENGTH)
    add_waves(signal, _one_beat(rng, corpus, False, before_s, 1), before_s, times[~early], 1.0)
    add_waves(
        signal, _one_beat(rng, corpus, True, 0.11, 1), 0.11, times[early], spread(rng, 0.5, 2)
    )
    return Clip(signal, times)
