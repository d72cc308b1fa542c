"""Keeping NeuroKit2's HRV to the NN intervals, if its input came from `labels=True`.

Each hook is given the original first, and hands it untouched any input that lacks our names.
"""

import sys
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._rhythm.cautions import FEWEST_NN, LEAST_NN_SHARE
from .._wording import counted, duration, percent
from . import columns
from .columns import Floats, Indices
from .info import LONG_GAP_S, carrying, caution, peaks_in, warn

Function = Callable[..., Any]

_FEWEST = 3  # pairs of neighbouring NN intervals, under which NeuroKit2 may divide by zero
_ROUNDING_MS = 1.0  # that a file may have left in the times
_VAGAL_DELAY_S = 0.75  # by which NeuroKit2 lengthens each half of a breath


@dataclass(frozen=True)
class _Series:
    """The beats' rows, and from the second on their intervals in ms (NaN unless NN) and times."""

    rows: Indices
    intervals: Floats
    times: Floats

    @property
    def normal(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.intervals)

    def bridged(self) -> Floats:
        """For what needs an even course: a line takes the place of the other intervals."""
        ends = self.rows[1:]
        return np.asarray(np.interp(ends, ends[self.normal], self.intervals[self.normal]))


# The series travels beside a call where NeuroKit2 hands on bare peaks.
_carried: ContextVar[_Series] = ContextVar("pt_numba_intervals")


def _series(given: Any) -> _Series | None:
    """Of our `info`, of any rows of our frame, or of a pair that starts with either."""
    if isinstance(given, tuple) and given:
        given = given[0]
    if isinstance(given, _Series):
        return given
    if isinstance(given, dict) and given.keys() >= {"ECG_R_Labels", "RRI", "RRI_Time"}:
        peaks = given.get("ECG_R_Peaks_Uncorrected", given.get("ECG_R_Peaks", ()))
        intervals = np.asarray(given["RRI"], float)
        intervals = np.where(intervals > 0, intervals, np.nan)
        return _Series(np.asarray(peaks), intervals, np.asarray(given["RRI_Time"]))
    names = list(getattr(given, "columns", ()))
    if not {"ECG_R_Peaks", "RRI", "RRI_Time"}.issubset(names):
        return None
    if names.count("RRI") > 1:
        raise ValueError("the frame has two columns RRI: pass the columns of one ECG at a time")
    rows = _beat_rows(given)
    if 2 * len(rows) >= len(given):
        return None  # a table with a row for each beat is someone else's
    return _of_frame(given.iloc[rows], rows, filled=given["RRI"].count() > len(rows))


def _beat_rows(frame: Any) -> Indices:
    """Those with a time of their own, also after `fillna`, `ffill` or `interpolate`."""
    times, peaks = frame["RRI_Time"], frame["ECG_R_Peaks"]
    rows = np.flatnonzero(times.notna())
    if 2 * len(rows) < len(frame) or 2 * (peaks == 0).sum() <= len(frame):
        return rows
    # The peaks come second, because a correction may have moved them off their rows.
    rows = np.flatnonzero(times.notna() & (times != times.median()))
    return rows if 2 * len(rows) < len(frame) else np.flatnonzero(peaks == 1)


def _of_frame(beats: Any, rows: Indices, filled: bool) -> _Series:
    """The first beat's interval is left out, because it began before these rows."""
    if not beats["ECG_R_Peaks"].isin([0, 1]).all():
        raise ValueError(
            "ECG_R_Peaks is no longer 0 and 1, so RRI has been changed too: take HRV from rows "
            "that are not averaged or rescaled, and from epochs without baseline_correction"
        )
    intervals, times = (beats[name].to_numpy(float)[1:] for name in ("RRI", "RRI_Time"))
    if filled:  # a true interval is the time since the beat before, and a filling is not
        elapsed = 1000 * np.diff(beats["RRI_Time"].to_numpy(float))
        intervals = np.where(np.abs(intervals - elapsed) <= _ROUNDING_MS, intervals, np.nan)
    # Where frames were joined and the clock starts again, it goes on after a hole of a second.
    steps = np.diff(times, prepend=-np.inf)
    resets = np.where(steps > 0, 0, 1 + np.nan_to_num(intervals) / 1000 - steps)
    return _Series(rows, intervals, times + np.cumsum(resets))


def _scarcity(series: _Series) -> str:
    normal = series.normal
    text = (
        f"{normal.sum()} of {len(normal)} intervals are normal-to-normal, too few in a row for HRV"
    )
    return text if (normal[1:] & normal[:-1]).sum() < _FEWEST else ""


def _caution_if_few(series: _Series) -> None:
    """As `hrv_caution`, but of these rows alone."""
    count, share = int(series.normal.sum()), float(series.normal.mean())
    if count < FEWEST_NN:
        caution(f"{counted(count, 'NN interval')}: too few for HRV")
    elif share < LEAST_NN_SHARE:
        caution(
            f"only {percent(share)} of the intervals are NN: too few to trust HRV. NeuroKit2's "
            "spectra and RSA interpolate across the rest, which adds false slow waves"
        )


def format_input(original: Function, peaks: Any = None, *args: Any, **kwargs: Any) -> Any:
    """Every `nk.hrv_*` reads its input here."""
    if series := _series(peaks):
        if not series.normal.any():
            raise ValueError(_scarcity(series))
        _caution_if_few(series)
        peaks = {"RRI": series.intervals, "RRI_Time": series.times}
    return original(peaks, *args, **kwargs)


def hrv(original: Function, peaks: Any, *args: Any, **kwargs: Any) -> Any:
    """Of a dictionary, the original would plot the bare peaks."""
    if isinstance(peaks, dict):
        peaks = _carried.get(None) or _series(peaks) or peaks
    return original(peaks, *args, **kwargs)


def of_interval(original: Function, data: Any, *args: Any, **kwargs: Any) -> Any:
    """The HRV of `nk.ecg_intervalrelated`. One epoch of bigeminy must not cost all the others."""
    if not (series := _series(data)):
        return original(data, *args, **kwargs)
    if scarcity := _scarcity(series):
        warn(f"{scarcity}: it is left out.")
        return args[1] if len(args) > 1 else kwargs.get("output") or {}
    with carrying(_carried, series):
        return original(data, *args, **kwargs)


def rsa(
    original: Function,
    ecg_signals: Any,
    rsp_signals: Any = None,
    rpeaks: Any = None,
    sampling_rate: float = 1000,
    *args: Any,
    **kwargs: Any,
) -> Any:
    """The original reads three things: `ECG_Rate`, the intervals, and the peaks in each breath."""
    frame = ecg_signals[0] if isinstance(ecg_signals, tuple) else ecg_signals
    own, given = _series(frame), _series(rpeaks)
    if own and (given or rpeaks is None or np.array_equal(peaks_in(rpeaks), peaks_in(frame))):
        given = own  # which is right for a slice too
    if not given:
        return original(ecg_signals, rsp_signals, rpeaks, sampling_rate, *args, **kwargs)
    for argument in (ecg_signals, rpeaks):
        info = argument[-1] if isinstance(argument, tuple) else argument
        if isinstance(info, dict):
            sampling_rate = info.get("sampling_rate", sampling_rate)
    _check_course(given, len(frame), sampling_rate)
    frame = frame.assign(
        ECG_Rate=columns.heart_rate(given.rows, given.bridged() / 1000, len(frame))
    )
    with carrying(_carried, given):
        return original(frame, rsp_signals, given.rows, sampling_rate, *args, **kwargs)


def _check_course(series: _Series, length: int, rate: float) -> None:
    if scarcity := _scarcity(series):
        raise ValueError(scarcity)
    if len(series.rows) != len(series.intervals) + 1 or series.rows[-1] >= length:
        raise ValueError("rpeaks does not fit ecg_signals: pass the frame of labels=True alone")
    _caution_if_few(series)
    edges = np.r_[0, series.rows[1:][series.normal], length]
    if (hole_s := np.diff(edges).max() / rate) >= LONG_GAP_S:
        warn(
            f"There is no NN interval for {duration(hole_s)}. RSA by Porges-Bohrer and by Gates "
            "interpolates across that gap and comes out too low: use rows without such gaps."
        )


def intervals(original: Function, *args: Any, **kwargs: Any) -> Any:
    """From peaks to intervals, which is how Gates's RSA starts."""
    if not (series := _carried.get(None)):
        return original(*args, **kwargs)
    rate = args[1] if len(args) > 1 else kwargs["sampling_rate"]
    return series.bridged(), series.rows[1:] / rate, False


def peak_to_trough(
    original: Function,
    rsp_onsets: Indices,
    rpeaks: Any,
    sampling_rate: float,
    continuous: bool = False,
    ecg_period: Any = None,
    rsp_peaks: Any = None,
    *args: Any,
    **kwargs: Any,
) -> Any:
    """For each breath, the longest NN interval of expiration less the shortest of inspiration."""
    if not (series := _carried.get(None)):
        given = (rsp_onsets, rpeaks, sampling_rate, continuous, ecg_period, rsp_peaks, *args)
        return original(*given, **kwargs)

    def extremes(pick: np.ufunc, starts: Indices, stops: Indices) -> Floats:
        firsts = np.searchsorted(series.rows, starts)
        lasts = np.searchsorted(series.rows, stops + _VAGAL_DELAY_S * sampling_rate) - 1
        parts = (series.intervals[a : max(a, b)] for a, b in zip(firsts, lasts, strict=True))
        return np.array([pick.reduce(part, initial=np.nan) for part in parts])

    longest = extremes(np.fmax, rsp_peaks, rsp_onsets[1:])
    swings = longest - extremes(np.fmin, rsp_onsets[:-1], rsp_peaks)
    known = ~np.isnan(swings)
    swings = np.maximum(swings[known], 0)
    if continuous:
        samples = np.arange(len(ecg_period))
        return sys.modules["neurokit2"].signal_interpolate(rsp_peaks[known], swings, samples)
    return {
        "RSA_P2T_Mean": swings.mean(),
        "RSA_P2T_Mean_log": np.log(swings.mean()),
        "RSA_P2T_SD": swings.std(ddof=1),
        "RSA_P2T_NoRSA": int((~known).sum()),
    }
