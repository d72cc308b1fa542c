"""The header of an EDF or BDF file, interpreted by edfio once its sizes are known to be sane."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import edfio

from ..channels import check_channel_count
from ..recording import NO_DATE, ReadError, blaming, printable

MAX_RECORD_BYTES = 1 << 26

_BLOCK = 256  # the size of the fixed header, and of each signal's share of the rest
_LABEL_BYTES = 16
_HEADER_BYTES = slice(184, 192)
_VARIANT = slice(192, 197)
_RECORD_COUNT = slice(236, 244)
_RECORD_SECONDS = slice(244, 252)
_SIGNAL_COUNT = slice(252, 256)
# The width of each field: t for text, n for a whole number and d for one with decimals.
_FIXED_FIELDS = ("t8", "t80", "t80", "t8", "t8", "n8", "t44", "n8", "d8", "n4")
_SIGNAL_FIELDS = ("t16", "t80", "t8", "d8", "d8", "n8", "n8", "t80", "n8", "t32")
_THOUSANDS = re.compile(rb"[+-]?[1-9]\d{0,2}(?:[,.]\d{3})+")
_ANNOTATIONS = ("edf annotations", "bdf annotations")
_DAMAGED = "not an EDF file, or its header's {} is damaged"


@dataclass(frozen=True)
class Signal:
    """One signal, and the bytes that it takes in each data record."""

    label: str
    unit: str
    samples: int
    place: slice
    gain: float
    baseline: float


@dataclass(frozen=True)
class Header:
    """What an EDF or BDF header says, without the patient's fields."""

    format: str
    size: int
    sample_bytes: int
    record_bytes: int
    record_seconds: float
    # None while the recorder has not filled it in.
    records: int | None
    signals: list[Signal]
    # The annotation signal that holds each record's time.
    clock: Signal | None
    discontinuous: bool
    start: datetime | None
    has_date: bool


def read_header(path: Path) -> Header:
    """Read and check the header. Only the file's size shows whether a count of 1,000 is one."""
    raw = _raw_header(path)
    decimal, grouped = _tidied(raw, thousands=False), _tidied(raw, thousands=True)
    if decimal != grouped:
        with suppress(ReadError):
            header = _interpreted(path, decimal)
            if header.size + (header.records or 0) * header.record_bytes == path.stat().st_size:
                return header
    return _interpreted(path, grouped)


def _tidied(raw: bytes, *, thousands: bool) -> bytes:
    """As the format prescribes it. Some recorders end a field with NUL, or write a local number."""
    count = len(raw) // _BLOCK - 1
    fields, at = [], 0
    for field in (*_FIXED_FIELDS, *(field for field in _SIGNAL_FIELDS for _ in range(count))):
        kind, width = field[0], int(field[1:])
        text = raw[at : at + width].lstrip(b"\0").partition(b"\0")[0]
        if kind == "n":
            whole = re.sub(rb"[,.]0* *$", b"", text)
            grouped = _THOUSANDS.fullmatch(text.strip()) and (thousands or whole == text)
            text = re.sub(rb"[,.]", b"", text) if grouped else whole
        elif kind == "d":
            text = text.replace(b",", b"" if b"." in text else b".")
        fields.append(text.ljust(width))
        at += width
    return b"".join(fields)


def _interpreted(path: Path, raw: bytes) -> Header:
    is_bdf = raw[0] == 0xFF
    sample_bytes = 3 if is_bdf else 2
    with blaming(path, _DAMAGED.format("number or duration of data records")):
        records, seconds = int(raw[_RECORD_COUNT]), float(raw[_RECORD_SECONDS])
    if all(label.lower() in _ANNOTATIONS for label in _labels(raw)):
        raise ReadError(path, "it holds no signal, only annotations")
    if not 0 < seconds < math.inf:
        raise ReadError(path, f"its header gives a data record the duration {seconds:g} s")
    with blaming(path, _DAMAGED.format("description of the signals")):
        read = edfio.read_bdf if is_bdf else edfio.read_edf
        parsed = read(_without_records(raw), header_encoding="latin-1")
        signals = list(_signals(parsed, sample_bytes))
    _check_record(path, signals)
    plus = raw[_VARIANT][3:] in (b"+C", b"+D")
    start, has_date = _start(parsed, after_2084=raw[174:176] == b"yy")
    return Header(
        format=("BDF" if is_bdf else "EDF") + ("+" if plus else ""),
        size=len(raw),
        sample_bytes=sample_bytes,
        record_bytes=signals[-1].place.stop,
        record_seconds=seconds,
        records=records if records > 0 else None,
        signals=[signal for signal in signals if signal.label.lower() not in _ANNOTATIONS],
        clock=next((signal for signal in signals if signal.label.lower() in _ANNOTATIONS), None),
        discontinuous=raw[_VARIANT][3:] == b"+D",
        start=start,
        has_date=has_date,
    )


def _raw_header(path: Path) -> bytes:
    with path.open("rb") as file:
        raw = file.read(_BLOCK)
        if len(raw) == _BLOCK:
            with blaming(path, _DAMAGED.format("size or number of signals")):
                readings = [_tidied(raw, thousands=x) for x in (False, True)]
                count = int(readings[0][_SIGNAL_COUNT])
                claims = [int(reading[_HEADER_BYTES]) for reading in readings]
            check_channel_count(path, count)
            if (size := _BLOCK * (count + 1)) not in claims:
                raise ReadError(path, f"its header claims {claims[0]} bytes for {count} signals")
            raw += file.read(size - _BLOCK)
            if len(raw) == size:
                return raw
    raise ReadError(path, "the file ends inside its EDF header")


def _labels(raw: bytes) -> list[str]:
    starts = range(_BLOCK, _BLOCK + _LABEL_BYTES * int(raw[_SIGNAL_COUNT]), _LABEL_BYTES)
    return [raw[start : start + _LABEL_BYTES].decode("latin-1").strip() for start in starts]


def _without_records(raw: bytes) -> bytes:
    """The header of an empty file, since edfio would map all of an EDF and load all of a BDF.

    It hides annotation signals, whose place in a record we need, unless their label is respelt.
    """
    header = bytearray(raw.replace(b"DF Annotations", b"DF annotations"))
    header[_RECORD_COUNT] = b"0".ljust(8)
    return bytes(header)


def _signals(parsed: Any, sample_bytes: int) -> Iterator[Signal]:
    start = 0
    for signal in parsed.signals:
        samples = signal.samples_per_data_record
        place = slice(start, start + samples * sample_bytes)
        unit, gain, baseline = _calibration(signal)
        yield Signal(printable(signal.label.strip()), unit, samples, place, gain, baseline)
        start = place.stop


def _calibration(signal: Any) -> tuple[str, float, float]:
    """Beats are found without a calibration, so a broken one only costs the unit."""
    with suppress(ValueError, ZeroDivisionError):
        steps = signal.digital_max - signal.digital_min
        gain = steps / (signal.physical_max - signal.physical_min)
        if gain and math.isfinite(gain):
            baseline = signal.digital_min - gain * signal.physical_min
            return printable(signal.physical_dimension.strip()), gain, baseline
    return "", 1.0, 0.0


def _check_record(path: Path, signals: list[Signal]) -> None:
    fewest, size = min(signal.samples for signal in signals), signals[-1].place.stop
    if fewest < 0:
        raise ReadError(path, f"its header gives a signal {fewest} samples in each data record")
    if not 0 < size <= MAX_RECORD_BYTES:
        raise ReadError(
            path, f"its header claims data records of {size} bytes; the limit is {MAX_RECORD_BYTES}"
        )


def _start(parsed: Any, after_2084: bool) -> tuple[datetime | None, bool]:
    try:
        clock = parsed.starttime
    except ValueError:
        return None, False
    # edfio warns where the old date field and the EDF+ one differ, and rightly takes the latter.
    with suppress(ValueError, OverflowError), warnings.catch_warnings(action="ignore"):
        day = parsed.recording.startdate if after_2084 else parsed.startdate
        if day.year < 9000:
            return datetime.combine(day, clock), True
    return datetime.combine(NO_DATE, clock), False
