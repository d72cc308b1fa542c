"""WFDB records, local or on PhysioNet.

The signal files are read directly: `wfdb.rdrecord` fails on one that is cut short, and on part of
a record that has no stated length.
"""

from pathlib import Path

from ..channels import Requests
from ..recording import ReadError
from .folder import Folder, LocalFolder
from .header import read_header
from .multi_segment import MultiRecording
from .record import SingleRecording, WfdbRecording


def open_local(header_file: Path, requests: Requests, rate: float | None) -> WfdbRecording:
    """Open the record of this header."""
    return _open(LocalFolder(header_file.parent), header_file.name, requests, rate)


def open_remote(source: str, requests: Requests, rate: float | None) -> WfdbRecording:
    """Open `physionet:DATABASE[/VERSION]/RECORD`."""
    from .remote import RemoteFolder

    folder = RemoteFolder(source)
    return _open(folder, f"{folder.record}.hea", requests, rate)


def files_named_by(header_file: Path) -> set[str]:
    """The signal files and segment headers that a header names, and none if it is unreadable."""
    folder = LocalFolder(header_file.parent)
    try:
        header = read_header(folder, header_file.name)
    except (ReadError, OSError):
        return set()
    segments = {f"{name}.hea" for name, _ in header.segments}
    return {folder.where(signal.file).name for signal in header.signals} | segments


def _open(folder: Folder, name: str, requests: Requests, rate: float | None) -> WfdbRecording:
    header = read_header(folder, name)
    return (MultiRecording if header.segments else SingleRecording)(folder, header, requests, rate)
