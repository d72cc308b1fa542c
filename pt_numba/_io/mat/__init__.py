"""PhysioNet's MATLAB export without a WFDB header, and other .mat files with one signal array."""

import re
from dataclasses import replace
from pathlib import Path

from ..channels import Kind, Requests, classify
from ..matrix import Matrix, MatrixRecording, choose_unlabelled, refuse_if_intervals
from ..recording import ReadError, Recording
from . import labchart
from .info import open_with_info
from .variables import MAGIC, Variable, find_variables

__all__ = ["MAGIC", "open_mat"]

_PHYSIONET_NAME = "val"
_PHYSIONET_MISSING = {"uint8": 0, "int8": -(2**7), "int32": -(2**31)}
_RATE_NAME = re.compile(
    r"f_?s|s_?rate|sfreq|sampl(?:e|ing)_?(?:rate|freq(?:uency)?)", re.IGNORECASE
)
_TIME_NAMES = ("t", "tm", "ts")


def open_mat(path: Path, requests: Requests, rate: float | None) -> Recording:
    """Open the signal array, with the labels and rate of the .info file if there is one."""
    variables = find_variables(path)
    if dict(variables).keys() >= labchart.SIGNS:
        return labchart.LabChartRecording(path, dict(variables)["data"], requests, rate)
    named = [variable for variable in variables if variable[0] in (requests or ())]
    requests = [request for request in requests or () if request not in dict(named)]
    matrix = _signal(path, named or variables)
    if path.with_suffix(".info").is_file():
        return open_with_info(path, matrix, requests, rate)
    stated = _stated_rate(variables)
    if not (named or requests or stated or any(_names_ecg(name) for name, _ in variables)):
        refuse_if_intervals(path, matrix, rate)
    choice = choose_unlabelled(path, matrix, requests)
    return MatrixRecording(path, "MATLAB", matrix, choice, stated, rate)


def _names_ecg(name: str) -> bool:
    return name == _PHYSIONET_NAME or classify(name) is Kind.ECG


def _stated_rate(variables: list[Variable]) -> float | None:
    """The value of a scalar such as `fs`, unless there are several that differ."""
    rates = {
        float(lead.item())
        for name, matrix in variables
        if _RATE_NAME.fullmatch(name.rpartition(".")[2]) and matrix.samples == matrix.channels == 1
        for (lead,) in matrix.blocks([0], 0, 1)
    }
    return rates.pop() if len(rates) == 1 else None


def _signal(path: Path, variables: list[Variable]) -> Matrix:
    arrays = [
        (name, matrix)
        for name, matrix in variables
        if matrix.samples > 1
        and matrix.channels
        and name.rpartition(".")[2].lower() not in _TIME_NAMES
    ]
    if matrix := dict(arrays).get(_PHYSIONET_NAME):
        # wfdb2mat writes the lowest value of its type for a missing sample.
        return replace(matrix, missing=_PHYSIONET_MISSING.get(matrix.dtype.name, -(2**15)))
    for kind in (Kind.ECG, Kind.UNKNOWN):
        found = [matrix for name, matrix in arrays if classify(name) is kind]
        if len(found) == 1:
            return found[0]
        if found:
            cause = f"{len(found)} of its arrays could be the ECG; give --channel the name of one"
            raise ReadError(path, f"{cause}, such as ecg or data.ecg")
    raise ReadError(path, "it holds no numeric array that could be an ECG")
