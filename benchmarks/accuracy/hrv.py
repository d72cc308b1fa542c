"""RMSSD from the NN intervals, record by record, and how noise and a low rate move the beats."""

import math
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.signal import resample_poly

from benchmarks.accuracy.classes import Labelled, healthy, held_out, labelled
from benchmarks.support.markdown import per_cent, table
from groundtruth.datasets import Record, load
from pt_numba import Beats
from pt_numba._io.wfdb.annotated import read_marks

Intervals = NDArray[np.float64]  # in seconds, NaN where one is left out

_FEWEST_PAIRS = 300
_LONGEST_S = 2.0
_SAME_BEAT_S = 0.075


def rmssd_ms(nn: Intervals) -> float:
    """Of neighbouring intervals only; NaN if there are none."""
    changes = np.diff(nn)
    return math.nan if np.isnan(changes).all() else 1000 * math.sqrt(np.nanmean(changes**2))


def reference_nn(record: Record) -> Intervals:
    """Between two N beats, and no pause. None of our other rules applies."""
    normal, rr = record.classes == "N", np.diff(record.reference) / record.rate
    return np.where(normal[:-1] & normal[1:] & (rr < _LONGEST_S), rr, np.nan)


def in_sinus_rhythm(group: list[Labelled], folder: Path) -> list[Labelled]:
    """The records without atrial fibrillation or flutter that have enough NN intervals."""
    return [
        one
        for one in group
        if np.isfinite(np.diff(reference_nn(one.record))).sum() >= _FEWEST_PAIRS
        and not any(
            note.startswith(("(AFIB", "(AFL"))
            for note in read_marks(folder / one.record.name, "atr").aux_note
        )
    ]


def _neurokit(one: Labelled) -> Intervals:
    import neurokit2 as nk

    with warnings.catch_warnings(action="ignore"):
        cleaned = nk.ecg_clean(one.record.signal, one.record.rate)
        info = nk.ecg_peaks(cleaned, one.record.rate, correct_artifacts=True)[1]
    return np.diff(info["ECG_R_Peaks"]) / one.record.rate


METHODS: dict[str, Callable[[Labelled], Intervals]] = {
    "Review": lambda one: one.reviewed.nn,
    "Stream": lambda one: one.streamed.nn,
    "NeuroKit2": _neurokit,
}


def right_and_far_off(group: list[Labelled], method: str) -> tuple[int, int]:
    """The records whose RMSSD is within 10 % or 3 ms, and those beyond both 50 % and 10 ms."""
    true = np.array([rmssd_ms(reference_nn(one.record)) for one in group])
    errors = np.abs([rmssd_ms(METHODS[method](one)) for one in group] - true)
    right, near = errors <= np.maximum(0.1 * true, 3), errors <= np.maximum(0.5 * true, 10)
    return int(right.sum()), int((~near).sum())


def groups(sets: dict[str, list[Labelled]], root: Path) -> dict[str, list[Labelled]]:
    """The rows of the table."""
    rows = {}
    for name in ("mitdb", "svdb"):
        rows[f"`{name}`, all"] = group = in_sinus_rhythm(sets[name], root / name)
        rows[f"`{name}`, held out"] = held_out(group)
    return rows


def least_kept(group: list[Labelled]) -> float:
    """The smallest share of a record's intervals that are NN."""
    return min(float(np.isfinite(one.reviewed.nn).mean()) for one in group)


def under_motion(qtdb: list[Labelled], root: Path) -> tuple[float, float]:
    """Beside the clean record: the median error of RMSSD, and the median share of NN kept."""
    clean, figures = {one.record.name: one.reviewed.nn for one in qtdb}, []
    for record in load("motion", root):
        nn, true = labelled(record.signal, record.rate)[0].nn, clean[record.name]
        error = abs(rmssd_ms(nn) / rmssd_ms(true) - 1)
        figures.append([error, np.isfinite(nn).sum() / np.isfinite(true).sum()])
    error, kept = np.median(np.nan_to_num(figures, nan=np.inf), axis=0)
    return float(error), float(kept)


def _difference_ms(one: Beats, other: Beats) -> float:
    nearest = np.searchsorted(other.times[:-1], one.times - _SAME_BEAT_S)
    same = np.abs(other.times[nearest] - one.times) < _SAME_BEAT_S
    both = same[:-1] & same[1:] & (np.diff(nearest) == 1)
    return 1000 * math.sqrt(np.nanmean((one.nn[both] - other.nn[nearest[:-1][both]]) ** 2))


def at_128_hz(mitdb: list[Labelled]) -> float:
    """The median over records 100 to 124 of the RMS difference from the NN intervals at 360 Hz."""
    differences = [
        _difference_ms(one.reviewed, labelled(resample_poly(one.record.signal, 16, 45), 128)[0])
        for one in mitdb
        if one.record.name <= "124"
    ]
    return float(np.median(differences))


def hrv_block(sets: dict[str, list[Labelled]], root: Path) -> str:
    """For docs/accuracy.md."""
    rows = [
        [name, str(len(group)), *("{}; {}".format(*right_and_far_off(group, m)) for m in METHODS)]
        for name, group in groups(sets, root).items()
    ]
    error, kept = under_motion(sets["qtdb"], root)
    return (
        f"{table(['RMSSD right; far off', 'Records', *METHODS], rows)}\n\n"
        f"On `motion`, the median record keeps {per_cent(kept, 0)} of the clean record's NN "
        f"intervals, and RMSSD differs by {per_cent(error, 1)}. Each healthy record keeps at least "
        f"{per_cent(least_kept(healthy(sets)), 1)} of its intervals. Resampling records 100-124 to "
        f"128 Hz moves the median record's NN intervals by {at_128_hz(sets['mitdb']):.2f} ms RMS."
    )
