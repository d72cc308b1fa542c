"""The annotations of an EDF+ or BDF+ file, such as sleep stages."""

import math
import warnings
from datetime import datetime
from pathlib import Path

from ..recording import Annotation, ReadError, blaming

_BDF = b"\xffBIOSEMI"


def _magic(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(len(_BDF))


def is_edf(path: Path) -> bool:
    return _magic(path) in (_BDF, b"0       ")


def read_annotations(path: Path) -> tuple[datetime | None, list[Annotation]]:
    """When the file begins, and its annotations in seconds from then."""
    import edfio

    with blaming(path, "its annotations cannot be read"), warnings.catch_warnings(action="ignore"):
        file = edfio.read_bdf(path) if _magic(path) == _BDF else edfio.read_edf(path, True)
        found = [
            (own.onset, math.nan if own.duration is None else own.duration, own.text)
            for own in file.annotations
        ]
        try:
            start = datetime.combine(file.startdate, file.starttime)
        except ValueError:  # the date was removed
            start = datetime.combine(datetime.min, file.starttime)
    if not found:
        raise ReadError(path, "it has no annotations to take the epochs from")
    return start, found
