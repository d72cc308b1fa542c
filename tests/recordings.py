"""Recordings for the tests of the core: clean ones with known beats, and random hostile ones."""

import math
from dataclasses import replace

import numpy as np

import pt_numba
from pt_numba._beats import as_beats, data_of
from pt_numba._data.beats import BeatData
from pt_numba._data.options import HIGHEST_RATE, LOWEST_RATE, PRESETS
from pt_numba._data.table import BeatTable
from pt_numba._detect.settings import OVERRIDES

_RATES = (50, 64, 99.9, 100, 128, 200, 200.1, 250, 312.4, 360, 500, 512.5, 999.99, 4096, 20_000)
_MOST_SAMPLES = 600_000
_WAVES = ((-0.16, 0.02, 0.1), (0.0, 0.012, 1.0), (0.03, 0.01, -0.2), (0.25, 0.045, 0.25))


def heartbeats(times, seconds, rate, heights=1.0, noise=0.005, seed=0):
    """An ECG in millivolts with an R wave at each of `times`."""
    clock = np.arange(round(seconds * rate)) / rate
    ecg = noise * np.random.default_rng(seed).standard_normal(len(clock))
    for time, height in zip(times, np.broadcast_to(heights, len(times)), strict=True):
        near = slice(max(round((time - 0.3) * rate), 0), round((time + 0.5) * rate))
        for at, width, size in _WAVES:
            ecg[near] += height * size * np.exp(-0.5 * ((clock[near] - time - at) / width) ** 2)
    return ecg


_WIDE = ((0.0, 0.028, -1.3), (0.08, 0.025, 0.25), (0.27, 0.055, 0.45))
_KINDS = {
    "N": _WAVES,
    "S": ((-0.13, 0.018, -0.07), *_WAVES[1:]),
    "F": _WAVES[1:],  # in atrial fibrillation
    "V": _WIDE,
    "B": ((-0.2, 0.02, 0.1), *_WIDE),  # bundle branch block
}


def drawn_beats(kinds, rr, rate):
    """An ECG with a beat of each of the `_KINDS`, each after its interval."""
    times = np.cumsum(rr)
    clock = np.arange(round((times[-1] + 0.6) * rate)) / rate
    ecg = 0.01 * np.random.default_rng(0).standard_normal(len(clock))
    for time, kind in zip(times, kinds, strict=True):
        near = slice(max(round((time - 0.3) * rate), 0), round((time + 0.5) * rate))
        for at, width, size in _KINDS[kind]:
            ecg[near] += size * np.exp(-0.5 * ((clock[near] - time - at) / width) ** 2)
    return ecg


def with_ectopy(kinds, usual=0.8):
    """The interval before each beat: short before an ectopic one, and a pause after the last."""
    before = zip(f"N{kinds}", kinds, strict=False)
    intervals = {"NV": 0.62, "VV": 0.5, "VN": 1.38, "NS": 0.66, "SS": 0.55, "SN": 1.15}
    return usual * np.array([intervals.get(a + b, 1.0) for a, b in before])


def steady(seconds, rate, **options):
    """An ECG at 75 bpm, and the samples of its R waves."""
    times = np.arange(0.5, seconds - 0.3, 0.8)
    return heartbeats(times, seconds, rate, **options), np.rint(times * rate).astype(np.int64)


def _draw_options(rng):
    preset = "human" if rng.random() < 0.5 else str(rng.choice(list(PRESETS)))
    scale = PRESETS[preset].scale
    options = {"preset": preset}
    for name, limits in OVERRIDES.items():
        if rng.random() < 0.25:
            limit = rng.choice(limits) * (1 / scale if name.endswith("_hz") else scale)
            options[name] = float(f"{limit:.3g}")
    anywhere = math.exp(rng.uniform(math.log(LOWEST_RATE), math.log(HIGHEST_RATE)))
    rate = float(rng.choice(_RATES)) if rng.random() < 0.6 else anywhere
    return max(rate, math.ceil(25 / scale)), options


def _spoil(rng, lead, second):
    """Damage one stretch of a lead, in place. `second` is in samples."""
    start = rng.choice([0, rng.integers(len(lead))], p=[0.05, 0.95])
    seconds = rng.choice([0.005, 0.02, 0.1, 0.5, 1.0, 3.0, 12.0]) * rng.uniform(0.7, 1.4)
    part = lead[start : start + math.ceil(seconds * second)]
    match rng.integers(9):
        case 0:
            part[:] = rng.choice([np.nan, np.inf, -np.inf])
        case 1:
            part[rng.random(len(part)) < rng.choice([0.02, 0.5, 0.95])] = np.nan
        case 2:
            part[:] = part[0]
        case 3:
            part[:] = 2047
        case 4:
            part += rng.normal(0, rng.choice([30, 300, 3000]), len(part))
        case 5:
            part[:] = rng.normal(0, 3, len(part))
        case 6:
            part[: math.ceil(second / 100)] += 2e5
        case 7:
            lead[start:] *= rng.choice([0.125, 8.0])
        case 8:  # quieter than any amplifier, but not flat
            part[:] = rng.integers(0, 2, len(part)) / 1024


def hostile_case(seed, real_ecg):
    """Real ECG with outages of every kind, as samples x leads; its rate; and random options.

    Every value fits float32 exactly, and most are whole numbers.
    """
    rng = np.random.default_rng(seed)
    rate, options = _draw_options(rng)
    second = rate * PRESETS[options["preset"]].scale
    length = min(round(rng.uniform(5, 150) * second), _MOST_SAMPLES)
    source, source_rate = real_ecg
    at = np.arange(length) * source_rate / second + rng.integers(len(source))
    ecg = np.interp(at % len(source), np.arange(len(source)), source)
    leads = np.empty((length, rng.choice([1, 1, 2, 3])))
    for lead in leads.T:
        lead[:] = ecg * rng.choice([-300, 100, 200]) + rng.normal(0, 2, length)
        np.rint(lead, out=lead)
        for _ in range(rng.integers(12)):
            _spoil(rng, lead, second)
    return leads.astype(np.float32).astype(np.float64), rate, options


def random_chunks(seed, samples, count=150):
    """Cut anywhere, with empty chunks and a run of single samples, each in a type that holds it."""
    rng = np.random.default_rng(seed)
    singles = rng.integers(len(samples)) + np.arange(count)
    cuts = np.sort([*rng.integers(0, len(samples) + 1, rng.integers(1, count)), *singles])
    for chunk in np.split(samples, cuts):
        with np.errstate(invalid="ignore"):
            cast = chunk.astype(rng.choice(["f8", "f4", ">f8", "i2", "i4", "i8"]))
        yield cast if np.array_equal(cast, chunk, equal_nan=True) else chunk


def pushed(chunks, rate, **options):
    """The peaks and unusable spans that a `Detector` finds in chunks."""
    detector = pt_numba.Detector(rate, **options)
    peaks = [detector.push(chunk) for chunk in chunks]
    return np.concatenate([*peaks, detector.finish()]), detector.unusable


def assert_same(peaks, unusable, beats):
    """Exactly the peaks and spans of a `Beats`."""
    np.testing.assert_array_equal(peaks, beats.peaks, strict=True)
    np.testing.assert_array_equal(unusable, beats.unusable, strict=True)


def fibrillating_rr(count, mean_s=0.7, seed=0):
    """Intervals as in atrial fibrillation: each has nothing to do with the last."""
    return mean_s * np.random.default_rng(seed).lognormal(-0.02, 0.2, count)


def beats_from(rr_s, labels="N", *, gaps_s=(), rate=1000, preset="human"):
    """Bare annotations, with the labels over and over, and no beat in the gaps."""
    times, gaps_s = np.cumsum([0.5, *rr_s]), np.reshape(gaps_s, (-1, 2))
    kept = ~((times[:, None] > gaps_s[:, 0]) & (times[:, None] < gaps_s[:, 1])).any(axis=1)
    labels = None if labels is None else np.resize(list(labels), len(times))[kept]
    peaks, length = np.rint(rate * times[kept]), round(rate * (times[-1] + 0.5))
    return pt_numba.Beats(peaks, np.rint(rate * gaps_s), rate, length, preset, labels=labels)


def as_reviewed(beats, **columns):
    """The same beats, as if a review had given their labels and these columns."""
    count = len(beats.peaks)
    usual = {"quality": np.ones(count), "p_wave": np.ones(count, np.float32)}
    table = BeatTable.of(beats.peaks, beats.labels, given=np.zeros(count, bool), **usual | columns)
    return as_beats(replace(BeatData.of(data_of(beats)), table=table, reviewed=True))
