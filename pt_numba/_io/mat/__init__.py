"""PhysioNet's MATLAB export without a WFDB header, and other .mat files with one signal array."""

from dataclasses import replace
from pathlib import Path

from pt_numba._io.channels import Kind, Requests, choose_channels, classify
from pt_numba._io.mat.info import read_info
from pt_numba._io.mat.variables import MAGIC, find_variables
from pt_numba._io.matrix import Matrix, MatrixRecording, choose_unlabelled
from pt_numba._io.recording import ReadError, Recording, printable

__all__ = ["MAGIC", "open_mat"]

_PHYSIONET_NAME = "val"
_PHYSIONET_MISSING = -32768


def open_mat(path: Path, requests: Requests, rate: float | None) -> Recording:
    """Open the signal array, with the labels and rate of the .info file if there is one."""
    matrix = _signal(path)
    info_file = path.with_suffix(".info")
    info = read_info(info_file, matrix.channels) if info_file.is_file() else None
    if info:
        choice = choose_channels(path, info.labels, requests, units=info.units)
    else:
        choice = choose_unlabelled(path, matrix, requests)
    recording = MatrixRecording(path, "MATLAB", matrix, choice)
    recording.settle_rate(info.rate if info else None, rate)
    recording.settle_length(matrix.samples, matrix.held(choice.indices))
    if info:
        recording.files = (path, info_file)
        recording.gains = [info.gains[i] for i in choice.indices]
        recording.baselines = [info.baselines[i] for i in choice.indices]
        recording.units = tuple(printable(info.units[i]) for i in choice.indices)
    return recording


def _signal(path: Path) -> Matrix:
    arrays = {name: m for name, m in find_variables(path) if m.samples > 1 and m.channels}
    if matrix := arrays.get(_PHYSIONET_NAME):
        wide = matrix.dtype.kind == "i" and matrix.dtype.itemsize > 2
        return matrix if wide else replace(matrix, missing=_PHYSIONET_MISSING)
    for kind in (Kind.ECG, Kind.UNKNOWN):
        found = [matrix for name, matrix in arrays.items() if classify(name) is kind]
        if len(found) == 1:
            return found[0]
        if found:
            raise ReadError(
                path, f"{len(found)} of its arrays could be the ECG; save it alone or as 'val'"
            )
    raise ReadError(path, "it holds no numeric array that could be an ECG")
