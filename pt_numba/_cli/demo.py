"""`pt-numba demo`: a simulated Holter recording through NeuroKit2, checked against its beats."""

import shlex
import time
from argparse import Namespace
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import neurokit2 as nk
import numpy as np
from numpy.typing import NDArray

from .._analysis.concluding import conclude
from .._analysis.measuring import measure
from .._analysis.options import make_options
from .._analysis.storing import store
from .._api.detector import detect
from .._io.binary import BinaryRecording
from .._io.channels import Choice
from .._io.recording import Chunk
from .._outputs.atomic import STATE_FOLDER
from .._outputs.receipts import fingerprint
from .._outputs.results import Provenance, Results
from .._outputs.slots import claim
from .._scoring import score
from .._simulation import simulate
from .._wording import counted, duration

_RATE = 360
_HOUR = 3600 * _RATE


class _Simulated(BinaryRecording):
    """The simulated lead, as if a recorder had been put on in the afternoon."""

    def __init__(self, ecg: NDArray[np.float64]) -> None:
        super().__init__("simulated ECG, not a real heart", "simulation", Choice((0,), ("ECG",)))
        self._ecg, self.length, self.sampling_rate, self.units = ecg, len(ecg), _RATE, ("mV",)
        self.start_time = datetime(2000, 1, 1, 15)  # puts the slowest hours in the night

    def stored(self, start: int, stop: int) -> Iterator[Chunk]:
        yield self._ecg[start:stop, None]


def simulate_demo(hours: float) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """The demo's lead and its true peaks."""
    return simulate(hours * 3600, _RATE, seed=0, af_s=_fibrillation_s(hours))


def _fibrillation_s(hours: float) -> tuple[float, float]:
    """One episode: a twentieth of a day, and more of a short recording, so that it is seen."""
    start_s = 0.2 * 3600 * hours
    return start_s, start_s + max(start_s / 4, min(start_s, 120))


def examine_demo(ecg: NDArray[np.float64]) -> Results:
    """What `pt-numba analyze` would find in a file of that lead."""
    recording, options = _Simulated(ecg), make_options()
    measured = measure("simulated", recording, options)
    return conclude(recording, options, measured, Provenance("simulated", options.rules))


def save_demo(ecg: NDArray[np.float64], header: Path) -> tuple[Path, Path]:
    """As a WFDB record in microvolts, which the viewer can open."""
    samples, name = header.with_suffix(".dat"), header.stem
    with samples.open("wb") as file:
        for start in range(0, len(ecg), _HOUR):
            file.write(np.rint(1000 * ecg[start : start + _HOUR]).astype("<i2").tobytes())
    lines = [f"{name} 1 {_RATE} {len(ecg)} 15:00:00", f"{name}.dat 16 1000/mV 16 0 0 0 0 ECG"]
    header.write_text("\n".join(lines) + "\n")
    return header, samples


def run(arguments: Namespace) -> None:
    """Simulate, detect, print the result and draw the report."""
    hours = arguments.hours
    header = arguments.out / STATE_FOLDER / "simulated.hea"
    slot = claim(arguments.out, str(header))
    _say(f"Simulating {hours:g} h of ECG at {_RATE} Hz. This is not a real recording.")
    ecg, true_peaks = simulate_demo(hours)

    _, start_up_s = _timed_peaks(ecg[: 60 * _RATE])

    _say(f'Running nk.ecg_peaks(ecg, sampling_rate={_RATE}, method="pt_numba")\n')
    peaks, elapsed_s = _timed_peaks(ecg)
    start = time.perf_counter()
    detect(ecg, _RATE)
    alone_s = time.perf_counter() - start

    result = score(true_peaks, peaks, _RATE)
    rows = {
        "Simulated beats": f"{result.beats:,}",
        "Found": f"{result.true:,} ({100 * result.sensitivity:.3f} %)",
        "Missed": f"{result.missed:,}",
        "False": f"{result.false:,}",
        "Mean heart rate": f"{_mean_bpm(peaks):.1f} bpm (simulated: {_mean_bpm(true_peaks):.1f})",
        "Time": f"{elapsed_s:.3f} s, NeuroKit2's own work included",
        "Speed": f"{hours / elapsed_s:,.0f} h of ECG a second",
        "detect() alone": f"{alone_s:.3f} s, or {hours / alone_s:,.0f} h of ECG a second",
        "Start-up": f"{start_up_s:.1f} s to compile or load, not counted above",
    }
    for label, value in rows.items():
        _say(f"  {label:<17}{value}")

    results = examine_demo(ecg)
    found_s, (start_s, stop_s) = results.rhythm.fibrillation["duration_s"], _fibrillation_s(hours)
    episodes = f"{duration(found_s.sum())} in {counted(len(found_s), 'episode')}"
    _say(f"\nAtrial fibrillation: {episodes} (simulated: {duration(stop_s - start_s)} in one)")
    store(results, slot, pdf=True, recipe={}, inputs=fingerprint(save_demo(ecg, header)))
    _say(f"The report that `pt-numba analyze` draws of it: {slot.paths()['report']}")
    _say(f"To check and correct it in the browser: pt-numba view {shlex.quote(str(arguments.out))}")


def _timed_peaks(ecg: NDArray[np.float64]) -> tuple[NDArray[np.int64], float]:
    start = time.perf_counter()
    _, info = nk.ecg_peaks(ecg, sampling_rate=_RATE, method="pt_numba")
    return info["ECG_R_Peaks"], time.perf_counter() - start


def _mean_bpm(peaks: NDArray[np.int64]) -> float:
    return float(60 * _RATE / np.diff(peaks).mean())


def _say(line: str) -> None:
    print(line, flush=True)
