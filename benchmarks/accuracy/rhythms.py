"""Pauses, fast ventricular rhythms and asystole, counted with all leads combined."""

import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from benchmarks.support.markdown import per_cent, table
from groundtruth.datasets import Record, whole_records
from groundtruth.rhythms import RATE, asystole_alarms, fast_rhythms
from groundtruth.splits import fitted_records
from pt_numba import Beats, DetectionWarning, detect

Counts = Counter[str]

PAUSE_SETS = {"mitdb": [0, 1], "svdb": [0, 1], "nstdb": [0, 1], "cudb-beats": [0]}
_WINDOW_S = 0.15
_TRUE_PAUSE_S = 2.1
_FAST_S, _SLOW_S = 0.6, 1.0
_ALARM_S, _STILL_S = (44, 60), 3.5


def _mask(spans: ArrayLike, length: int) -> NDArray[np.bool_]:
    inside = np.zeros(length, bool)
    for start, stop in np.clip(np.reshape(spans, (-1, 2)), 0, length).astype(int):
        inside[start:stop] = True
    return inside


def _intervals(beats: Beats, chosen: NDArray[np.bool_]) -> NDArray[np.int64]:
    return np.column_stack([beats.peaks[:-1], beats.peaks[1:]])[chosen]


def _ventricular(beats: Beats) -> NDArray[np.bool_]:
    return _mask(beats.unusable[beats.unusable_kinds == "ventricular"], beats.length)


def count_pauses(record: Record, beats: Beats, certain: bool) -> Counts:
    """Also the time called ventricular outside flutter, if the annotation is `certain`."""
    marks, window = record.reference, _WINDOW_S * record.rate
    flutter = _mask(record.exclude, beats.length)
    pauses, counts = _intervals(beats, beats.rr >= beats.rhythm().limits.pause_s), Counter()
    for start, stop in pauses:
        holds_beat = ((marks > start + window) & (marks < stop - window)).any()
        counts["false pauses"] += int(holds_beat or flutter[start:stop].mean() > 0.5)
    if not certain:
        return counts
    for at in np.flatnonzero(np.diff(marks) >= _TRUE_PAUSE_S * record.rate):
        if not flutter[marks[at] : marks[at + 1]].any():
            counts["true pauses"] += 1
            counts["found"] += int((np.abs(pauses - marks[at : at + 2]) <= window).all(1).any())
    counts["other s"] += (~flutter).sum() / record.rate
    counts["called ventricular s"] += (_ventricular(beats) & ~flutter).sum() / record.rate
    return counts


def count_fast(fast: NDArray[np.bool_], beats: Beats) -> Counts:
    """Seconds of a fast ventricular rhythm, and how they read."""
    right = _mask(_intervals(beats, beats.rr < _FAST_S), beats.length) | _ventricular(beats)
    slow = _mask(_intervals(beats, beats.rr >= _SLOW_S), beats.length)
    readings = {"fast s": fast, "right s": fast & right, "slow s": fast & slow}
    return Counter({name: samples.sum() / RATE for name, samples in readings.items()})


def count_alarm(true: bool, beats: Beats) -> Counts:
    """Asystole is seen if, just before the alarm, some seconds hold no beat and are all usable."""
    busy = _mask(beats.unusable, beats.length)
    busy[beats.peaks] = True
    start, stop = (round(seconds * RATE) for seconds in _ALARM_S)
    longest = np.diff(np.flatnonzero(np.r_[True, busy[start:stop], True])).max() - 1
    kind = "true alarms" if true else "false alarms"
    return Counter({kind: 1, f"{kind} seen": int(longest >= _STILL_S * RATE)})


def _beats(signal: NDArray[np.float64], rate: float) -> Beats:
    with warnings.catch_warnings(action="ignore", category=DetectionWarning):
        return detect(signal, rate)


def _count_records(root: Path) -> Iterator[tuple[str, str, Counts]]:
    """The folder, name and counts of every record."""
    for folder, channels in PAUSE_SETS.items():
        for record in whole_records(root / folder, channels):
            beats = _beats(record.signal, record.rate)
            yield folder, record.name, count_pauses(record, beats, folder != "cudb-beats")
    for name, leads, fast in fast_rhythms(root):
        yield "vfdb", name, count_fast(fast, _beats(leads, RATE))
    for name, leads, true in asystole_alarms(root):
        yield "asystole", name, count_alarm(true, _beats(leads, RATE))


def count_all(root: Path) -> tuple[Counts, Counts]:
    """The counts over all records, and over those that nothing was fitted on."""
    every, held_out = Counter(), Counter()
    for folder, name, counts in _count_records(root):
        every.update(counts)
        if folder != "nstdb" and name not in fitted_records(folder):
            held_out.update(counts)
    return every, held_out


def rhythms_table(*columns: Counts) -> str:
    """The block of docs/accuracy.md, from `count_all`."""

    def share(part: str, whole: str) -> list[str]:
        return [f"{per_cent(c[part] / c[whole], 2)} of {c[whole]:,.0f} s" for c in columns]

    def among(part: str, whole: str) -> list[str]:
        return [f"{c[part]} of {c[whole]}" for c in columns]

    rows = [
        ["False pauses", *(str(c["false pauses"]) for c in columns)],
        ["True pauses found", *among("found", "true pauses")],
        ["Fast ventricular rhythm read right", *share("right s", "fast s")],
        ["Fast ventricular rhythm read as slow", *share("slow s", "fast s")],
        ["Other time called ventricular", *share("called ventricular s", "other s")],
        ["Asystole seen before a true alarm", *among("true alarms seen", "true alarms")],
        ["Asystole seen before a false alarm", *among("false alarms seen", "false alarms")],
    ]
    return table(["Figure", "All records", "Held out"], rows)
