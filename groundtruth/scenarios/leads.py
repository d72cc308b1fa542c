"""A good lead beside a bad one, in either column. The good one shows every beat."""

from collections.abc import Iterator

import numpy as np

from . import noise
from .outages import RAIL_MV
from .records import Excerpt, Source
from .rhythms import paused
from .scenario import Scenario


def dead_lead(source: Source) -> Iterator[Scenario]:
    sinus = source.sinus()
    for name, level in (("zero", 0), ("railed", RAIL_MV), ("missing", np.nan)):
        yield from _either_column(sinus, name, np.full(len(sinus.leads), level))
    # An open input still flickers in its last bit, or picks up the mains.
    yield from _either_column(sinus, "last-bit", 0.005 * np.rint(0.3 * noise.white(source, sinus)))
    yield from _either_column(sinus, "hum", noise.mains(source, sinus, 50))


def noisy_lead(source: Source) -> Iterator[Scenario]:
    sinus = source.sinus()
    own, size = sinus.leads[:, 1], sinus.qrs_size(1)
    for make in (noise.white, noise.muscle, noise.motion):
        name, disturbance = make.__name__, size * make(source, sinus)
        yield from _either_column(sinus, f"{name}-only", disturbance)
        yield from _either_column(sinus, f"{name}-added", own + 0.5 * disturbance)
        yield from _either_column(sinus, f"{name}-bursts", own + disturbance * _bouts(sinus))


def intermittent_lead(source: Source) -> Iterator[Scenario]:
    sinus = source.sinus()
    for name, level in (("zero", 0), ("railed", RAIL_MV), ("missing", np.nan)):
        yield from _either_column(sinus, name, np.where(_bouts(sinus), level, sinus.leads[:, 1]))


def leads_take_turns(source: Source) -> Iterator[Scenario]:
    """Neither lead is good throughout, but one of them always is."""
    sinus = source.sinus()
    first, second = (sinus.time > 15) & (sinus.time < 35), (sinus.time > 45) & (sinus.time < 70)
    loud = 2 * sinus.qrs_size() * noise.white(source, sinus)
    for name, filling in (("railed", RAIL_MV), ("missing", np.nan), ("noise", loud)):
        one = np.where(first, filling, sinus.leads[:, 0])
        other = np.where(second, filling, sinus.leads[:, 1])
        yield from _either_column(sinus, name, other, good=one)


def scaled_lead(source: Source) -> Iterator[Scenario]:
    """Size says nothing of quality: the larger lead may be the one that holds only noise."""
    sinus = source.sinus()
    own = sinus.leads[:, 1]
    yield from _either_column(sinus, "microvolts", 1000 * own)
    yield from _either_column(sinus, "volts", own / 1000)
    yield from _either_column(sinus, "counts", 32768 - 200 * own)
    yield from _either_column(sinus, "huge-noise", 1e6 * noise.hiss(source, sinus))
    yield from _either_column(sinus, "tiny-noise", 1e-6 * noise.hiss(source, sinus))


def pause_beside_noise(source: Source) -> Iterator[Scenario]:
    """When the good lead falls silent, the noisy one must not be taken to know better."""
    for length_s, p_waves in ((4, True), (15, False)):
        excerpt = paused(source, length_s, p_waves=p_waves)
        for make in (noise.white, noise.muscle, noise.motion):
            yield from _either_column(
                excerpt, f"{length_s}s-{make.__name__}", make(source, excerpt)
            )


def _bouts(sinus: Excerpt) -> np.ndarray:
    """Bouts from a third of a second to a quarter of a minute, at no fixed point of the beat."""
    edges_s = [8, 8.3, 14, 16, 23, 38, 47, 48, 49, 50, 51, 52, 63, 70, 84]
    return np.searchsorted(edges_s, sinus.time) % 2 == 1


def _either_column(
    excerpt: Excerpt, name: str, bad: np.ndarray, good: np.ndarray | None = None
) -> Iterator[Scenario]:
    good = excerpt.ecg if good is None else good
    yield excerpt.scenario(f"{name}-in-0", np.column_stack([bad, good]))
    yield excerpt.scenario(f"{name}-in-1", np.column_stack([good, bad]))
