"""NumPy's .npy files. Only the header goes through NumPy, so nothing is ever unpickled."""

import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from .channels import Requests
from .matrix import Matrix, MatrixRecording, choose_unlabelled, refuse_if_intervals
from .recording import ReadError, Recording, blaming

MAGIC = b"\x93NUMPY"

_MAX_HEADER_BYTES = 1 << 14


def open_npy(path: Path, requests: Requests, rate: float | None) -> Recording:
    """Open one lead, or several with time along the longer axis."""
    matrix = _matrix(path)
    if not requests:
        refuse_if_intervals(path, matrix, rate)
    choice = choose_unlabelled(path, matrix, requests)
    return MatrixRecording(path, "NumPy", matrix, choice, None, rate)


def _matrix(path: Path) -> Matrix:
    shape, by_column, dtype, offset = _header(path)
    if dtype.kind not in "fiu":
        kind = "Python objects, which are never unpickled" if dtype.hasobject else f"{dtype.name}"
        raise ReadError(path, f"the array must hold integers or floats, but holds {kind}")
    if len(shape) not in (1, 2):
        raise ReadError(path, f"the array must be one lead or samples x leads, got shape {shape}")
    if min(shape) < 1:
        raise ReadError(path, "it holds no samples")
    rows, columns = (*shape, 1)[:2]
    return Matrix(
        lambda: path.open("rb"),
        offset,
        dtype,
        samples=max(rows, columns),
        channels=min(rows, columns),
        interleaved=(rows >= columns) != by_column,
        room=(path.stat().st_size - offset) // dtype.itemsize,
    )


def _header(path: Path) -> tuple[tuple[int, ...], bool, np.dtype[Any], int]:
    with path.open("rb") as file:
        head = io.BytesIO(file.read(_MAX_HEADER_BYTES))
    layout = np.lib.format
    damaged = blaming(path, "not a NumPy array file, or its header is damaged")
    with damaged, warnings.catch_warnings(action="ignore"):  # about headers that Python 2 wrote
        major, _ = layout.read_magic(head)
        read = layout.read_array_header_1_0 if major == 1 else layout.read_array_header_2_0
        return *read(head), head.tell()
