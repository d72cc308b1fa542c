"""PhysioNet's MATLAB export without a WFDB header, and other .mat files with one signal array."""

import re
from dataclasses import replace
from pathlib import Path

from ..channels import Kind, Requests, choose_channels, classify
from ..matrix import Matrix, MatrixRecording, choose_unlabelled
from ..recording import ReadError, Recording, printable
from .info import read_info
from .variables import MAGIC, find_variables

__all__ = ["MAGIC", "open_mat"]

_PHYSIONET_NAME = "val"
_PHYSIONET_MISSING = -32768
_RATE_NAME = re.compile(
    r"f_?s|s_?rate|sfreq|sampl(?:e|ing)_?(?:rate|freq(?:uency)?)", re.IGNORECASE
)
_TIME_NAMES = ("t", "tm", "ts")


def open_mat(path: Path, requests: Requests, rate: float | None) -> Recording:
    """Open the signal array, with the labels and rate of the .info file if there is one."""
    variables = dict(find_variables(path))
    matrix = _signal(path, variables)
    info_file = path.with_suffix(".info")
    info = read_info(info_file, matrix.channels) if info_file.is_file() else None
    if info:
        choice = choose_channels(path, info.labels, requests, units=info.units)
    else:
        choice = choose_unlabelled(path, matrix, requests)
    recording = MatrixRecording(path, "MATLAB", matrix, choice)
    recording.settle_rate(info.rate if info else _stated_rate(variables), rate)
    recording.settle_length(matrix.samples, matrix.held(choice.indices))
    if info:
        recording.files = (path, info_file)
        recording.gains = [info.gains[i] for i in choice.indices]
        recording.baselines = [info.baselines[i] for i in choice.indices]
        recording.units = tuple(printable(info.units[i]) for i in choice.indices)
    return recording


def _stated_rate(variables: dict[str, Matrix]) -> float | None:
    """The value of a scalar such as `fs`, unless there are several that differ."""
    rates = {
        float(lead.item())
        for name, matrix in variables.items()
        if _RATE_NAME.fullmatch(name) and matrix.samples == matrix.channels == 1
        for (lead,) in matrix.blocks([0], 0, 1)
    }
    return rates.pop() if len(rates) == 1 else None


def _signal(path: Path, variables: dict[str, Matrix]) -> Matrix:
    arrays = {
        name: matrix
        for name, matrix in variables.items()
        if matrix.samples > 1 and matrix.channels and name.lower() not in _TIME_NAMES
    }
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
