"""EDF, EDF+ and BDF files, continuous or with gaps."""

from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from ..binary import MAX_DAYS, int24, side_by_side, trimmed
from ..blocks import Block, BlockedRecording
from ..channels import Requests, at_one_rate, choose_channels
from ..recording import Chunk, ReadError
from .header import read_header
from .records import find_blocks, has_gaps, onsets, read_records


class EdfRecording(BlockedRecording):
    """The ECG of an EDF or BDF file."""

    def __init__(self, path: Path, requests: Requests, rate: float | None) -> None:
        self._path = path
        self._header = header = read_header(path)
        labels = [signal.label for signal in header.signals]
        rates = [signal.samples / header.record_seconds for signal in header.signals]
        choice = choose_channels(path, labels, requests, units=[s.unit for s in header.signals])
        choice = at_one_rate(path, choice, rates, requests)
        super().__init__(path, path.stem, header.format, choice)
        self._signals = [header.signals[index] for index in choice.indices]
        self._samples = self._signals[0].samples
        self.units = tuple(signal.unit for signal in self._signals)
        self.gains = [signal.gain for signal in self._signals]
        self.baselines = [signal.baseline for signal in self._signals]
        self.settle_rate(rates[choice.indices[0]], rate)
        self._place_records(self._count_records())
        self._set_start()

    def unbroken(self, first: int, stop: int) -> Iterator[Chunk]:
        record, skip = divmod(first, self._samples)
        records = read_records(self._path, self._header, record, -(-stop // self._samples))
        return trimmed(map(self._decoded, records), skip, stop - first)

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

    def _place_records(self, records: int) -> None:
        blocks, early = [Block(0, records * self._samples, 0)], 0
        if has_gaps(self._path, self._header, records):
            blocks, early = find_blocks(self._path, self._header, records, self._samples)
        self.place(blocks)
        if early:
            self.warn(f"{early} data records overlap the one before and are read as following it")

    def _set_start(self) -> None:
        (onset,) = onsets(self._path, self._header, 0, 1)
        if self._header.start and 0 <= (onset or 0) < MAX_DAYS * 86_400:
            self.start_time = self._header.start + timedelta(seconds=onset or 0)
            self.has_date = self._header.has_date
