"""Small files of simulated ECG for the tests of `analyze`."""

import numpy as np

from pt_numba._simulation import simulate

RATE = 250
MISSING = -32768  # in WFDB's format 16


def eventful_ecg(seconds=120, seed=2):
    """Millivolts with a 20 s gap from second 30 and a pause after second 70, and the true peaks."""
    ecg, peaks = simulate(seconds, RATE, seed=seed)
    first = np.searchsorted(peaks, 70 * RATE)
    start, stop = peaks[first] + RATE * 45 // 100, peaks[first + 5] - RATE // 4
    noise = 0.015 * np.random.default_rng(seed).standard_normal(stop - start)
    ecg[start:stop] = np.linspace(ecg[start], ecg[stop], stop - start) + noise
    ecg[30 * RATE : 50 * RATE] = np.nan
    peaks = np.delete(peaks, range(first + 1, first + 5))
    return ecg, peaks[np.isfinite(ecg[peaks])]


def write_record(path, ecg, *, rate=RATE, start="", label="II", comment=""):
    """A WFDB record of one lead. Returns its header."""
    path.parent.mkdir(parents=True, exist_ok=True)
    digital = np.where(np.isnan(ecg), MISSING, np.rint(1000 * ecg)).astype("<i2")
    digital.tofile(path.with_suffix(".dat"))
    lines = [
        f"{path.name} 1 {rate} {len(ecg)} {start}".rstrip(),
        f"{path.name}.dat 16 1000/mV 16 0 0 0 0 {label}",
        f"# {comment}",
    ]
    path.with_suffix(".hea").write_text("\n".join(lines) + "\n")
    return path.with_suffix(".hea")


def write_cohort(folder, count, seconds=30):
    """Records `r0`, `r1` and so on, each with beats of its own."""
    return [write_record(folder / f"r{n}", simulate(seconds, RATE, n)[0]) for n in range(count)]


def write_table(path, ecg, label="ECG"):
    rows = (f"{n / RATE:.3f},{value:.3f}\n" for n, value in enumerate(ecg))
    path.write_text(f"time_s,{label}\n" + "".join(rows), encoding="utf-8")
    return path


def results_in(folder):
    """The content of each visible file."""
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}
