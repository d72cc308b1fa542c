"""The rivals' peaks, kept under build/ because some of them take many minutes to find."""

import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.accuracy.peak_files import BUILD, fingerprint, store
from benchmarks.support.rivals import PINS, RIVALS, installed
from groundtruth.datasets import Record

CACHE = BUILD / "rival-peaks"


def rival_peaks(name: str, record: Record, cache: Path = CACHE) -> NDArray[np.int64] | None:
    """A rival's peaks in rising order, or None if it raises an exception on this record."""
    path = cache / _versions(name) / f"{fingerprint(record)}.npz"
    if not path.is_file():
        store(path, _run(name, record))
    with np.load(path) as stored:
        return stored.get("peaks")


def _versions(name: str) -> str:
    """The pinned releases, which `_run` insists on, and the numerical libraries under them."""
    pinned = [f"{package}-{PINS[package]}" for package in RIVALS[name].packages]
    beneath = [f"{package}-{installed(package)}" for package in ("numpy", "scipy")]
    return "_".join([name, *pinned, *beneath])


def without_gaps(signal: NDArray[np.float64]) -> NDArray[np.float64]:
    """Some rivals fail on one missing sample, so all get straight lines in their place."""
    present = np.flatnonzero(np.isfinite(signal))
    return np.interp(np.arange(len(signal)), present, signal[present])


def _run(name: str, record: Record) -> dict[str, NDArray]:
    if unmet := RIVALS[name].unmet_pins():
        raise ImportError(f"{name} needs: pip install {' '.join(unmet)}")
    with warnings.catch_warnings(action="ignore"):
        try:
            return {"peaks": np.sort(RIVALS[name].detect(without_gaps(record.signal), record.rate))}
        except (ImportError, MemoryError, OSError):
            raise  # Faults of this machine must not be stored as the rival's.
        except Exception as error:
            return {"error": np.array(repr(error))}
