"""Beats as NeuroKit2 hands them on, in the `info` dictionary, and the warnings beside them."""

import importlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._beats import Beats, data_of
from .._data.spans import overlaps
from .._detect.plausibility import DetectionWarning, users_stack_level
from .._rhythm.pacing import seems_paced

LONG_GAP_S = 10.0  # a line across more than this adds power to the VLF band


def of_beats(beats: Beats) -> dict[str, Any]:
    """NeuroKit2's HRV functions prefer `RRI` and `RRI_Time` to the peaks."""
    if beats.labels is None:
        return {"ECG_R_Peaks": beats.peaks}
    return {
        "ECG_R_Peaks": beats.peaks,
        "ECG_R_Labels": beats.labels,
        "RRI": 1000 * beats.nn,
        "RRI_Time": beats.times[1:],
    }


def with_labels_aligned(info: dict[str, Any]) -> dict[str, Any]:
    """After a correction, give each of `ECG_R_Peaks` a label again: Q if it was moved or added."""
    if "ECG_R_Labels" not in info or "ECG_R_Peaks_Uncorrected" not in info:
        return info
    found, mended = info["ECG_R_Peaks_Uncorrected"], info["ECG_R_Peaks"]
    labels = info["ECG_R_Labels"]
    aligned, kept = np.full(len(mended), "Q"), np.isin(mended, found)
    aligned[kept] = labels[np.searchsorted(found, mended[kept])]
    return info | {"ECG_R_Labels": aligned, "ECG_R_Labels_Uncorrected": labels}


def peaks_in(given: Any, key: str = "ECG_R_Peaks") -> NDArray[Any]:
    """From `info`, a frame, the pair of both, a column of zeros and ones, or the peaks alone."""
    if isinstance(given, tuple) and given and hasattr(given[0], "columns"):
        given = given[0]
    if isinstance(given, dict) or hasattr(given, "columns"):
        given = given[key if key in given else "ECG_R_Peaks"]
    peaks = np.atleast_1d(given)
    if peaks.ndim != 1 or peaks.dtype.kind not in "biuf":
        raise TypeError(f"rpeaks must be a row of sample indices, got {peaks.dtype} {peaks.shape}")
    return np.flatnonzero(peaks) if len(peaks) > 2 and np.isin(peaks, (0, 1)).all() else peaks


@contextmanager
def carrying(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    """Take something past NeuroKit2's code to another of our hooks, in this thread only."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def warn(text: str) -> None:
    category = importlib.import_module("neurokit2.misc").NeuroKitWarning
    warnings.warn(text, category, stacklevel=users_stack_level())


def caution(text: str) -> None:
    warnings.warn(text, DetectionWarning, stacklevel=users_stack_level())


def warn_of_pacing(beats: Beats) -> None:
    """Now, because the intervals that NeuroKit2's HRV gets later do not show the P waves."""
    if beats.labels is not None and seems_paced(data_of(beats)):
        caution("a pacemaker may be setting the rate, which makes HRV meaningless: check the ECG")


def warn_of_gaps(beats: Beats) -> None:
    """Among peaks alone a gap looks like one long heartbeat. Among NN intervals it is a hole."""
    spans = beats.unusable
    if beats.labels is not None:
        spans = spans[np.diff(spans).ravel() >= LONG_GAP_S * beats.sampling_rate]
    crossing = len(spans) and overlaps(spans, beats.peaks[:-1], beats.peaks[1:]).sum()
    if not crossing:
        return
    if beats.labels is None:
        advice = (
            "NeuroKit2 will take them for true intervals in heart rate and HRV. With labels=True, "
            "HRV leaves them out. pt_numba.detect(ecg, sampling_rate) gives the stretches as "
            ".unusable."
        )
    else:
        advice = (
            "nk.hrv_time leaves them out. But ECG_Rate takes each for one slow beat, and "
            "nk.hrv_frequency interpolates across each, which adds false power: take rates and "
            "spectra from windows without a long gap."
        )
    caution(
        f"{crossing} of {len(beats.peaks) - 1} RR intervals cross a stretch of unusable signal, "
        f"and {advice}"
    )
