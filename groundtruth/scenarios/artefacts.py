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
    return sinus.scenario(name, signal, forgiven=spans, doubtful=spans)
