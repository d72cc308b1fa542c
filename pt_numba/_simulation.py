"""A simulated Holter lead whose beats are known, for the demo and the benchmarks.

A rhythm of sinus and premature beats is drawn first. Each beat is then a sum of Gaussian waves,
and the disturbances of an ambulatory recording go on top.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._data.given import positive

Floats = NDArray[np.float64]


class _Wave(NamedTuple):
    at_s: float  # from the R wave
    width_s: float  # standard deviation
    height_mv: float
    follows_rate: bool = False  # drawn in towards the R wave as the heart speeds up


_QRS_T = (
    _Wave(-0.028, 0.008, -0.12),
    _Wave(0.0, 0.010, 1.1),
    _Wave(0.028, 0.009, -0.28),
    _Wave(0.27, 0.05, 0.3, follows_rate=True),
)
_SINUS, _ATRIAL, _VENTRICULAR, _FIBRILLATING = range(4)
_SHAPES = {
    _SINUS: (_Wave(-0.17, 0.022, 0.13), *_QRS_T),
    _ATRIAL: (_Wave(-0.13, 0.018, -0.08), *_QRS_T),
    _VENTRICULAR: (
        _Wave(0.0, 0.024, -1.4),
        _Wave(0.075, 0.025, 0.3),
        _Wave(0.29, 0.065, 0.5, follows_rate=True),
    ),
    _FIBRILLATING: _QRS_T,
}
_SHARES = (0.97, 0.01, 0.02)  # of sinus, atrial and ventricular beats
_BREATH_HZ = 0.25
_MAINS_HZ = 50.0
_MARGIN_S = 0.2  # no QRS complex is cut by either end of the recording
_BLOCK = 1 << 18  # samples worked on at a time, so that a day needs no day-long temporary


def simulate(
    duration_s: float, sampling_rate: float, seed: int = 0, af_s: tuple[float, float] | None = None
) -> tuple[Floats, NDArray[np.int64]]:
    """One lead in millivolts, and the sample index of the main wave of each beat.

    The rate follows day and night, bouts of exercise and breathing. About 3 % of the beats are
    premature. Baseline wander, mains hum and bursts of muscle and electrode noise are added.
    `af_s` is the start and stop of an episode of atrial fibrillation.
    """
    duration_s = positive("duration_s", duration_s)
    rate = positive("sampling_rate", sampling_rate)
    # Apart, so that a seed gives the same beats at every sampling rate.
    heart, surroundings = np.random.default_rng(seed).spawn(2)
    times, kinds = _rhythm(duration_s, heart)
    ecg = np.zeros(round(duration_s * rate))
    if af_s:
        times, kinds = _with_fibrillation(times, kinds, *af_s, heart)
        waves = ecg[round(af_s[0] * rate) : round(af_s[1] * rate)]
        waves += 0.03 * _drift(np.arange(len(waves)) / rate, 0.07, heart)
    _add_beats(ecg, rate, times, kinds, heart)
    _add_background(ecg, rate, surroundings)
    _add_bursts(ecg, rate, surroundings)
    return ecg, np.rint(times * rate).astype(np.int64)


def _drift(times: Floats, step_s: float, rng: np.random.Generator) -> Floats:
    """A random curve of about unit size that takes a new direction every `step_s`."""
    knots = np.arange(math.ceil(times.max(initial=0) / step_s) + 2) * step_s
    return np.interp(times, knots, rng.standard_normal(len(knots)))


def _sinus_times(duration_s: float, rng: np.random.Generator) -> Floats:
    """The sinus node fires each time that the integral of its rate passes a whole number."""
    step_s = 0.25
    clock = np.arange(0, duration_s + 2, step_s)
    day = 70 + 11 * np.cos(2 * np.pi * clock / 86_400)
    exercise = 55 * np.clip(_drift(clock, 600, rng) - 1, 0, 1)
    reflexes = 4 * _drift(clock, 90, rng) + 2 * _drift(clock, 5, rng)
    breathing = 2.5 * np.sin(2 * np.pi * _BREATH_HZ * clock)
    cycles = np.cumsum(day + exercise + reflexes + breathing) * step_s / 60
    times: Floats = np.interp(np.arange(0.7, cycles[-1]), cycles, clock)
    return times


def _rhythm(duration_s: float, rng: np.random.Generator) -> tuple[Floats, NDArray[np.int64]]:
    """The time and kind of every beat."""
    times = _sinus_times(duration_s, rng)
    kinds = rng.choice(len(_SHARES), len(times), p=_SHARES)
    early = np.diff(times, prepend=times[0]) * rng.uniform(0.2, 0.35, len(times))
    # An atrial ectopic resets the sinus node, and a ventricular one is followed by a full pause.
    # The reset is drawn as a shift that fades over the next beats, to keep the mean rate.
    reset = np.convolve(early * (kinds == _ATRIAL), np.linspace(1, 0, 20))[: len(times)]
    times = times - reset - early * (kinds == _VENTRICULAR)
    whole = (times >= _MARGIN_S) & (times <= duration_s - _MARGIN_S)
    return times[whole], kinds[whole]


def _with_fibrillation(
    times: Floats, kinds: NDArray[np.int64], start_s: float, stop_s: float, rng: np.random.Generator
) -> tuple[Floats, NDArray[np.int64]]:
    """The AV node is refractory for a while, and then conducts at random: about 105 bpm."""
    first, stop = np.searchsorted(times, [start_s, stop_s])
    waits = 0.33 + rng.gamma(3, 0.08, math.ceil((stop_s - start_s) / 0.33))
    conducted = start_s + np.cumsum(waits)
    conducted = conducted[conducted < stop_s - 0.8]  # the sinus node takes time to wake
    return (
        np.r_[times[:first], conducted, times[stop:]],
        np.r_[kinds[:first], np.full(len(conducted), _FIBRILLATING), kinds[stop:]],
    )


def _add_beats(
    ecg: Floats, rate: float, times: Floats, kinds: NDArray[np.int64], rng: np.random.Generator
) -> None:
    posture = np.exp(0.2 * _drift(times, 900, rng))
    breathing = 1 + 0.08 * np.sin(2 * np.pi * _BREATH_HZ * times)
    gains = posture * breathing * rng.normal(1, 0.03, len(times))
    # The QT interval goes with the square root of the interval before it (Bazett).
    stretch = np.sqrt(np.diff(times, prepend=times[:1] - 0.8))
    for kind, waves in _SHAPES.items():
        chosen = kinds == kind
        for wave in waves:
            centres = times + wave.at_s * (stretch if wave.follows_rate else 1)
            heights = wave.height_mv * gains[chosen]
            _add_gaussians(ecg, centres[chosen] * rate, wave.width_s * rate, heights)


def _add_gaussians(ecg: Floats, centres: Floats, width: float, heights: Floats) -> None:
    """Centres and width are in samples, and a centre may fall between two."""
    reach = math.ceil(4 * width)
    offsets = np.arange(-reach, reach + 1)
    batch = max(1, _BLOCK // len(offsets))
    for first in range(0, len(centres), batch):
        centre = centres[first : first + batch, None]
        where = np.rint(centre).astype(np.int64) + offsets
        bell = np.exp(-0.5 * ((where - centre) / width) ** 2)
        inside = (where >= 0) & (where < len(ecg))
        np.add.at(ecg, where[inside], (heights[first : first + batch, None] * bell)[inside])


def _add_background(ecg: Floats, rate: float, rng: np.random.Generator) -> None:
    """What is always there: baseline wander, mains hum and amplifier noise."""
    clock = np.arange(0, len(ecg) / rate + 1, 0.1)
    wander = 0.2 * _drift(clock, 6, rng) + 0.08 * np.sin(2 * np.pi * _BREATH_HZ * clock)
    hum_mv = 0.02 if rate > 2 * _MAINS_HZ else 0.0  # a recorder filters out what would alias
    for start in range(0, len(ecg), _BLOCK):
        block = ecg[start : start + _BLOCK]
        times = np.arange(start, start + len(block)) / rate
        block += np.interp(times, clock, wander)
        block += hum_mv * np.sin(2 * np.pi * (_MAINS_HZ * times % 1).astype(np.float32))
        block += 0.015 * rng.standard_normal(len(block), dtype=np.float32)


def _add_bursts(ecg: Floats, rate: float, rng: np.random.Generator) -> None:
    """Movement, about every five minutes: broadband muscle noise and slower electrode noise."""
    for start in rng.integers(0, max(len(ecg), 1), rng.poisson(len(ecg) / rate / 300)):
        burst = ecg[start : start + round(rng.uniform(2, 15) * rate)]
        muscle = rng.uniform(0.03, 0.15) * rng.standard_normal(len(burst))
        electrode = rng.uniform(0.05, 0.3) * _drift(np.arange(len(burst)) / rate, 0.12, rng)
        burst += np.hanning(len(burst)) * (muscle + electrode)
