"""WFDB records, local or on PhysioNet.

The signal files are read directly: `wfdb.rdrecord` fails on one that is cut short, and on part of
a record that has no stated length.
"""

from pathlib import Path

from ..channels import Requests
from ..recording import ReadError
from .folder import Folder, LocalFolder, RemoteFolder, split_remote
from .header import read_header
from .multi_segment import MultiRecording
from .record import SingleRecording, WfdbRecording


def open_local(header_file: Path, requests: Requests, rate: float | None) -> WfdbRecording:
    """Open the record of this header."""
    return _open(LocalFolder(header_file.parent), header_file.name, requests, rate)


def open_remote(source: str, requests: Requests, rate: float | None) -> WfdbRecording:
    """Open `physionet:DATABASE[/VERSION]/RECORD`."""
    folder, record = split_remote(source)
    return _open(RemoteFolder(folder), f"{record}.hea", requests, rate)


def files_named_by(header_file: Path) -> set[str]:
    """The signal files and segment headers that a header names, and none if it is unreadable."""
    try:
        header = read_header(LocalFolder(header_file.parent), header_file.name)
    except (ReadError, OSError):
        return set()
    return {s.file for s in header.signals} | {f"{name}.hea" for name, _ in header.segments}


def _open(folder: Folder, name: str, requests: Requests, rate: float | None) -> WfdbRecording:
    header = read_header(folder, name)
    return (MultiRecording if header.segments else SingleRecording)(folder, header, requests, rate)
