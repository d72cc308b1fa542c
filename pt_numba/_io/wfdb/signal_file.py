"""One WFDB signal file, read as blocks of frames."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import accumulate
from typing import IO, Any

import numpy as np

from ..recording import Chunk, ReadError
from .folder import Folder
from .header import Header
from .packing import DIFFERENCES, FLAC_BITS, PACKINGS

# A read that meets damage is lost whole, so FLAC is read in small steps.
_FLAC_STEP = 4096
_WIDEST_FRAME = 1 << 20  # samples
_FLAC_DEPTHS = {"PCM_S8": 8, "PCM_16": 16, "PCM_24": 24}


class SignalFile:
    """A frame holds `per_frame` samples of each signal of the file in turn."""

    def __init__(self, folder: Folder, header: Header, name: str) -> None:
        indices = [i for i, signal in enumerate(header.signals) if signal.file == name]
        self._folder = folder
        self._name = name
        self._signals = [header.signals[i] for i in indices]
        self._format, self._offset = self._signals[0].format, self._signals[0].offset
        edges = [0, *accumulate(signal.per_frame for signal in self._signals)]
        self.where = folder.where(name)
        # The columns of a frame that each signal of the header has.
        self.places = {i: slice(*edges[n : n + 2]) for n, i in enumerate(indices)}
        self.width = edges[-1]
        self._check(header)
        self.frames = self._count_frames()

    def blocks(self, start: int, stop: int, step: int) -> Iterator[Chunk]:
        """Frames x `width`, in blocks of `step` frames, as far as the file goes."""
        stop = min(stop, self.frames)
        if start >= stop:
            return
        with self._folder.open(self._name) as file:
            if self._format in FLAC_BITS:
                yield from self._flac_blocks(file, start, stop, step)
            elif self._format == DIFFERENCES:
                yield from self._summed_blocks(file, start, stop, step)
            else:
                yield from self._packed_blocks(file, start, stop, step)

    def _check(self, header: Header) -> None:
        if self._format not in PACKINGS and self._format not in FLAC_BITS:
            raise ReadError(header.where, f"{self._format} is not a WFDB signal format")
        if any(signal.format != self._format for signal in self._signals):
            raise ReadError(header.where, "it gives one signal file several formats")
        if self.width > _WIDEST_FRAME:
            raise ReadError(
                header.where,
                f"it claims {self.width} samples a frame; the limit is {_WIDEST_FRAME}",
            )

    def _count_frames(self) -> int:
        with self._folder.open(self._name) as file:
            size = file.seek(0, io.SEEK_END)
            if self._format in PACKINGS:
                return PACKINGS[self._format].count(size - self._offset) // self.width
            with self._flac(file) as sound:
                return max(int(sound.frames) - self._offset, 0) // self._signals[0].per_frame

    def _packed_blocks(self, file: IO[bytes], start: int, stop: int, step: int) -> Iterator[Chunk]:
        packing = PACKINGS[self._format]
        samples, size = len(packing.ends), packing.ends[-1]
        for position in range(start, stop, step):
            group, skip = divmod(position * self.width, samples)
            count = min(step, stop - position) * self.width
            file.seek(self._offset + group * size)
            data = file.read(-(-(skip + count) // samples) * size)
            count = max(min(count, packing.count(len(data)) - skip), 0) // self.width * self.width
            whole_groups = np.frombuffer(bytearray(data) + bytes(-len(data) % size), np.uint8)
            yield packing.unpack(whole_groups)[skip : skip + count].reshape(-1, self.width)

    def _summed_blocks(self, file: IO[bytes], start: int, stop: int, step: int) -> Iterator[Chunk]:
        """Differences mean nothing without all those before them."""
        levels = np.array([signal.initial for signal in self._signals], np.int64)
        for block in self._packed_blocks(file, 0, start, step):
            levels += [block[:, place].sum(dtype=np.int64) for place in self.places.values()]
        for block in self._packed_blocks(file, start, stop, step):
            sums = np.empty(block.shape, np.int64)
            for n, place in enumerate(self.places.values()):
                running = levels[n] + block[:, place].cumsum(dtype=np.int64)
                sums[:, place] = running.reshape(sums[:, place].shape)
                levels[n] = running[-1] if len(running) else 0
            yield sums

    def _flac_blocks(self, file: IO[bytes], start: int, stop: int, step: int) -> Iterator[Chunk]:
        per_frame, signals = self._signals[0].per_frame, len(self._signals)
        with self._flac(file) as sound:
            shift = 32 - _FLAC_DEPTHS[sound.subtype]
            for position in range(start, stop, step):
                wanted = min(step, stop - position) * per_frame
                values = _decode(sound, self._offset + position * per_frame, wanted) >> shift
                frames = values[: len(values) // per_frame * per_frame]
                frames = frames.reshape(-1, per_frame, signals).swapaxes(1, 2)
                yield frames.reshape(-1, self.width)
                if len(values) < wanted:
                    return

    @contextmanager
    def _flac(self, file: IO[bytes]) -> Iterator[Any]:
        import soundfile

        file.seek(0)
        if file.read(4) != b"fLaC":
            raise ReadError(self.where, "not a FLAC file, which its header says it is")
        file.seek(0)
        try:
            sound = soundfile.SoundFile(file)
        except RuntimeError as error:
            raise ReadError(self.where, "its FLAC header is damaged") from error
        with sound:
            rates = {signal.per_frame for signal in self._signals}
            fits = _FLAC_DEPTHS.get(sound.subtype, 32) <= FLAC_BITS[self._format]
            if sound.channels != len(self._signals) or len(rates) > 1 or not fits:
                raise ReadError(self.where, "its FLAC channels are not those of the WFDB header")
            yield sound


def _decode(sound: Any, start: int, count: int) -> Chunk:
    """Up to `count` samples x signals, scaled to 32 bits, ending early at any damage."""
    parts = [np.empty((0, sound.channels), np.int32)]
    with suppress(RuntimeError):
        sound.seek(start)
        for done in range(0, count, _FLAC_STEP):
            parts.append(sound.read(min(_FLAC_STEP, count - done), "int32", always_2d=True))
    return np.concatenate(parts)
