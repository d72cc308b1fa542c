"""Beats that a user hands in: a beat table, or a WFDB annotation file."""

import math
from pathlib import Path

from ..formats import TABLE_SUFFIXES
from ..recording import ReadError, Recording, reading
from .marks import Marks

__all__ = ["Marks", "read_supplied"]

_UNTYPED = b"# pt_numba format_version 1"  # release 0.1.0 wrote N for every beat


def read_supplied(path: Path, recording: Recording) -> Marks:
    """The marks in a file, in the samples of a recording."""
    with reading(path):
        if not path.is_file():
            raise ReadError(path, "no such file of beats")
        # pandas and wfdb are slow to import, and each file needs only one of them.
        if path.suffix.lower() in (*TABLE_SUFFIXES, ".xls", ".ods"):
            from .table import read_table

            return read_table(path, recording.sampling_rate)
        return _read_annotations(path, recording)


def _read_annotations(path: Path, recording: Recording) -> Marks:
    from ..wfdb.annotated import read_annotations_of

    if not path.suffix:
        raise ReadError(path, "a file of beats needs its extension, such as .csv or .atr")
    found = read_annotations_of(path.with_suffix(""), path.suffix[1:], recording)
    labels = found.classes
    if _UNTYPED in path.read_bytes():
        labels[labels == "N"] = ""
    # The end of the recording may cut the last beat in two, and leave its mark outside.
    kept = found.beats <= (recording.length or math.inf)
    return Marks(found.beats[kept], labels[kept], found.flutter)
