"""List everything that is wrong with a result."""

import warnings
from collections.abc import Iterator

import numpy as np

import pt_numba

from .scenario import Scenario

NOISE_SHARE = 0.8
"""How much of a stretch of pure noise has to be reported."""


def run(scenario: Scenario) -> pt_numba.Beats:
    """Detect, ignoring doubts about the preset: they are fair at 250 bpm, and tested apart."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pt_numba.DetectionWarning)
        return pt_numba.detect(scenario.signal, scenario.rate, **scenario.options)


def faults(scenario: Scenario, beats: pt_numba.Beats) -> list[str]:
    """One entry for each wrong beat, span or interval; empty if the result is right."""
    return [
        *_wrong_beats(scenario, beats.peaks),
        *_wrong_spans(scenario, beats.unusable),
        *_contradictions(beats, scenario.rate),
    ]


def _wrong_beats(scenario: Scenario, peaks: np.ndarray) -> Iterator[str]:
    rate, forgiven = scenario.rate, scenario.mask(scenario.forgiven)
    found, marks = _pair(scenario.reference, peaks, scenario.window_s * rate)
    missed, false = np.delete(scenario.reference, found), np.delete(peaks, marks)
    for label, samples in (("missed", missed), ("false", false)):
        for sample in samples[~forgiven[samples]]:
            yield f"{label} beat at {sample / rate:.2f} s"
    if scenario.wobble_s is not None and found:
        offsets = (peaks[marks] - scenario.reference[found]) / rate
        usual = np.quantile(offsets, 0.5, method="lower")
        for sample, stray in zip(peaks[marks], offsets - usual, strict=True):
            if abs(stray) > scenario.wobble_s:
                yield f"stray mark at {sample / rate:.2f} s, by {stray * 1000:+.0f} ms"


def _pair(reference: np.ndarray, peaks: np.ndarray, window: float) -> tuple[list[int], list[int]]:
    """Indices of the beats and marks that are each other's nearest, within `window` samples."""
    if not len(reference) or not len(peaks):
        return [], []
    distance = np.abs(reference[:, None] - peaks)
    nearest_mark, nearest_beat = distance.argmin(axis=1), distance.argmin(axis=0)
    found = [
        beat
        for beat, mark in enumerate(nearest_mark)
        if nearest_beat[mark] == beat and distance[beat, mark] <= window
    ]
    return found, nearest_mark[found].tolist()


def _wrong_spans(scenario: Scenario, unusable: np.ndarray) -> Iterator[str]:
    reported = scenario.mask(tuple(unusable / scenario.rate))
    for spans, needed in ((scenario.unusable, 1.0), (scenario.noisy, NOISE_SHARE)):
        for start, stop in spans:
            share = reported[scenario.mask(((start, stop),))].mean()
            if share < needed:
                yield f"unreported span {start:.2f}-{stop:.2f} s: only {share:.1%} is unusable"
    edges = np.flatnonzero(np.diff(reported & scenario.usable, prepend=False, append=False))
    for start, stop in edges.reshape(-1, 2) / scenario.rate:
        yield f"readable span {start:.2f}-{stop:.2f} s called unusable"


def _contradictions(beats: pt_numba.Beats, rate: float) -> Iterator[str]:
    """Promises that hold for every result, forgiven spans included."""
    peaks, crossing = beats.peaks, np.zeros(len(beats.rr), bool)
    for sample in peaks[1:][np.diff(peaks) <= 0]:
        yield f"repeated beat at {sample / rate:.2f} s"
    for start, stop in beats.unusable:
        crossing |= (peaks[:-1] < stop) & (peaks[1:] >= start)
        for sample in peaks[(peaks >= start) & (peaks < stop)]:
            yield f"beat at {sample / rate:.2f} s inside an unusable span"
    expected = np.where(crossing, np.nan, np.diff(peaks) / rate)
    for sample in peaks[1:][~np.isclose(beats.rr, expected, equal_nan=True)]:
        yield f"wrong interval before {sample / rate:.2f} s"
