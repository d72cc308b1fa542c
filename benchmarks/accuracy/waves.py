"""Onsets and ends of the waves against cardiologists' marks: ours, and NeuroKit2's methods'."""

import warnings
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import pt_numba
from benchmarks.support.markdown import table
from groundtruth.waves import LUDB_HELD_OUT, Marked, ludb_leads, qtdb_leads
from pt_numba import Beats, Score

BOUNDARIES = {
    "P onset": ("p", 0, "P_Onsets"),
    "P end": ("p", 2, "P_Offsets"),
    "QRS onset": ("qrs", 0, "R_Onsets"),
    "QRS end": ("qrs", 2, "R_Offsets"),
    "T onset": ("t", 0, "T_Onsets"),
    "T end": ("t", 2, "T_Offsets"),
}
NEUROKIT_METHODS = ("dwt", "cwt", "peak", "prominence")
_WINDOW_S = 0.15
_FINE = 10  # marks are scored in tenths of a sample

Marks = dict[str, NDArray[np.float64]]  # by boundary, in samples; NaN for none
Method = Callable[[Marked, Beats], Marks]


def ours(lead: Marked, beats: Beats) -> Marks:
    """By `delineate`."""
    waves = pt_numba.delineate(lead.signal, beats)
    return {name: waves[f"{name.lower().replace(' ', '_')}_s"] * lead.rate for name in BOUNDARIES}


def neurokit(method: str, lead: Marked, beats: Beats) -> Marks:
    """After NeuroKit2's own cleaning, on our peaks. An exception counts as no answer."""
    import neurokit2 as nk

    # It is slow, so it gets only the marked stretch and ten seconds on each side.
    rate = round(lead.rate)
    start, stop = max(int(lead.qrs[0, 1]) - 10 * rate, 0), int(lead.qrs[-1, 1]) + 10 * rate
    peaks = beats.peaks[(beats.peaks >= start) & (beats.peaks < stop)] - start
    with warnings.catch_warnings(action="ignore"):
        cleaned = nk.ecg_clean(lead.signal, rate)[start:stop]
        try:
            waves = nk.ecg_delineate(cleaned, peaks, rate, method)[1]
        except (IndexError, KeyError, ValueError, ZeroDivisionError):
            waves = {}
    return {
        name: start + np.array(waves.get(f"ECG_{key}", []), float)
        for name, (*_, key) in BOUNDARIES.items()
    }


def boundary_scores(leads: Iterable[Marked], method: Method) -> dict[str, Score]:
    """Matched one to one, between each lead's first and last marked QRS peak."""
    scores: dict[str, list[Score]] = {name: [] for name in BOUNDARIES}
    for lead in leads:
        found = method(lead, pt_numba.detect(lead.signal, lead.rate))
        for name, (wave, column, _) in BOUNDARIES.items():
            both = (
                np.rint(
                    _FINE * np.sort(marks[(marks >= lead.qrs[0, 1]) & (marks <= lead.qrs[-1, 1])])
                ).astype(int)
                for marks in (getattr(lead, wave)[:, column], found[name])
            )
            scores[name].append(pt_numba.score(*both, _FINE * lead.rate, window_s=_WINDOW_S))
    return {name: Score.pool(each) for name, each in scores.items()}


def _latest(
    marks: NDArray[np.float64], after: NDArray[np.float64], before: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The last mark in each span, or NaN."""
    marks = np.r_[-np.inf, np.sort(marks[~np.isnan(marks)])]
    last = marks[np.searchsorted(marks, before) - 1]
    return np.where(last > after, last, np.nan)


def marked_intervals(lead: Marked) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The peaks of the beats marked `( N )`, and their PR and QT in samples."""
    onsets, peaks, _ = lead.qrs[~np.isnan(lead.qrs).any(axis=1)].T
    p_onsets = _latest(
        lead.p[:, 0], np.maximum(np.r_[0, peaks[:-1]], peaks - 0.6 * lead.rate), peaks
    )
    t_ends = -_latest(
        -lead.t[:, 2], -np.minimum(np.r_[peaks[1:], np.inf], peaks + lead.rate), -peaks
    )
    return peaks, np.array([onsets - p_onsets, t_ends - onsets])


def interval_errors_ms(lead: Marked, method: Method) -> list[NDArray[np.float64]]:
    """Of PR and of QT, ours less theirs, for each beat that has them marked; infinite for none."""
    beats = pt_numba.detect(lead.signal, lead.rate)
    found, (peaks, reference) = method(lead, beats), marked_intervals(lead)
    own = np.abs(beats.peaks - peaks[:, None]).argmin(axis=1)
    # By time, because NeuroKit2's lists need not have an entry for each peak.
    last, peak, following = (np.r_[0, beats.peaks, np.inf][own + k] for k in range(3))
    onset = _latest(found["QRS onset"], (last + peak) / 2, (peak + following) / 2)
    p_onset = _latest(found["P onset"], last, peak)
    t_end = -_latest(-found["T end"], -following, -peak)
    errors = 1000 * (np.array([onset - p_onset, t_end - onset]) - reference) / lead.rate
    errors[np.isnan(errors) | (np.abs(beats.peaks[own] - peaks) > _WINDOW_S * lead.rate)] = np.inf
    return [error[~np.isnan(marked)] for error, marked in zip(errors, reference, strict=True)]


def median_errors_ms(leads: Iterable[Marked], method: Method) -> list[float]:
    """Of PR and of QT, over all the marked beats."""
    errors = zip(*(interval_errors_ms(lead, method) for lead in leads), strict=True)
    return [float(np.median(np.abs(np.concatenate(each)))) for each in errors]


def _cell(score: Score) -> str:
    if not score.true:
        return "none"
    return (
        f"{100 * score.f1:.1f}; {1000 * score.timing_mean_s:+.1f} ± {1000 * score.timing_std_s:.1f}"
    )


def _row(name: str, method: Method, root: Path) -> list[str]:
    scores = boundary_scores(ludb_leads(root, LUDB_HELD_OUT), method).values()
    errors = median_errors_ms(qtdb_leads(root), method)
    return [
        name,
        *map(_cell, scores),
        *(f"{ms:.1f}" if np.isfinite(ms) else "none" for ms in errors),
    ]


def waves_table(root: Path, page: str | None = None) -> str:
    """NeuroKit2's rows are measured, unless there is a page to take them from."""
    rows = [_row("pt_numba", ours, root)]
    for method in NEUROKIT_METHODS:
        name = f"NeuroKit2 `{method}`"
        if page is None:
            rows.append(_row(name, partial(neurokit, method), root))
        else:
            rows.append([name, *page.split(f"| {name} | ")[1].split(" |\n")[0].split(" | ")])
    return table(["Method", *BOUNDARIES, "PR", "QT"], rows)
