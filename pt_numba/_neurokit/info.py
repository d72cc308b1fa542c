"""Beats as NeuroKit2 hands them on: the `info` dictionary and the frame of marks."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._beats import Beats
from .._data.spans import overlaps
from .._detect.plausibility import DetectionWarning, users_stack_level

_LONG_GAP_S = 10.0  # a line across more than this adds power to the VLF band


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
    found, labels, mended = (
        info["ECG_R_Peaks_Uncorrected"],
        info["ECG_R_Labels"],
        info["ECG_R_Peaks"],
    )
    aligned, kept = np.full(len(mended), "Q"), np.isin(mended, found)
    aligned[kept] = labels[np.searchsorted(found, mended[kept])]
    return info | {"ECG_R_Labels": aligned, "ECG_R_Labels_Uncorrected": labels}


def frame(peaks: NDArray[np.int64], length: int) -> Any:
    """A row for each sample, with 1 at the peaks."""
    import pandas as pd

    marks = np.zeros(length, np.int64)
    marks[peaks] = 1
    return pd.DataFrame({"ECG_R_Peaks": marks}, copy=False)


def warn_of_gaps(beats: Beats) -> None:
    """Among peaks alone a gap looks like one long heartbeat. Among NN intervals it is a hole."""
    spans = beats.unusable
    if beats.labels is not None:
        spans = spans[np.diff(spans).ravel() >= _LONG_GAP_S * beats.sampling_rate]
    crossing = len(spans) and overlaps(spans, beats.peaks[:-1], beats.peaks[1:]).sum()
    if not crossing:
        return
    if beats.labels is None:
        advice = (
            "NeuroKit2 will take them for true intervals in heart rate and HRV; its artefact "
            "correction may put beats inside them. With labels=True, nk.hrv_time(info) leaves them "
            "out. pt_numba.detect(ecg, sampling_rate) gives the stretches as .unusable."
        )
    else:
        advice = (
            "nk.hrv_time(info) leaves them out. But nk.hrv_frequency draws a line across each, "
            "which adds false power: take spectra from windows without a long gap."
        )
    warnings.warn(
        f"{crossing} of {len(beats.peaks) - 1} RR intervals cross a stretch of unusable signal, "
        f"and {advice}",
        DetectionWarning,
        stacklevel=users_stack_level(),
    )
