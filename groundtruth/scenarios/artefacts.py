"""Disturbances through which every beat stays plain to see."""

from collections.abc import Iterator

import numpy as np

from . import noise
from .outages import RECOVERY_S
from .records import Excerpt, Source
from .scenario import Scenario


def spike(source: Source) -> Iterator[Scenario]:
    """A thousand times the QRS; the early ones fall where a detector is learning its levels."""
    sinus, rng = source.sinus(), source.rng("spike")
    for when, at_s in (("early", rng.uniform(0.2, 1.8)), ("late", rng.uniform(20, 60))):
        since = sinus.time - round(at_s * sinus.rate) / sinus.rate
        shapes = {
            "sample": np.abs(since) < 0.5 / sinus.rate,
            "qrs-like": -np.exp(-0.5 * (since / 0.012) ** 2),
            "pop": (since >= 0) * np.exp(-np.abs(since) / 0.1),
        }
        for name, shape in shapes.items():
            signal = sinus.ecg + 1000 * sinus.qrs_size() * shape
            yield _upset(sinus, f"{name}-{when}", signal, at_s)


def gain_step(source: Source) -> Iterator[Scenario]:
    sinus, rng = source.sinus(), source.rng("gain")
    ecg = sinus.ecg - np.median(sinus.ecg)
    for name, gain in (("up", 10), ("down", 0.1)):
        at_s, back_s = rng.uniform(20, 35), rng.uniform(55, 70)
        stepped = sinus.time >= at_s
        yield _upset(sinus, name, ecg * np.where(stepped, gain, 1), at_s)
        stepped &= sinus.time < back_s
        yield _upset(sinus, f"{name}-and-back", ecg * np.where(stepped, gain, 1), at_s, back_s)


def mains(source: Source) -> Iterator[Scenario]:
    sinus = source.sinus()
    for hz in (50, 60):
        for rms in (0.1, 0.5):
            hum = rms * sinus.qrs_size() * noise.mains(source, sinus, hz)
            yield sinus.scenario(f"{hz}Hz-{rms}", sinus.ecg + hum)


def wander(source: Source) -> Iterator[Scenario]:
    sinus = source.sinus()
    drifts = {
        "recorded": noise.wander(source, sinus),
        "breathing": 3 * np.sin(2 * np.pi * 0.3 * sinus.time),
        "walking": 0.7 * np.sin(2 * np.pi * 1.1 * sinus.time),
    }
    for name, drift in drifts.items():
        yield sinus.scenario(name, sinus.ecg + sinus.qrs_size() * drift)


def muscle(source: Source) -> Iterator[Scenario]:
    sinus = source.sinus()
    tremor = sinus.qrs_size() * noise.muscle(source, sinus)
    for rms in (0.05, 0.1):
        yield sinus.scenario(f"{rms}", sinus.ecg + rms * tremor)
    yield sinus.scenario("bursts", sinus.ecg + 0.1 * tremor * (sinus.time % 15 > 11))


def stimulator(source: Source) -> Iterator[Scenario]:
    """Spikes one sample wide: unrelated to the heart, or from an atrial pacemaker."""
    sinus = source.sinus().resampled(500)
    places = {"unrelated": np.arange(100, len(sinus.leads), 430), "atrial": sinus.beats[1:] - 100}
    for name, sizes in (("unrelated", (1.5, 3)), ("atrial", (3, 7, 14))):
        for size in sizes:
            signal = sinus.ecg
            signal[places[name]] += size * sinus.qrs_size()
            yield sinus.scenario(f"{name}-{size}", signal)


def scanner(source: Source) -> Iterator[Scenario]:
    """An MRI scanner's gradients: one biphasic pulse of 12 ms for each slice."""
    sinus = source.sinus().resampled(1000)
    for slices in (13, 17, 25):
        since = sinus.time % (1 / slices)
        pulses = np.sin(2 * np.pi * since / 0.012) * (since < 0.012)
        yield sinus.scenario(f"{slices}-a-second", sinus.ecg + 1.3 * sinus.qrs_size() * pulses)


def tremor(source: Source) -> Iterator[Scenario]:
    """As fast as flutter, but the complexes show through it."""
    sinus = source.sinus()
    for hz in (4, 6):
        shaking = np.sin(2 * np.pi * hz * sinus.time + np.sin(sinus.time))
        yield sinus.scenario(f"{hz}Hz", sinus.ecg + 0.2 * sinus.qrs_size() * shaking)


def baseline_on_rail(source: Source) -> Iterator[Scenario]:
    """Only the R waves rise above the converter's floor. What lies between them may be flat."""
    sinus = source.sinus()
    tips = sinus.ecg[sinus.beats].min() - np.median(sinus.ecg)
    for share in (0.15, 0.35):
        signal = np.maximum(sinus.ecg, np.median(sinus.ecg) + share * tips)
        yield sinus.scenario(f"{share}", signal, doubtful=((0, sinus.time[-1] + 1),))


def offset(source: Source) -> Iterator[Scenario]:
    """Each type holds the counts exactly, so only the detector's arithmetic can lose them."""
    sinus = source.sinus()
    counts = np.rint(200 * sinus.ecg).astype(np.int64)
    levels = {"float32": 2**23, "uint16": 2**15, "uint32": 2**32 - 2**12, "float64": -(10**12)}
    for dtype, level in levels.items():
        yield sinus.scenario(dtype, (counts + level).astype(dtype))


def _upset(sinus: Excerpt, name: str, signal: np.ndarray, *times_s: float) -> Scenario:
    # A beat just ahead of the upset merges with it in any filter.
    spans = tuple((at_s - 0.4, at_s + RECOVERY_S) for at_s in times_s)
    # And the beat before that is measured against the upset, so may be too weak to trust.
    doubtful = tuple((start - 1.6, stop) for start, stop in spans)
    return sinus.scenario(name, signal, forgiven=spans, doubtful=doubtful)
