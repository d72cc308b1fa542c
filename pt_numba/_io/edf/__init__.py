"""EDF, EDF+ and BDF files, continuous or with gaps."""

import re
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

import numpy as np

from ..binary import MAX_DAYS, int24, side_by_side, trimmed
from ..blocks import BlockedRecording, Recorded
from ..channels import Requests, at_one_rate, choose_channels
from ..recording import Annotation, Chunk, ReadError, check_gaps, chunk_rows
from .annotations import read_annotations
from .header import read_header

# Each record of an EDF+ file opens its annotations with its own time in seconds.
_ONSET = re.compile(rb"[+-]\d{1,20}(?:\.\d*)?(?=[\x14\x15])")
_ONSET_BYTES = 64
_ROUNDING_S = 0.001


class EdfRecording(BlockedRecording):
    """The ECG of an EDF or BDF file."""

    def __init__(self, path: Path, requests: Requests, rate: float | None) -> None:
        self._path = path
        self._header = header = read_header(path)
        labels = [signal.label for signal in header.signals]
        rates = [signal.samples / header.record_seconds for signal in header.signals]
        choice = choose_channels(path, labels, requests, units=[s.unit for s in header.signals])
        choice = at_one_rate(path, choice, rates, requests)
        super().__init__(path, header.format, choice)
        self._signals = [header.signals[index] for index in choice.indices]
        self._samples = self._signals[0].samples
        self.units = tuple(signal.unit for signal in self._signals)
        self.gains = [signal.gain for signal in self._signals]
        self.baselines = [signal.baseline for signal in self._signals]
        self.settle_rate(rates[choice.indices[0]], rate)
        records = self._count_records()
        (first,), (last,) = self._onsets(0, 1), self._onsets(records - 1, records)
        # A file may call itself continuous, but end later than it then could.
        span = 0 if first is None or last is None else last - first
        if header.discontinuous or span > records * header.record_seconds:
            self._place_by_onsets(records)
        else:
            self.place([Recorded(0, self.length, 0)])
        if header.start and 0 <= (first or 0) < MAX_DAYS * 86_400:
            self.start_time = header.start + timedelta(seconds=first or 0)
            self.has_date = header.has_date

    def unbroken(self, first: int, stop: int) -> Iterator[Chunk]:
        record, skip = divmod(first, self._samples)
        records = self._records(record, -(-stop // self._samples))
        return trimmed(map(self._decoded, records), skip, stop - first)

    def annotations(self) -> list[Annotation]:
        return read_annotations(self._path)[1]

    def _decoded(self, records: Chunk) -> Chunk:
        parts = [records[:, signal.place] for signal in self._signals]
        wide = self._header.sample_bytes == 3
        return side_by_side([int24(part) if wide else part.view("<i2") for part in parts])

    def _count_records(self) -> int:
        header = self._header
        held, rest = divmod(self._path.stat().st_size - header.size, header.record_bytes)
        if not held:
            raise ReadError(self._path, "it holds no complete data record")
        self.settle_length(header.records and header.records * self._samples, held * self._samples)
        if rest and header.records is None:
            self.warn_of_loss(
                "the file is cut short within its last data record, which is left out"
            )
        return self.length // self._samples

    def _records(self, first: int, stop: int) -> Iterator[Chunk]:
        """Whole records, as blocks of records x bytes."""
        size = self._header.record_bytes
        step = chunk_rows(size // self._header.sample_bytes)
        with self._path.open("rb") as file:
            file.seek(self._header.size + first * size)
            for position in range(first, stop, step):
                data = file.read(min(step, stop - position) * size)
                yield np.frombuffer(data, np.uint8, len(data) // size * size).reshape(-1, size)

    def _onsets(self, first: int, stop: int) -> Iterator[float | None]:
        """Each record's time in seconds after the header's start time, if it states one."""
        place = self._header.clock.place if self._header.clock else slice(0)
        for block in self._records(first, stop):
            for annotations in block[:, place][:, :_ONSET_BYTES]:
                match = _ONSET.match(annotations.tobytes())
                yield float(match[0]) if match else None

    def _place_by_onsets(self, records: int) -> None:
        samples, rate = self._samples, self._samples / self._header.record_seconds
        slack = max(1, _ROUNDING_S * rate)
        blocks, early = [Recorded(0, 0, 0)], 0
        for index, seconds in enumerate(self._rising_times(records)):
            first, held, start = blocks[-1]
            lag = seconds * rate - (start + held)
            if lag > slack:
                check_gaps(self._path, seconds * rate - index * samples, rate)
                blocks.append(Recorded(index * samples, samples, round(seconds * rate)))
            else:
                blocks[-1] = Recorded(first, held + samples, start)
            early += lag < -slack
        self.place(blocks)
        if early:
            self.warn(f"{early} data records overlap the one before and are read as following it")

    def _rising_times(self, records: int) -> Iterator[float]:
        """Seconds from the first record."""
        path, origin, previous = self._path, 0.0, 0.0
        for number, onset in enumerate(self._onsets(0, records), 1):
            if onset is None:
                raise ReadError(path, f"it has gaps, but data record {number} states no time")
            if number == 1:
                origin = onset
            elif onset <= previous:
                raise ReadError(path, f"data record {number} starts no later than the one before")
            previous = onset
            yield onset - origin
