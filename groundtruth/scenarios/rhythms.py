"""Pauses and extreme rates, made by re-spacing real beats."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from . import noise
from .records import Excerpt, Source
from .respacing import beat_times, respace, usual_rr
from .scenario import Scenario

BASELINES = {
    # The noise's RMS and the converter's step, both as shares of the QRS.
    "quiet": (0.002, None),
    "quiet-12-bit": (0.002, 0.0025),
    "usual-8-bit": (0.01, 0.02),
    "rough": (0.025, None),
}


def pause(source: Source) -> Iterator[Scenario]:
    """Sinus arrest: nothing but the baseline."""
    yield from _pauses(source, p_waves=False)
    excerpt = paused(source, 10, p_waves=False)
    drift = source.sinus().qrs_size() * np.sin(2 * np.pi * 0.25 * excerpt.time)
    yield excerpt.scenario("10s-drifting", excerpt.ecg + drift)


def pause_with_p_waves(source: Source) -> Iterator[Scenario]:
    """Heart block with no escape rhythm: the atria go on."""
    yield from _pauses(source, p_waves=True)
    # Enlarged atria: peaked P waves a sixth the size of the QRS.
    excerpt = paused(source, 12, p_waves=False, baseline="quiet")
    since = excerpt.time - excerpt.beats[np.argmax(np.diff(excerpt.beats))] / excerpt.rate
    bells = np.exp(-0.5 * ((since % 0.8 - 0.7) / 0.022) ** 2) * (since > 0) * (since < 11.3)
    yield excerpt.scenario("12s-large", excerpt.ecg + source.sinus().qrs_size() / 6 * bells)


def steady_rate(source: Source) -> Iterator[Scenario]:
    for bpm in (25, 35, 150, 200, 250):
        yield paced_at(source, (bpm, 60)).scenario(f"{bpm}bpm", window_s=0.1)


def rate_change(source: Source) -> Iterator[Scenario]:
    """From one beat to the next and back. Doubling and halving are what RR averages lock on."""
    for before, during in ((60, 120), (70, 180), (50, 250), (80, 25), (200, 40), (140, 70)):
        excerpt = paced_at(source, (before, 25), (during, 30), (before, 25))
        yield excerpt.scenario(f"{before}-to-{during}bpm", window_s=0.1)


def paced_at(source: Source, *stages: tuple[float, float]) -> Excerpt:
    """The source's beats in stages of (bpm, seconds), on an ordinary baseline."""
    times = beat_times(source.rng(f"stages {stages}"), *stages)
    return _on_baseline(source, respace(source.sinus(), times), 0.007)


def paused(
    source: Source, length_s: float, *, p_waves: bool, baseline: str = "usual-8-bit"
) -> Excerpt:
    """Half a minute at the record's own rate on either side of an interval of `length_s`."""
    sinus = source.sinus()
    rr = usual_rr(sinus)
    times = beat_times(source.rng(f"pause {length_s}"), (60 / rr, 60))
    half = len(times) // 2
    # Conduction resumes on a P wave, so the atria have to fit the pause.
    atria = np.linspace(0, length_s, round(length_s / rr) + 1)[1:-1] + times[half - 1]
    times[half:] += length_s - (times[half] - times[half - 1])
    excerpt = respace(sinus, times, atria if p_waves else ())
    return _on_baseline(source, excerpt, *BASELINES[baseline])


def _pauses(source: Source, *, p_waves: bool) -> Iterator[Scenario]:
    for length_s in (3, 8, 30):
        for baseline in BASELINES:
            excerpt = paused(source, length_s, p_waves=p_waves, baseline=baseline)
            yield excerpt.scenario(f"{length_s}s-{baseline}")


def _on_baseline(source: Source, clean: Excerpt, rms: float, step: float | None = None) -> Excerpt:
    size = clean.qrs_size()
    baseline = noise.hiss(source, clean) + 3 * noise.wander(source, clean)
    signal = clean.ecg + rms * size * baseline
    if step:
        signal = np.rint(signal / (step * size)) * step * size
    return replace(clean, leads=signal[:, None])
