"""ISHNE Holter files: a header of 522 bytes or more, then interleaved 16-bit samples."""

import struct
from pathlib import Path

import numpy as np

from .channels import Kind, Requests, choose_channels
from .matrix import Matrix, MatrixRecording
from .recording import ReadError, Recording, header_start

MAGIC = b"ISHNE1.0"
ANNOTATION_MAGIC = b"ANN  1.0"

_HEADER_BYTES = 522
_MAX_LEADS = 12
_LEAD_FAULT = -32768
_NANOVOLTS_IN_MV = 1e6
_LEAD_NAMES = dict(
    enumerate("X Y Z I II III aVR aVL aVF V1 V2 V3 V4 V5 V6 ES AS AI".split(), start=2)  # noqa: SIM905
)

# The fields that we read, as a struct format and an offset. The patient's are not among them.
_SAMPLE_COUNT = "<I", 14
_SAMPLES_OFFSET = "<i", 22
_DAY_MONTH_YEAR = "<3h", 138
_HOUR_MINUTE_SECOND = "<3h", 150
_LEAD_COUNT = "<h", 156
_LEAD_CODES = "<12h", 158
_NANOVOLTS = "<12h", 206
_RATE = "<h", 272


def open_ishne(path: Path, requests: Requests, rate: float | None) -> Recording:
    """Open an ISHNE file. All its channels are ECG."""
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
    matrix = _matrix(path, header)
    codes = _field(header, _LEAD_CODES)[: matrix.channels]
    labels = [_LEAD_NAMES.get(code, "") for code in codes]
    choice = choose_channels(path, labels, requests, kinds=[Kind.ECG] * len(labels))
    recording = MatrixRecording(path, "ISHNE", matrix, choice, _field(header, _RATE)[0], rate)
    steps = [_field(header, _NANOVOLTS)[index] for index in choice.indices]
    recording.gains = [_NANOVOLTS_IN_MV / step if step > 0 else 1.0 for step in steps]
    recording.units = tuple("mV" if step > 0 else "" for step in steps)
    day, clock = _field(header, _DAY_MONTH_YEAR)[::-1], _field(header, _HOUR_MINUTE_SECOND)
    # A field that is not filled in holds -9.
    recording.start_time, recording.has_date = header_start(day, clock, first_year=1900)
    return recording


def _field(header: bytes, field: tuple[str, int]) -> tuple[int, ...]:
    return struct.unpack_from(field[0], header, field[1])


def _matrix(path: Path, header: bytes) -> Matrix:
    if header.startswith(ANNOTATION_MAGIC):
        raise ReadError(path, "it holds ISHNE annotations, not a signal; give the .ecg file")
    if len(header) < _HEADER_BYTES:
        raise ReadError(path, "the file ends inside its ISHNE header")
    (leads,), (offset,) = _field(header, _LEAD_COUNT), _field(header, _SAMPLES_OFFSET)
    if not 1 <= leads <= _MAX_LEADS:
        raise ReadError(path, f"its header claims {leads} leads, and ISHNE has 1 to {_MAX_LEADS}")
    size = path.stat().st_size
    if not _HEADER_BYTES <= offset <= size:
        raise ReadError(path, f"its header puts the samples at byte {offset} of {size}")
    room, (count,) = (size - offset) // 2, _field(header, _SAMPLE_COUNT)
    return Matrix(
        lambda: path.open("rb"),
        offset,
        np.dtype("<i2"),
        # Some writers count the samples of one lead, some those of all leads, and some none.
        samples=room // leads if count in (0, room) else count,
        channels=leads,
        interleaved=True,
        room=room,
        missing=_LEAD_FAULT,
    )
