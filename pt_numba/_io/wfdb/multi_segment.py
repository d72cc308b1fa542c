"""A WFDB record made of segments, which may differ in their signals and gains."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import count

import numpy as np

from ..binary import physical
from ..channels import Requests
from ..recording import Chunk, ReadError, chunk_rows, gap_chunks
from .folder import Folder
from .header import NULL, Header, Signal, read_header
from .record import WfdbRecording
from .segment import Segment

_VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "µV": 1e-6, "nV": 1e-9}


@dataclass(frozen=True)
class _Piece:
    """A segment's samples, from `start` of the record, and which of our leads they are."""

    start: int
    length: int
    segment: Segment
    leads: list[int]


class MultiRecording(WfdbRecording):
    """Yields physical values. Where a segment or one of its signals is absent they are NaN."""

    def __init__(
        self, folder: Folder, header: Header, requests: Requests, rate: float | None
    ) -> None:
        self._folder = folder
        self._frame_rate = header.frame_rate
        self._header_of = cache(partial(_segment_header, folder))
        # A first segment of no length lists the signals, which the others then have by name.
        self._by_name = header.segments[0][1] == 0
        self._layout = self._first_header(header).signals
        super().__init__(header, self._layout, requests, rate)
        claimed = sum(frames for _, frames in header.segments) * self.per_frame
        self.check_claim(claimed)
        if header.frames not in (None, claimed // self.per_frame):
            raise ReadError(header.where, "its length is not the sum of its segments' lengths")
        self._pieces: list[_Piece] = []
        self.settle_length(claimed, self._find_pieces(header.segments))
        held = sum(piece.length for piece in self._pieces)
        self.check_gaps(self.length - held)
        headers = [self._header_of(name) for name, _ in header.segments]
        self.add_files(each.where for each in headers if each)
        self.add_files(place for piece in self._pieces for place in piece.segment.places)

    def stored(self, start: int, stop: int) -> Iterator[Chunk]:
        gaps = 0
        for piece in self._pieces:
            first, end = max(start, piece.start), min(stop, piece.start + piece.length)
            if first >= end:
                continue
            # A compressed segment can claim a length that only reading shows to be a gap.
            gaps += first - start
            self.check_gaps(gaps)
            yield from gap_chunks(first - start, len(self.channels))
            start = first
            for chunk in self._physical(piece, first - piece.start, end - piece.start):
                start += len(chunk)
                yield chunk
            if start < end:
                self.warn_of_loss("a segment is damaged, and the rest of it is read as a gap")
        self.check_gaps(gaps + stop - start)
        yield from gap_chunks(stop - start, len(self.channels))

    def _physical(self, piece: _Piece, start: int, stop: int) -> Iterator[Chunk]:
        signals = piece.segment.signals
        gains = [
            signal.gain * _ratio(self.units[lead], signal.unit)
            for lead, signal in zip(piece.leads, signals, strict=True)
        ]
        rows = chunk_rows(len(self.channels))
        for stored in piece.segment.stored(start, stop):
            for part in np.split(stored, range(rows, len(stored), rows)):
                chunk = np.full((len(self.channels), len(part)), np.nan).T
                chunk[:, piece.leads] = physical(part, gains, [s.baseline for s in signals])
                yield chunk

    def _first_header(self, header: Header) -> Header:
        for name, _ in header.segments[: 1 if self._by_name else None]:
            if found := self._header_of(name):
                return found
        raise ReadError(header.where, f"its segment header {header.segments[0][0]}.hea is missing")

    def _find_pieces(self, segments: list[tuple[str, int]]) -> int:
        """Returns how far the record goes: segments lost from its end are no gap."""
        start = reach = 0
        losses = []
        for name, frames in segments:
            length = frames * self.per_frame
            held = self._add_piece(name, start, length) if length and name != NULL else length
            if held < length:
                losses.append(start + length)
            if held and not (name == NULL and losses):
                reach = start + held
            start += length
        if not self._pieces:
            raise ReadError(self.source, f"no segment holds samples of {', '.join(self.channels)}")
        if inner := sum(end <= reach for end in losses):
            self.warn_of_loss(
                f"segments that are missing or cut short are read as gaps ({inner} of them)"
            )
        return reach if losses else start

    def _add_piece(self, name: str, start: int, length: int) -> int:
        """Returns how many of the segment's samples are accounted for."""
        header = self._header_of(name)
        if not header:
            return 0
        indices = self._indices_in(header)
        if not indices:
            return length
        try:
            segment = Segment(self._folder, header, list(indices.values()))
        except FileNotFoundError:
            return 0
        held = min(segment.held, length, (header.frames or length) * self.per_frame)
        if segment.complete < held:
            self.warn_of_loss(f"a signal file of segment {name} is cut short")
        if held:
            self._pieces.append(_Piece(start, held, segment, list(indices)))
        return held

    def _indices_in(self, header: Header) -> dict[int, int]:
        """For each of our leads that a segment has, its index there."""
        if not self._by_name and len(header.signals) != len(self._layout):
            raise ReadError(header.where, "its signals are not those of the record's first segment")
        keys = _keys(header.signals) if self._by_name else range(len(header.signals))
        wanted = _keys(self._layout) if self._by_name else range(len(self._layout))
        places: dict[object, int] = {key: index for index, key in enumerate(keys)}
        found = {n: places[wanted[i]] for n, i in enumerate(self.indices) if wanted[i] in places}
        found = {n: i for n, i in found.items() if header.signals[i].file != NULL}
        same_frames = header.frame_rate in (None, self._frame_rate)
        if any(
            not same_frames or header.signals[i].per_frame != self.per_frame for i in found.values()
        ):
            raise ReadError(header.where, "the segment's sampling rate is not the record's")
        return found


def _segment_header(folder: Folder, name: str) -> Header | None:
    if name == NULL:
        return None
    try:
        header = read_header(folder, f"{name}.hea")
    except FileNotFoundError:
        return None
    if header.segments:
        raise ReadError(header.where, "a segment cannot be made of segments itself")
    return header


def _keys(signals: list[Signal]) -> list[tuple[str, int]]:
    """Labels, told apart by their order where they repeat."""
    repeats: defaultdict[str, Iterator[int]] = defaultdict(count)
    return [(signal.label, next(repeats[signal.label])) for signal in signals]


def _ratio(unit: str, other: str) -> float:
    """How many of `other` make one `unit`."""
    return _VOLTS[unit] / _VOLTS[other] if unit in _VOLTS and other in _VOLTS else 1.0
