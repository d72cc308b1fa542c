"""A recording that was stopped and resumed, so that its file holds blocks with gaps between."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._wording import counted
from .binary import BinaryRecording
from .recording import Chunk, chunk_rows, gap_chunks

# Read as missing where a wait is unknown. It could hide a beat, so no interval is taken across.
SEAM_S = 0.25
LONGEST_WAIT_S = 86_400  # after more it is another session, or the clock was set


class Recorded(NamedTuple):
    """So many samples from the file's sample `first` on, which lie at `start` in time."""

    first: int
    samples: int
    start: int


class BlockedRecording(BinaryRecording):
    """Its blocks are in order, and what lies between them is missing."""

    blocks: list[Recorded]

    @abstractmethod
    def unbroken(self, first: int, stop: int) -> Iterator[Chunk]:
        """The file's samples `first` up to `stop`, which are of one block and fit one chunk."""

    def stored(self, start: int, stop: int) -> Iterator[Chunk]:
        most = chunk_rows(len(self.channels))
        for block in self.blocks:
            if start < (end := min(block.start, stop)):
                yield from gap_chunks(end - start, len(self.channels))
                start = end
            while start < (end := min(block.start + block.samples, stop)):
                end, shift = min(end, start + most), block.first - block.start
                yield from self.unbroken(start + shift, end + shift)
                start = end

    def place(self, blocks: list[Recorded]) -> None:
        """Take blocks whose places are known."""
        self.blocks, self.length = blocks, blocks[-1].start + blocks[-1].samples
        if missing := blocks[-1].start - blocks[-1].first:
            self.check_gaps(missing)
            self.warn(f"the recording is discontinuous: {self.span(missing)} lie in its gaps")

    def place_by_clock(self, sizes: Sequence[int], seconds: Sequence[float]) -> None:
        """Take blocks that follow each other in the file and began at `seconds`, NaN if unknown."""
        blocks, seams, rate = [Recorded(0, sizes[0], 0)], 0, self.sampling_rate
        for at, size in enumerate(sizes[1:], 1):
            before = blocks[-1]
            first, end = before.first + before.samples, before.start + before.samples
            wait = (seconds[at] - seconds[at - 1]) * rate - sizes[at - 1]
            if -0.5 <= wait <= LONGEST_WAIT_S * rate:
                blocks.append(Recorded(first, size, end + round(wait)))
            else:
                cut, seams = min(round(SEAM_S * rate), size), seams + 1
                blocks.append(Recorded(first + cut, size - cut, end + cut))
        self.place(blocks)
        if seams:
            self.warn(
                f"it was resumed {counted(seams, 'time')} after a wait that is unknown or over a"
                f" day, so later times leave the wait out; the first {SEAM_S:g} s after each are"
                " read as missing, so that no RR interval spans it"
            )
