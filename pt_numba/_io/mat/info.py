"""The .info file that PhysioNet exports beside a .mat file."""

import re
from pathlib import Path

from ..channels import Requests, choose_channels
from ..matrix import Matrix, MatrixRecording
from ..recording import ReadError, Recording, printable

_MAX_BYTES = 1 << 18
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_RATE = re.compile(rf"^Sampling frequency: *({_NUMBER}) *Hz", re.MULTILINE)
_ROW = re.compile(rf"^\d+\t([^\t\n]*)\t({_NUMBER})\t({_NUMBER})\t?([^\t\n]*)$", re.MULTILINE)


def open_with_info(path: Path, matrix: Matrix, requests: Requests, rate: float | None) -> Recording:
    """The array in a .mat file, with the rate, labels and units of the .info file."""
    info = path.with_suffix(".info")
    with info.open(encoding="utf-8-sig", errors="replace") as file:
        text = file.read(_MAX_BYTES)
    stated, rows = _RATE.search(text), _ROW.findall(text)
    if not stated:
        raise ReadError(info, "not a PhysioNet .info file: it has no 'Sampling frequency' line")
    if len(rows) != (count := matrix.channels):
        raise ReadError(info, f"it describes {len(rows)} signals, but the .mat has {count}")
    labels, gains, baselines, units = zip(*rows, strict=True)
    choice = choose_channels(path, labels, requests, units=units)
    recording = MatrixRecording(path, "MATLAB", matrix, choice, float(stated[1]), rate)
    recording.files = (path, info)
    recording.gains = [float(gains[i]) or 1.0 for i in choice.indices]
    recording.baselines = [float(baselines[i]) for i in choice.indices]
    recording.units = tuple(printable(units[i].strip()) for i in choice.indices)
    return recording
