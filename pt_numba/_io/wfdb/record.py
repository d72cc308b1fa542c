"""A WFDB record of one segment, and what it shares with a record of many."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from ..binary import BinaryRecording
from ..channels import Kind, Requests, at_one_rate, choose_channels, classify
from ..recording import Chunk, ReadError
from .folder import Folder
from .header import NULL, Header, Signal
from .segment import Segment

# What the format means by a header that states none.
DEFAULT_FRAME_RATE = 250.0


class WfdbRecording(BinaryRecording):
    """Chooses among `signals`, at their own rate rather than the frame rate."""

    def __init__(
        self, header: Header, signals: list[Signal], requests: Requests, rate: float | None
    ) -> None:
        where = header.where
        frame_rate = DEFAULT_FRAME_RATE if header.frame_rate is None else header.frame_rate
        rates = [frame_rate * signal.per_frame for signal in signals]
        stored = [bool(header.segments) or signal.file != NULL for signal in signals]
        kinds = [
            classify(s.label, s.unit) if has else Kind.OTHER
            for s, has in zip(signals, stored, strict=True)
        ]
        choice = choose_channels(where, [s.label for s in signals], requests, kinds=kinds)
        choice = at_one_rate(where, choice, rates, requests)
        super().__init__(where, "WFDB", choice)
        self.indices = choice.indices
        self.signals = [signals[index] for index in choice.indices]
        self.per_frame = self.signals[0].per_frame
        self.units = tuple(signal.unit for signal in self.signals)
        self.start_time, self.has_date = header.start, header.has_date
        self.settle_rate(rates[choice.indices[0]], rate)
        if header.frame_rate is None and rate is None:
            self.warn(
                f"the header states no rate, so WFDB's default of {DEFAULT_FRAME_RATE:g} Hz is"
                " used; --sampling-rate gives another"
            )

    def add_files(self, places: Iterable[Path | str]) -> None:
        """Count the local ones among the files that are read."""
        local = (place for place in places if isinstance(place, Path))
        self.files = tuple(dict.fromkeys([*self.files, *local]))


class SingleRecording(WfdbRecording):
    """A record whose header names its signal files."""

    def __init__(
        self, folder: Folder, header: Header, requests: Requests, rate: float | None
    ) -> None:
        if all(signal.file == NULL for signal in header.signals):
            raise ReadError(header.where, "it only lists the signals of a multi-segment record")
        super().__init__(header, header.signals, requests, rate)
        self._segment = segment = Segment(folder, header, self.indices)
        self.add_files(segment.places)
        self.gains = [signal.gain for signal in self.signals]
        self.baselines = [signal.baseline for signal in self.signals]
        if not segment.held:
            raise ReadError(segment.places[0], "it holds no samples")
        self.settle_length(header.frames and header.frames * self.per_frame, segment.held)
        if segment.complete < self.length:
            self.warn_of_loss(f"a signal file is cut short after {self.span(segment.complete)}")

    def stored(self, start: int, stop: int) -> Iterator[Chunk]:
        return self._segment.stored(start, stop)
