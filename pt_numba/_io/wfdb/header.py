"""WFDB headers.

`wfdb.rdheader` skips what it cannot match, so that it reads a rate of "abc" or "-360" as 250 Hz
and "1e3" as 1 Hz. Here every field is either understood or an error.
"""

import re
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from ..channels import check_channel_count
from ..recording import ReadError, header_start, printable
from .folder import Folder

# As a segment it is a gap, and as a file it is none.
NULL = "~"

MAX_HEADER_BYTES = 1 << 22
MAX_SEGMENTS = 100_000
_DEFAULT_GAIN = 200.0

_COUNT = r"\d{1,18}"
_NUMBER = r"[-+]?(?:\d{1,30}(?:\.\d{0,30})?|\.\d{1,30})(?:[eE][-+]?\d{1,3})?"
_INTEGER = r"[-+]?\d{1,18}"
_NAME = r"[^\s/\\:\x00-\x1f]{1,200}"
# No folder leads upwards, so a header cannot point at files elsewhere.
_FOLDERS = rf"(?:[A-Za-z]:)?[/\\]?(?:(?!\.\.[/\\]){_NAME}[/\\]){{0,30}}"
_RECORD_LINE = re.compile(
    rf"\S{{1,999}}?(?:/(?P<segments>{_COUNT}))?\s+(?P<signals>{_COUNT})"
    rf"(?:\s+(?P<rate>{_NUMBER})(?:/\S+)?(?:\s+(?P<frames>{_COUNT})(?:\s+(?P<start>.*))?)?)?"
)
_SIGNAL_LINE = re.compile(
    rf"(?P<file>{_FOLDERS}{_NAME})\s+(?P<format>{_COUNT})"
    rf"(?:x(?P<per_frame>{_COUNT}))?(?::(?P<skew>{_COUNT}))?(?:\+(?P<offset>{_COUNT}))?"
    rf"(?:\s+(?P<gain>{_NUMBER})(?:\((?P<baseline>{_NUMBER})\))?(?:/(?P<unit>\S*))?"
    rf"(?:\s+{_INTEGER}(?:\s+(?P<zero>{_INTEGER})(?:\s+(?P<initial>{_INTEGER})"
    rf"(?:\s+{_INTEGER}){{0,2}})?)?)?(?:\s+(?P<label>.*))?)?"
)
_SEGMENT_LINE = re.compile(rf"(?P<name>{_NAME})\s+(?P<frames>{_COUNT})")
_START = re.compile(
    r"(?:(?:(\d\d?):)?(\d\d?):)?(\d\d?(?:\.\d*)?)(?:\s+(\d\d?)/(\d\d?)/(\d{1,4}))?",
)


@dataclass(frozen=True)
class Signal:
    """One signal line. Sample 0 is stored `skew` frames into the file."""

    file: str
    format: int
    per_frame: int
    skew: int
    offset: int
    gain: float
    baseline: float
    unit: str
    initial: int
    label: str


@dataclass(frozen=True)
class Header:
    """A record with signals of its own, or one made of segments. Comments are not kept."""

    where: Path | str
    frame_rate: float | None
    frames: int | None
    start: datetime | None
    has_date: bool
    signals: list[Signal] = field(default_factory=list)
    # The name and the number of frames of each.
    segments: list[tuple[str, int]] = field(default_factory=list)


def read_header(folder: Folder, name: str) -> Header:
    """Read the header file of this name."""
    where = folder.where(name)
    with folder.open(name) as file:
        content = file.read(MAX_HEADER_BYTES + 1)
    if len(content) > MAX_HEADER_BYTES:
        raise ReadError(where, f"too large for a WFDB header (over {MAX_HEADER_BYTES >> 20} MB)")
    stripped = (line.strip() for line in re.split(r"[\r\n]+", _decoded(content)))
    lines = [line for line in stripped if line and not line.startswith("#")]
    if not lines:
        raise ReadError(where, "the header is empty")
    record = _matched(where, _RECORD_LINE, lines[0], "its record line")
    rate = float(record["rate"]) if record["rate"] else None
    header = Header(where, rate, int(record["frames"] or 0) or None, *_start(record["start"]))
    check_channel_count(where, int(record["signals"]))
    if record["segments"] and not _is_a_name(record["segments"], name, lines[1:]):
        header.segments.extend(_segments(where, lines[1:], int(record["segments"])))
    else:
        header.signals.extend(_signals(where, lines[1:], int(record["signals"])))
    return header


def _is_a_name(number: str, file: str, lines: list[str]) -> bool:
    """Whether `mitdb/100` is a record in a folder, and not one of a hundred segments."""
    if lines and _SEGMENT_LINE.fullmatch(lines[0]):  # as a signal's line may look too
        return number == Path(file).stem and len(lines) != int(number)
    return bool(lines and _SIGNAL_LINE.fullmatch(lines[0]))


def _decoded(content: bytes) -> str:
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("latin-1")


def _matched(where: Path | str, pattern: re.Pattern[str], line: str, what: str) -> re.Match[str]:
    """The line is not quoted, because it could be a comment about the patient."""
    match = pattern.fullmatch(line)
    if not match:
        raise ReadError(where, f"not a WFDB header, or {what} is damaged")
    return match


def _check_count(where: Path | str, lines: list[str], count: int, what: str) -> None:
    if len(lines) != count or not count:
        raise ReadError(where, f"the header claims {count} {what}, but has {len(lines)} lines")


def _segments(where: Path | str, lines: list[str], count: int) -> list[tuple[str, int]]:
    if count > MAX_SEGMENTS:
        raise ReadError(where, f"it claims {count} segments, and the limit is {MAX_SEGMENTS}")
    _check_count(where, lines, count, "segments")
    matches = (_matched(where, _SEGMENT_LINE, line, "a segment line") for line in lines)
    return [(match["name"], int(match["frames"])) for match in matches]


def _signals(where: Path | str, lines: list[str], count: int) -> list[Signal]:
    lines = lines[:count]  # header(5): any more are not read
    _check_count(where, lines, count, "signals")
    return [
        _signal(_matched(where, _SIGNAL_LINE, line, f"the line of signal {index}"))
        for index, line in enumerate(lines)
    ]


def _signal(match: re.Match[str]) -> Signal:
    zero = int(match["zero"] or 0)
    return Signal(
        file=match["file"] if int(match["format"]) else NULL,  # format 0 stores nothing
        format=int(match["format"]),
        per_frame=int(match["per_frame"] or 1) or 1,
        skew=int(match["skew"] or 0),
        offset=int(match["offset"] or 0),
        gain=float(match["gain"] or 0) or _DEFAULT_GAIN,
        baseline=float(match["baseline"] or zero),
        unit=printable(match["unit"] or "mV"),
        initial=int(match["initial"] or zero),
        label=match["label"] or "",
    )


def _start(text: str | None) -> tuple[datetime | None, bool]:
    """Old headers say "0:0:0 0/0/0" for an unknown start, and a damaged one is unknown too."""
    match = _START.fullmatch(text or "")
    if not match:
        return None, False
    *clock, day, month, year = (float(part or 0) for part in match.groups())
    return header_start((int(year), int(month), int(day)), clock, first_year=1000)
