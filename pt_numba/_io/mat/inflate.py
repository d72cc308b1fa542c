"""A zlib stream inside a file, read forwards in constant memory."""

import io
import zlib
from pathlib import Path
from typing import IO, Any

from ..recording import ReadError

_STEP = 1 << 16


class _Inflater(io.RawIOBase):
    def __init__(self, path: Path, offset: int) -> None:
        self._path = path
        self._file = path.open("rb")
        self._file.seek(offset)
        self._stream = zlib.decompressobj()
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence != io.SEEK_SET or offset < self._position:
            raise io.UnsupportedOperation("a compressed stream is only read forwards")
        while self._position < offset and self._next(min(offset - self._position, _STEP)):
            pass
        return self._position

    def readinto(self, buffer: Any) -> int:
        data = self._next(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def close(self) -> None:
        self._file.close()
        super().close()

    def _next(self, most: int) -> bytes:
        while not self._stream.eof:
            packed = self._stream.unconsumed_tail or self._file.read(_STEP)
            try:
                data = self._stream.decompress(packed, most)
            except zlib.error as error:
                raise ReadError(self._path, "its compressed data are damaged") from error
            if data or not packed:
                self._position += len(data)
                return data
        return b""


def open_inflated(path: Path, offset: int) -> IO[bytes]:
    """The unpacked bytes of the stream that starts at `offset`."""
    return io.BufferedReader(_Inflater(path, offset))
