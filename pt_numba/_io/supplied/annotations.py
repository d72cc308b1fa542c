"""Supplied beats in a WFDB annotation file."""

import math
from pathlib import Path

from ..recording import ReadError, Recording
from ..wfdb.annotated import read_annotations_of
from .marks import Marks

_UNTYPED = b"# pt_numba format_version 1"  # release 0.1.0 wrote N for every beat


def read_annotation_file(path: Path, recording: Recording) -> Marks:
    if not path.suffix:
        raise ReadError(path, "a file of beats needs its extension, such as .csv or .atr")
    found = read_annotations_of(path.with_suffix(""), path.suffix[1:], recording)
    labels = found.classes
    if _UNTYPED in path.read_bytes():
        labels[labels == "N"] = ""
    # The end of the recording may cut the last beat in two, and leave its mark outside.
    kept = found.beats <= (recording.length or math.inf)
    return Marks(found.beats[kept], labels[kept], found.flutter)
