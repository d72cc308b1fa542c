"""What the caches of slowly found peaks under build/ share."""

import hashlib
import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from groundtruth.datasets import Record

BUILD = Path(__file__).resolve().parents[2] / "build"


def fingerprint(record: Record) -> str:
    """Of the samples and not the name, so that changed data is never served old peaks."""
    digest = hashlib.sha256(np.ascontiguousarray(record.signal).data)
    return f"{record.rate!r}Hz-{digest.hexdigest()[:24]}"


def store(path: Path, arrays: dict[str, NDArray]) -> None:
    """Rename into place, so that an interrupted run leaves no half-written entry."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}.npz")
    np.savez(draft, **arrays)
    draft.replace(path)
