"""Stretches with no ECG in them: flat, railed, missing or drowned in noise."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy.signal import butter, filtfilt, iirnotch

from . import noise
from .records import Excerpt, Source
from .respacing import ramp
from .scenario import Scenario, widen

RAIL_MV = 5.115
RECOVERY_S = 5.0

Noise = Callable[[Source, Excerpt], np.ndarray]


def dead_opening(source: Source) -> Iterator[Scenario]:
    sinus = source.sinus()
    stop = sinus.between_beats(60, source.rng("opening").uniform(0.35, 0.65))
    for name, signal, slack_s in _blanked(sinus, 0, stop):
        yield _outage(sinus, name, signal, 0, stop, slack_s)


def lead_off(source: Source) -> Iterator[Scenario]:
    sinus = source.sinus()
    for length_s in (4, 30):
        start, stop = _stretch(source, sinus, length_s)
        for name, signal, slack_s in _blanked(sinus, start, stop):
            yield _outage(sinus, f"{name}-{length_s}s", signal, start, stop, slack_s)


def one_nan(source: Source) -> Iterator[Scenario]:
    """It costs neither a beat nor an interval."""
    sinus = source.sinus()
    places = {"first": 0, "between": sinus.between_beats(40), "last": len(sinus.leads) - 1}
    for name, at in {**places, "on-r": sinus.beats[40]}.items():
        signal = sinus.ecg
        signal[at] = np.nan
        yield sinus.scenario(name, signal)


def hours_of_nan(source: Source, hours: float = 3) -> Scenario:
    """Too long to be worth drawing in numbers, so it is not in the catalogue."""
    sinus = source.sinus()
    start, length = sinus.between_beats(45), round(hours * 3600 * sinus.rate)
    signal = np.insert(sinus.ecg, start, np.full(length, np.nan))
    longer = replace(sinus, beats=sinus.beats + length * (sinus.beats > start))
    return _outage(longer, f"{hours}h", signal, start, start + length, 0)


def cleaned_gap(source: Source) -> Iterator[Scenario]:
    """NeuroKit2 fills a gap and then filters it, which leaves tails that die away slowly."""
    import neurokit2 as nk

    sinus = source.sinus()
    for length_s in (12, 40):
        start, stop = _stretch(source, sinus, length_s)
        signal = sinus.ecg
        signal[start:stop] = np.nan
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # It announces the gap that it fills.
            cleaned = np.asarray(nk.ecg_clean(signal, sampling_rate=round(sinus.rate)))
        yield _outage(sinus, f"{length_s}s", cleaned, start, stop, 3)


def filtered_flat_line(source: Source) -> Iterator[Scenario]:
    """A filter leaves a ripple of rounding errors on a lead that is off."""
    sinus = source.sinus(150)
    start, stop = _stretch(source, sinus, 100)
    held = sinus.ecg
    held[start:stop] = held[start]
    filters = {"low-pass": butter(4, 40, fs=sinus.rate), "notch": iirnotch(60, 30, sinus.rate)}
    for name, taps in filters.items():
        yield _outage(sinus, name, filtfilt(*taps, held), start, stop, 2)


def noisy_opening(source: Source) -> Iterator[Scenario]:
    for make in (noise.white, noise.hiss, noise.muscle):
        yield _drowned(source, make, 0, 60)


def noisy_stretch(source: Source) -> Iterator[Scenario]:
    for make in (noise.white, noise.hiss, noise.muscle):
        yield _drowned(source, make, 25, 65)


def motion_only(source: Source) -> Iterator[Scenario]:
    for start_s, stop_s in ((0, 60), (25, 65)):
        yield _drowned(source, noise.motion, start_s, stop_s)


def open_input(source: Source) -> Iterator[Scenario]:
    """With its electrode off, an input picks up the mains or flickers in its last bit."""
    sinus = source.sinus()
    fillings = {
        "hum-50Hz": sinus.qrs_size() * noise.mains(source, sinus, 50),
        "hum-60Hz": sinus.qrs_size() * noise.mains(source, sinus, 60),
        "last-bit": 0.005 * np.rint(0.2 * noise.white(source, sinus)),
    }
    stop = sinus.between_beats(60)
    stop_s = stop / sinus.rate
    edge = (stop_s, stop_s + 1)  # as after noise, the unusable span may end a little late
    fading, beats = ramp(sinus.time, stop_s, stop_s - 0.1), sinus.beats[sinus.beats > stop]
    for name, filling in fillings.items():
        signal = sinus.ecg
        signal[:stop] = signal[stop] + (filling * fading)[:stop]
        yield sinus.scenario(
            name, signal, reference=beats, doubtful=((0, edge[1]),), forgiven=(edge,)
        )


def hum_only(source: Source) -> Iterator[Scenario]:
    """A lead that was never attached. What the filters leave of steady hum repeats exactly."""
    sinus = source.sinus().cut_between_beats(5, 60)
    for hz in (49.95, 50.05, 59.95, 60.05):
        hum = np.sin(2 * np.pi * (hz * sinus.time + source.rng(f"hum {hz}").random()))
        yield sinus.scenario(f"{hz}Hz", hum, reference=sinus.beats[:0], doubtful=((0, 65),))


def _drowned(source: Source, make: Noise, start_s: float, stop_s: float) -> Scenario:
    """The ECG fades out under the noise, so that there are truly no beats to be told."""
    sinus = source.sinus()
    share = ramp(sinus.time, start_s - 0.2, start_s) * ramp(sinus.time, stop_s + 0.2, stop_s)
    ecg = sinus.ecg - np.median(sinus.ecg)
    signal = (1 - share) * ecg + share * 2 * sinus.qrs_size() * make(source, sinus)
    return sinus.scenario(
        f"{make.__name__}-from-{start_s}s",
        signal,
        reference=sinus.beats[share[sinus.beats] < 1],
        noisy=((start_s, stop_s),),
        forgiven=((start_s - 1, stop_s + RECOVERY_S),),
        doubtful=((start_s - 1.5, stop_s + RECOVERY_S),),
    )


def _stretch(source: Source, sinus: Excerpt, length_s: float) -> tuple[int, int]:
    """Both edges keep clear of a QRS, so that each beat is either whole or gone."""
    rng = source.rng(f"stretch {length_s}")
    start_s, phases = rng.uniform(15, 35), rng.uniform(0.35, 0.65, 2)
    start = sinus.between_beats(start_s, phases[0])
    return start, sinus.between_beats(start_s + length_s, phases[1])


def _blanked(sinus: Excerpt, start: int, stop: int) -> Iterator[tuple[str, np.ndarray, float]]:
    """The ways a recorder writes "no signal", each with the slack that its edges deserve."""
    levels = {"zero": 0, "held": sinus.leads[start, 0], "railed": -RAIL_MV, "nan": np.nan}
    for name, level in levels.items():
        signal = sinus.ecg
        signal[start:stop] = level
        yield name, signal, 0 if name == "nan" else 0.1
    yield "railed-settling", _settling(sinus, start, stop), 0.1


def _settling(sinus: Excerpt, start: int, stop: int) -> np.ndarray:
    """An amplifier comes back from its rail along a curve, with the ECG riding on it."""
    signal = sinus.ecg
    after = sinus.time[stop:] - sinus.time[stop]
    signal[stop:] += (RAIL_MV - signal[stop]) * np.exp(-after / 0.25)
    signal[start:stop] = RAIL_MV
    return np.minimum(signal, RAIL_MV)


def _outage(
    sinus: Excerpt, name: str, signal: np.ndarray, start: int, stop: int, slack_s: float
) -> Scenario:
    """Nothing is forgiven: a mark at an edge is a false beat, and the next beat is there to see."""
    span = (start / sinus.rate, stop / sinus.rate)
    return sinus.scenario(
        name,
        signal,
        reference=sinus.beats[(sinus.beats < start) | (sinus.beats >= stop)],
        unusable=(widen(span, -slack_s),),
        doubtful=(widen(span, 1),),
    )
