"""Telling a list of RR intervals from an ECG. Read as samples, its ectopic beats pass for AF."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._data.options import HIGHEST_RATE, LOWEST_RATE
from .._data.source import ArraySource
from .._detect.detection import detect_source
from .._detect.settings import make_settings
from .recording import ReadError

Floats = NDArray[np.float64]

_USUAL_S = (0.07, 2.5)  # the median interval, from a mouse's to that of a complete AV block
_FEWEST = 8
_LEAST_STEP = 0.003  # of the interval. An offset in an ECG is mostly far larger than its steps
_EARLIEST = 0.3  # of the interval: no heart has a tenth of its beats as early as that
_USUAL_RATES = [128.0, 250.0, 360.0, 500.0, 1000.0]  # tried where none is given
_SHORTEST_CYCLE = 24  # samples: 125 bpm at 50 Hz. Bigeminy and its like repeat sooner
_MAINS_HZ = (50, 60)


def refusal(source: Path | str, channel: int | None = None) -> ReadError:
    """The error, with the way on. `channel` is given where only its values speak for intervals."""
    way = 'build Beats from them, as the manual shows under "RR intervals" in docs/files.md'
    if channel is None:
        return ReadError(source, f"it holds RR intervals, not an ECG; {way}")
    return ReadError(
        source,
        f"its values look like RR intervals, not an ECG; {way}. If it is an ECG after all, "
        f"choose it with --channel {channel}",
    )


def as_seconds(values: Floats) -> Floats | None:
    """The finite values in seconds, if their size is that of intervals in seconds or in ms."""
    values = values[np.isfinite(values)]
    # A strap writes 0 or -1 for a beat that it has lost.
    if len(values) < _FEWEST or (values <= 0).mean() > 0.1:
        return None
    values = values[values > 0]
    fitting = (per_s for per_s in (1, 1000) if _is_usual(np.median(values) / per_s))
    per_s = next(fitting, None)
    return values / per_s if per_s and values.max() / per_s < 86_400 else None


def are_intervals(blocks: Iterable[NDArray[Any]], rate: float | None) -> bool:
    """Whether one column without a name or times holds intervals, by its values alone.

    Every block has to, since an ECG may begin with minutes of noise. An ECG ends this at once.
    """
    verdict = False
    for block in blocks:
        if verdict and len(block) < 100 * _FEWEST:  # too short an end to overrule the rest
            continue
        seconds = as_seconds(np.asarray(block, np.float64))
        if seconds is None or _could_be_ecg(seconds, rate):
            return False
        verdict = True
    return verdict


def _is_usual(interval_s: Any) -> bool:
    return bool(_USUAL_S[0] <= interval_s <= _USUAL_S[1])


def _could_be_ecg(values: Floats, rate: float | None) -> bool:
    """An ADC's counts or volts can have the size of intervals, but not their course."""
    steps, (low, usual) = np.diff(values), np.quantile(values, [0.1, 0.5])
    if np.median(np.abs(steps)) < _LEAST_STEP * usual or low < _EARLIEST * usual:
        return True
    # A wave's slope lasts for several samples, while an early beat is followed by a late one.
    correlation = steps[1:] @ steps[:-1] / (steps @ steps)
    is_spiky = np.mean(steps**4) > 5.5 * np.mean(steps**2) ** 2  # Gaussian noise has 3
    if correlation > (0.25 if is_spiky else 0.6) or _has_regular_spikes(steps):
        return True
    rates = [rate] if rate and LOWEST_RATE <= rate <= HIGHEST_RATE else _USUAL_RATES
    # What remains is as rough as an ECG in hum or heavy noise, where the detector still finds a
    # rhythm. It also takes a list's ectopic beats for complexes, but not all the way through.
    has_ectopy = is_spiky and correlation < -0.2
    if has_ectopy and not rate:  # one of several rates would fit by chance
        return False
    least = 0.9 if has_ectopy else 0.25
    return any(_hums(steps, hz) or _share_with_rhythm(values, hz) > least for hz in rates)


def _has_regular_spikes(steps: Floats) -> bool:
    """At 50 Hz a complex is one sample wide, like an ectopic beat in a list, but it keeps time."""
    spikes = np.flatnonzero(np.abs(steps) > 5 * np.median(np.abs(steps)))
    gaps = np.diff(spikes[np.diff(spikes, prepend=-_SHORTEST_CYCLE) > _SHORTEST_CYCLE / 4])
    if len(gaps) < _FEWEST or (usual := np.median(gaps)) < _SHORTEST_CYCLE:
        return False
    return bool(gaps[np.abs(gaps / usual - 1) < 0.2].sum() > len(steps) / 2)


def _hums(steps: Floats, rate: float) -> bool:
    """Whether a fifth of the power lies at the mains frequency, or at its alias."""
    power, hertz = np.abs(np.fft.rfft(steps)) ** 2, np.fft.rfftfreq(len(steps), 1 / rate)
    aliases = (abs(mains - rate * round(mains / rate)) for mains in _MAINS_HZ)
    return any(power[np.abs(hertz - alias) < 0.3].sum() > power.sum() / 5 for alias in aliases)


def _share_with_rhythm(values: Floats, rate: float) -> float:
    """The usable share of the values as an ECG, or 0 if that has too few beats for a heart."""
    settings = make_settings(rate, "human", "holter", {})
    beats, _ = detect_source(ArraySource(values[:, None], rate), settings, 1)
    usable = len(values) - int(np.diff(beats.unusable).sum())
    return usable / len(values) if len(beats.peaks) >= max(5, usable / rate / 2) else 0
