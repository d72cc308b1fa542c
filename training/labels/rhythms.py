"""Drawn rhythms, for what the recordings have too little of: long runs, bigeminy, fibrillation."""

import numpy as np
from numpy.typing import NDArray

from ..clip import Random, Signal, spread

SINUS, FIBRILLATING, CONDUCTED_OTHERWISE, ATRIAL, VENTRICULAR, OTHER_VENTRICULAR = range(6)
ESCAPING = -1  # from the junction: late, and with no P wave
BEATS = 2500  # more than any example holds


def sinus_arrhythmia(rng: Random, count: int) -> Signal:
    """Each interval's share above or below the mean. Breathing out slows the heart abruptly."""
    phase = np.cumsum(2 * np.pi / spread(rng, 3.3, 9) * np.exp(0.25 * rng.standard_normal(count)))
    breath = np.sin(phase + rng.uniform(0, 0.6) * np.sin(phase))
    depth = np.interp(
        np.arange(count), np.arange(0, count + 8, 8), rng.uniform(0.3, 1, (count + 15) // 8)
    )
    slow = np.convolve(rng.standard_normal(count + 11), np.hanning(12) / 2, "valid")
    return spread(rng, 0.03, 0.26) * (depth * breath + rng.uniform(0.1, 0.6) * slow)


def episodes(rng: Random, on: float, off: float) -> NDArray[np.bool_]:
    """Stretches of about `on` beats, about `off` apart."""
    lengths = 1 + rng.exponential([off, on], (BEATS, 2)).astype(int).ravel()
    edges = np.cumsum(lengths) - rng.integers(lengths[:2].sum())
    return np.searchsorted(edges, np.arange(BEATS), side="right") % 2 == 1


def ectopic(rng: Random, longest_run: float) -> NDArray[np.bool_]:
    """None, single beats, bigeminy and its kin, or runs."""
    chance, at = rng.random(), np.arange(BEATS)
    single = rng.random(BEATS) < spread(rng, 0.003, 0.12)
    if chance < 0.6:
        return single & (chance > 0.35)
    if chance < 0.8:
        every = rng.choice([2, 2, 3, 3, 4])
        pattern = (at + rng.integers(every)) % every < (
            2 if every > 2 and rng.random() < 0.2 else 1
        )
        return pattern & episodes(rng, spread(rng, 10, 1000), spread(rng, 5, 100))
    run = spread(rng, 1, longest_run)
    return (single | episodes(rng, run, spread(rng, 20, 150))) & (at > min(run, 40))


def _fibrillation(rng: Random) -> Signal:
    """No interval is shorter than the AV node allows, and many are just that long."""
    shortest, shape = spread(rng, 0.3, 0.8), spread(rng, 1.2, 6)
    return shortest * (1 + spread(rng, 0.2, 0.7) * rng.gamma(shape, 1 / shape, BEATS))


def basic(rng: Random) -> tuple[Signal, NDArray[np.int64]]:
    """The intervals and kinds of the beats that are not ectopic."""
    at, usual = np.arange(BEATS), spread(rng, 0.42, 1.5)
    trend = np.interp(at, np.arange(0, BEATS + 50, 50), rng.standard_normal(BEATS // 50 + 1))
    rr = usual * np.exp(rng.uniform(0, 0.15) * trend)
    swing = sinus_arrhythmia(rng, BEATS) * np.clip(rr, 0, 1) ** 2 * rng.choice([0.2, 1])
    rr, kinds, chance = rr * np.exp(swing), np.full(BEATS, SINUS), rng.random()
    if chance < 0.35:
        during = episodes(rng, spread(rng, 40, 300), spread(rng, 30, 150)) | (chance < 0.15)
        rr[during], kinds[during] = _fibrillation(rng)[during], FIBRILLATING
    elif chance < 0.5:
        kinds[episodes(rng, spread(rng, 2, 200), spread(rng, 20, 200))] = CONDUCTED_OTHERWISE
    elif chance < 0.6:  # blocked beats and sinus pauses
        rr *= np.where(rng.random(BEATS) < spread(rng, 0.005, 0.1), rng.uniform(1.7, 3), 1)
    return rr, kinds


def interrupt(
    rng: Random, rr: Signal, kinds: NDArray[np.int64], early: NDArray[np.bool_], kind: int
) -> None:
    """Make some beats premature, with the pause that follows their kind."""
    ventricular = kind >= VENTRICULAR
    coupling = rng.uniform(0.5, 0.9 if ventricular else 0.8) + 0.04 * rng.standard_normal(BEATS)
    short = np.maximum(np.minimum(coupling * rr, rng.uniform(0.55, 0.9)), 0.3)
    jitter = np.exp(spread(rng, 0.003, 0.04) * rng.standard_normal(BEATS))
    racing = np.minimum(rng.uniform(0.3, 0.55), np.median(short)) * jitter
    short = np.where(np.roll(early, 1), racing, short)
    after = np.roll(early, 1) & ~early
    made_up = rng.choice([1, 1, 1, 0.4]) if ventricular else rng.uniform(0, 0.7)
    pause = np.where(kinds == FIBRILLATING, 0.1, made_up * np.roll(rr - short, 1))
    if ventricular and np.median(rr) > 0.95 and rng.random() < 0.3:  # between two sinus beats
        pause = np.maximum(0.04 - np.roll(short, 1), 0.4 - rr)
    rr[after] += pause[after]
    rr[early], kinds[early] = short[early], kind


def draw(rng: Random, seconds: float) -> tuple[Signal, NDArray[np.int64]]:
    """The time and the kind of each beat."""
    rr, kinds = basic(rng)
    if rng.random() < 0.5:
        interrupt(rng, rr, kinds, ectopic(rng, 60) & (kinds == SINUS) & (rr > 0.5), ATRIAL)
    sustained = (np.arange(BEATS) > rng.integers(15, 100)) & (rng.random() < 0.08)
    interrupt(rng, rr, kinds, ectopic(rng, 400) | sustained, VENTRICULAR)
    if rng.random() < 0.3:
        interrupt(rng, rr, kinds, rng.random(BEATS) < 0.02, OTHER_VENTRICULAR)
    times = np.cumsum(rr) - rr[0]
    return times[times < seconds], kinds[times < seconds]
