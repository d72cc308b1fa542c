"""Chosen signals of one header, which may lie in several files and be skewed."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

import numpy as np

from ..binary import side_by_side, trimmed
from ..recording import Chunk, chunk_rows
from .folder import Folder
from .header import Header
from .packing import missing_value
from .signal_file import SignalFile


class Segment:
    """The signals at `indices` of a header, all of one rate."""

    def __init__(self, folder: Folder, header: Header, indices: Sequence[int]) -> None:
        self.signals = [header.signals[index] for index in indices]
        names = dict.fromkeys(signal.file for signal in self.signals)
        self._files = {name: SignalFile(folder, header, name) for name in names}
        self._indices = indices
        self._claimed = header.frames
        self.per_frame = self.signals[0].per_frame
        self.places: list[Path | str] = [file.where for file in self._files.values()]
        # In samples: the longest file, and the shortest.
        self.held = max(file.frames for file in self._files.values()) * self.per_frame
        self.complete = min(file.frames for file in self._files.values()) * self.per_frame

    def stored(self, start: int, stop: int) -> Iterator[Chunk]:
        """Samples `start` up to `stop` as they are stored, as far as the longest file goes."""
        first, skip = divmod(start, self.per_frame)
        return trimmed(self._frames(first, -(-stop // self.per_frame)), skip, stop - start)

    def _frames(self, start: int, stop: int) -> Iterator[Chunk]:
        keys = list(dict.fromkeys((signal.file, signal.skew) for signal in self.signals))
        step = chunk_rows(sum(self._files[name].width for name, _ in keys))
        streams = [self._skewed(self._files[name], skew, start, stop, step) for name, skew in keys]
        missing = [missing_value(signal.format) for signal in self.signals]
        for blocks in zip_longest(*streams):
            found = dict(zip(keys, blocks, strict=True))
            leads = [
                _lead(found[signal.file, signal.skew], self._files[signal.file].places[index])
                for index, signal in zip(self._indices, self.signals, strict=True)
            ]
            yield side_by_side(leads, missing)

    def _skewed(
        self, file: SignalFile, skew: int, start: int, stop: int, step: int
    ) -> Iterator[Chunk]:
        """Blocks of `step` frames. The last `skew` frames of the record are not stored."""
        end = min(self._claimed or file.frames, file.frames)
        if not skew:
            yield from file.blocks(start, min(stop, end), step)
            return
        blocks = file.blocks(start + skew, min(stop + skew, end), step)
        for position in range(start, min(stop, end), step):
            block = np.full((min(step, stop - position, end - position), file.width), np.nan)
            part = next(blocks, block[:0])
            block[: len(part)] = part
            yield block


def _lead(block: Chunk | None, place: slice) -> Chunk:
    return np.empty(0, np.int16) if block is None else block[:, place]
