"""The one table of what is timed. It uses only public names, so it runs on any revision."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import pt_numba
from benchmarks.support.rivals import RIVALS

Peaks = NDArray[np.int64]

PUSH_S = 0.1
LAYOUTS = {
    "two-leads": "Two leads, 360 Hz, float64",
    "svdb": "Two leads, 128 Hz, int16",
    "three-leads": "Three leads, 256 Hz, int16",
}


class Signal(NamedTuple):
    """Pieces of equal length, each given to the detector in a call of its own."""

    pieces: NDArray[Any]
    rate: int

    @property
    def samples(self) -> int:
        """Counted once however many leads there are."""
        return self.pieces.shape[0] * self.pieces.shape[1]

    @property
    def duration_s(self) -> float:
        """The length of all pieces together."""
        return self.samples / self.rate


@dataclass(frozen=True)
class Case:
    """A detector and the name of its input."""

    label: str
    signal: str
    find: Callable[[NDArray[Any], int], Peaks]
    bpm: tuple[int, int] = (40, 140)  # outside this, what was timed was not the intended work
    same_as: str | None = None  # a case that must give identical peaks
    traced: bool = True  # tracemalloc slows a loop in Python fifteenfold: too much for a day

    def run(self, signal: Signal) -> list[Peaks]:
        """The peaks of each piece. Noise and joined records give every detector cause to warn."""
        with warnings.catch_warnings(action="ignore"):
            return [self.find(piece, signal.rate) for piece in signal.pieces]


def _ours(ecg: NDArray[Any], rate: int, threads: int | None = 1, **options: Any) -> Peaks:
    return pt_numba.detect(ecg, rate, threads=threads, **options).peaks


def _reviewed(ecg: NDArray[Any], rate: int) -> Peaks:
    return pt_numba.review(ecg, pt_numba.detect(ecg, rate, threads=1), threads=1).peaks


def _through_neurokit(ecg: NDArray[Any], rate: int, **options: Any) -> Peaks:
    import neurokit2 as nk

    return nk.ecg_peaks(ecg, rate, "pt_numba", threads=1, **options)[1]["ECG_R_Peaks"]


def _whole(ecg: NDArray[Any], rate: int) -> Peaks:
    beats = pt_numba.review(ecg, pt_numba.detect(ecg, rate, threads=1), threads=1)
    rhythm = beats.rhythm()
    _ = rhythm.fibrillation, rhythm.ectopy, rhythm.hrv, rhythm.windows, rhythm.hourly
    return beats.peaks


def _cleaned(ecg: NDArray[Any], rate: int, method: str) -> Peaks:
    import neurokit2 as nk

    nk.ecg_clean(ecg, rate, method)
    return np.empty(0, np.int64)


def _cleaned_and_found(ecg: NDArray[Any], rate: int) -> Peaks:
    import neurokit2 as nk

    return _through_neurokit(nk.ecg_clean(ecg, rate, "pt_numba"), rate)


def _processed(ecg: NDArray[Any], rate: int, **options: Any) -> Peaks:
    import neurokit2 as nk

    return nk.ecg_process(ecg, rate, **options)[1]["ECG_R_Peaks"]


def _delineated(ecg: NDArray[Any], rate: int) -> Peaks:
    """The peaks that got a QRS complex."""
    beats = pt_numba.review(ecg, pt_numba.detect(ecg, rate, threads=1), threads=1)
    return beats.peaks[~np.isnan(pt_numba.delineate(ecg, beats, threads=1)["qrs_ms"])]


def _layout(name: str, label: str) -> dict[str, Case]:
    """Interleaved leads: together, each alone in an array of its own, and on two threads."""
    return {
        name: Case(label, name, _ours),
        f"{name}-apart": Case(f"{label}: each alone", f"{name}-apart", _ours),
        f"{name}-threads": Case(
            f"{label}: `threads=2`", name, partial(_ours, threads=2), same_as=name
        ),
    }


def _pushed(ecg: NDArray[Any], rate: int) -> Peaks:
    detector, step = pt_numba.Detector(rate), round(PUSH_S * rate)
    found = [detector.push(ecg[at : at + step]) for at in range(0, len(ecg), step)]
    return np.concatenate([*found, detector.finish()])


def _summed(ecg: NDArray[Any], rate: int) -> Peaks:
    np.sum(ecg)
    return np.empty(0, np.int64)


_NO_BEATS, _ANY_BEATS = (0, 0), (0, 300)
_our_process = partial(_processed, method="pt_numba", threads=1)
_sleepecg = RIVALS["sleepecg"].detect

# Each rival stands next to the case that it is set against, so the two run at nearly the same time.
CASES = {
    "sum": Case("`np.sum`, the memory limit", "day", _summed, _NO_BEATS),
    "int16": Case("int16", "int16", _ours),
    "float32": Case("float32", "float32", _ours),
    "default": Case("`detect`", "day", _ours),
    "sleepecg": Case("sleepecg, record by record", "records", _sleepecg),
    "whole": Case("`detect`, `review` and all of `rhythm()`", "day", _whole, same_as="default"),
    "threads-2": Case("`threads=2`", "day", partial(_ours, threads=2), same_as="default"),
    "threads-all": Case("`threads=None`", "day", partial(_ours, threads=None), same_as="default"),
    "paper": Case('`rules="paper"`', "day", partial(_ours, rules="paper")),
    "labels": Case("`labels=True`", "day", partial(_ours, labels=True), same_as="default"),
    "reviewed": Case("`detect` and `review`", "day", _reviewed, same_as="default"),
    **{key: case for layout in LAYOUTS.items() for key, case in _layout(*layout).items()},
    "ten-days": Case("Ten times the length", "ten-days", _ours),
    "white": Case("White noise", "white", _ours, _ANY_BEATS),
    "motion": Case("Electrode motion noise", "motion", _ours, _ANY_BEATS),
    "flat": Case("Flat line", "flat", _ours, _NO_BEATS),
    "nan": Case("All NaN", "nan", _ours, _NO_BEATS),
    "neurokit": Case("Through `nk.ecg_peaks`", "day", _through_neurokit, same_as="default"),
    "nk-correct": Case(
        "Through `nk.ecg_peaks`, `correct_artifacts=True`",
        "day",
        partial(_through_neurokit, correct_artifacts=True),
    ),
    "nk-clean": Case(
        "Through `nk.ecg_clean`", "day", partial(_cleaned, method="pt_numba"), _NO_BEATS
    ),
    "nk-default-clean": Case(
        "NeuroKit2 default, cleaning", "day", partial(_cleaned, method="neurokit"), _NO_BEATS
    ),
    "nk-both": Case("Through `nk.ecg_clean` and `nk.ecg_peaks`", "day", _cleaned_and_found),
    "nk-default": Case("NeuroKit2 default", "day", RIVALS["nk-default"].detect, traced=False),
    "nk-process": Case("Through `nk.ecg_process`", "record", _our_process),
    "nk-default-process": Case(
        "NeuroKit2 default, `ecg_process`", "record", _processed, traced=False
    ),
    "nk-process-long": Case("Through `nk.ecg_process`, 8 records", "eight-records", _our_process),
    "delineate": Case("`detect`, `review` and `delineate`", "record", _delineated),
    "delineate-day": Case("`detect`, `review` and `delineate`, the day", "day", _delineated),
    "nk-pantompkins": Case(
        "NeuroKit2 Pan-Tompkins", "day", RIVALS["nk-pantompkins"].detect, traced=False
    ),
    "nk-unsw": Case("NeuroKit2 UNSW", "part", RIVALS["nk-unsw"].detect),
    "xqrs": Case("wfdb XQRS", "part", RIVALS["xqrs"].detect),
    "128": Case("128 Hz", "day-128", _ours),
    "sleepecg-128": Case("sleepecg, 128 Hz", "records-128", _sleepecg),
    "250": Case("250 Hz", "day-250", _ours),
    "sleepecg-250": Case("sleepecg, 250 Hz", "records-250", _sleepecg),
    "1000": Case("1000 Hz", "day-1000", _ours),
    "sleepecg-1000": Case("sleepecg, 1000 Hz", "records-1000", _sleepecg),
    "strips": Case("10 s strips", "strips", partial(_ours, threads=None)),
    "sleepecg-strips": Case("sleepecg, 10 s strips", "strips", _sleepecg),
    "push": Case("`push`, 100 ms at a time", "minutes", _pushed),
}
TIMED_RIVALS = [name for name in CASES if name in RIVALS]
