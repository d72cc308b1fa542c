"""The beats of `local_max` with EMD, kept under build/ because each record takes seconds."""

import hashlib
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.accuracy.peak_files import BUILD, fingerprint, store
from benchmarks.support.rivals import installed
from groundtruth.datasets import Record
from pt_numba import Beats, classic

CACHE = BUILD / "emd-peaks"


def emd_beats(record: Record, cache: Path = CACHE) -> Beats:
    """What `classic.detect(..., method="local_max", emd=True)` returns for a record."""
    plain = classic.detect(record.signal, record.rate, method="local_max")
    path = cache / f"{fingerprint(record)}-{_recipe_digest(plain)}.npz"
    if not path.is_file():
        beats = classic.detect(record.signal, record.rate, method="local_max", emd=True)
        store(path, {"peaks": beats.peaks})
    with np.load(path) as stored:
        return replace(plain, peaks=stored["peaks"])


def _recipe_digest(plain: Beats) -> str:
    """The recipes' source and libraries, and the result without EMD.

    That result stands in for the core, which gives the recipe its gaps and its refractory time:
    keyed on the core's source, every change of a threshold there would cost minutes here.
    """
    versions = [installed(package) for package in ("EMD-signal", "numpy", "scipy")]
    digest = hashlib.sha256(repr(versions).encode())
    for source in sorted(Path(classic.__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    digest.update(plain.peaks.tobytes() + plain.unusable.tobytes())
    return digest.hexdigest()[:16]
