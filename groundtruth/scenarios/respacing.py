"""Lay real beats out in a new rhythm.

Each beat is lifted off its baseline, faded to nothing at both ends and added to an empty line, so
there is no join. Its QRS keeps its width while the P and T waves move in as the rate rises.
"""

from collections.abc import Sequence

import numpy as np

from .noise import low_pass
from .records import QRS_HALF_S, Excerpt

P_START_S = 0.28


def respace(sinus: Excerpt, times: np.ndarray, blocked: Sequence[float] = ()) -> Excerpt:
    """One lead, free of noise, with beats at `times` and lone P waves for the beats `blocked`."""
    rate, own_rr = sinus.rate, usual_rr(sinus)
    axis, shapes = _lift(sinus, own_rr)
    gaps = np.diff(times)
    rrs = np.minimum(np.r_[gaps[0], gaps], np.r_[gaps, gaps[-1]])
    line = np.zeros(round((times[-1] + min(0.6 * gaps[-1], 0.6)) * rate))
    for index, (at, rr) in enumerate(zip(times, rrs, strict=True)):
        # Bazett's square root, which overstates the QT interval at slow rates.
        moved, height = _warp(axis, min(np.sqrt(rr / own_rr), 1.15))
        _add(line, rate, at, moved, height * shapes[index % len(shapes)])
    p_only = ramp(axis, -QRS_HALF_S + 0.015, -QRS_HALF_S - 0.025)
    for index, at in enumerate(blocked):
        _add(line, rate, at, axis, p_only * shapes[index % len(shapes)])
    return Excerpt(line[:, None], rate, np.rint(times * rate).astype(np.int64))


def beat_times(rng: np.random.Generator, *stages: tuple[float, float]) -> np.ndarray:
    """Times for stages of (bpm, seconds), with each interval varying by a per cent or two."""
    rr = np.concatenate([np.full(round(bpm * s / 60), 60 / bpm) for bpm, s in stages])
    rr *= rng.uniform(0.985, 1.015, len(rr))
    return np.cumsum(rr) - 0.4 * rr[0]


def usual_rr(sinus: Excerpt) -> float:
    return float(np.median(np.diff(sinus.beats)) / sinus.rate)


def ramp(axis: np.ndarray, zero_at: float, one_at: float) -> np.ndarray:
    """Goes smoothly from 0 to 1, in either direction."""
    return np.sin(np.clip((axis - zero_at) / (one_at - zero_at), 0, 1) * np.pi / 2) ** 2


def _lift(sinus: Excerpt, own_rr: float) -> tuple[np.ndarray, np.ndarray]:
    """A time axis about the mark, and a row on it for each beat with room on both sides."""
    end_s = min(0.55 * np.sqrt(own_rr), own_rr - 0.24)
    roomy = np.diff(sinus.beats) > 0.88 * own_rr * sinus.rate
    rows = sinus.around_beats(P_START_S, end_s)[1:-1][roomy[:-1] & roomy[1:]]
    axis = (np.arange(rows.shape[1]) - round(P_START_S * sinus.rate)) / sinus.rate
    # The record's own noise would stop between beats; callers add noise that goes on throughout.
    qrs = ramp(np.abs(axis), QRS_HALF_S + 0.03, QRS_HALF_S)
    first, last = rows[:, :8].mean(axis=1), rows[:, -8:].mean(axis=1)
    rows = rows - np.linspace(first, last, len(axis), axis=1)
    rows = qrs * rows + low_pass((1 - qrs) * rows, sinus.rate, 25)
    return axis, rows * ramp(axis, axis[0], axis[0] + 0.04) * ramp(axis, axis[-1], axis[-1] - 0.06)


def _warp(axis: np.ndarray, stretch: float) -> tuple[np.ndarray, np.ndarray]:
    """Where each sample of a beat goes, and its gain: a hurried T wave is also a lower one."""
    knots = [axis[0], -QRS_HALF_S, QRS_HALF_S, axis[-1]]
    p_start = axis[0] * np.clip(stretch, 0.75, 1)
    moved = np.interp(axis, knots, [p_start, *knots[1:3], axis[-1] * stretch])
    outside = ramp(np.abs(axis), QRS_HALF_S, QRS_HALF_S + 0.05)
    return moved, 1 - outside * (1 - min(stretch, 1))


def _add(line: np.ndarray, rate: float, at: float, axis: np.ndarray, wave: np.ndarray) -> None:
    # On a whole sample, since interpolation would blunt some R waves more than others.
    centre = round(at * rate)
    samples = np.arange(max(centre - round(rate), 0), min(centre + round(rate), len(line)))
    line[samples] += np.interp((samples - centre) / rate, axis, wave, left=0, right=0)
