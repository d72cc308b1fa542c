"""`pt-numba demo`: a simulated Holter recording through NeuroKit2, checked against its beats."""

import time

import neurokit2 as nk
import numpy as np
from numpy.typing import NDArray

from pt_numba._scoring import score
from pt_numba._simulation import simulate

_RATE = 360


def demo(hours: float) -> None:
    """Simulate, detect and print the result."""
    _say(f"Simulating {hours:g} h of ECG at {_RATE} Hz. This is not a real recording.")
    ecg, true_peaks = simulate(hours * 3600, _RATE, seed=0)

    _say("Loading the kernels. The first run on a machine compiles them.")
    _, start_up_s = _timed_peaks(ecg[: 60 * _RATE])

    _say(f'Running nk.ecg_peaks(ecg, sampling_rate={_RATE}, method="pt_numba")\n')
    peaks, elapsed_s = _timed_peaks(ecg)

    result = score(true_peaks, peaks, _RATE)
    rows = {
        "Simulated beats": f"{result.beats:,}",
        "Found": f"{result.true:,} ({100 * result.sensitivity:.3f} %)",
        "Missed": f"{result.missed:,}",
        "False": f"{result.false:,}",
        "Mean heart rate": f"{_mean_bpm(peaks):.1f} bpm (simulated: {_mean_bpm(true_peaks):.1f})",
        "Time": f"{elapsed_s:.3f} s, NeuroKit2's own work included",
        "Speed": f"{hours / elapsed_s:,.0f} h of ECG a second",
        "Start-up": f"{start_up_s:.1f} s to compile or load, not counted above",
    }
    for label, value in rows.items():
        _say(f"  {label:<17}{value}")


def _timed_peaks(ecg: NDArray[np.float64]) -> tuple[NDArray[np.int64], float]:
    start = time.perf_counter()
    _, info = nk.ecg_peaks(ecg, sampling_rate=_RATE, method="pt_numba")
    return info["ECG_R_Peaks"], time.perf_counter() - start


def _mean_bpm(peaks: NDArray[np.int64]) -> float:
    return float(60 * _RATE / np.diff(peaks).mean())


def _say(line: str) -> None:
    print(line, flush=True)
