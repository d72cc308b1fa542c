"""Finding the numeric arrays in a MATLAB file of level 4 or 5, without loading them.

`scipy.io.loadmat` reads a variable whole and refuses a file that is cut short.
"""

import struct
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..matrix import Matrix
from ..recording import ReadError
from .hdf5 import find_datasets
from .inflate import open_inflated

MAGIC = b"MATLAB "

Variable = tuple[str, Matrix]

_MAX_VARIABLES = 10_000
_MAX_NAME_BYTES = 256
_LEVEL_4_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_LEVEL_5_TYPES = {
    **{1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4"},
    **{7: "f4", 9: "f8", 12: "i8", 13: "u8"},
}
_LEVEL_5_HEADER_BYTES = 128
_ARRAY, _COMPRESSED = 14, 15
_STRUCT, _NUMERIC_CLASSES, _DEEPEST = 2, range(6, 16), 8
_COMPLEX_OR_LOGICAL = 0x0A00


def find_variables(path: Path) -> list[Variable]:
    """The real, numeric, two-dimensional arrays, with time along the longer axis."""
    with path.open("rb") as file:
        head = file.read(_LEVEL_5_HEADER_BYTES)
        if head.startswith(b"MATLAB 7.3"):
            return find_datasets(path)
        # The format tells its levels apart by a zero among the first four bytes.
        found = _level_4(path, file) if 0 in head[:4] else _level_5(path, file, head)
        try:
            return list(found)
        except (struct.error, LookupError) as error:
            raise ReadError(path, "not a MATLAB file, or its header is damaged") from error


def _level_4(path: Path, file: IO[bytes]) -> Iterator[Variable]:
    position, size = 0, path.stat().st_size
    for _ in _variable_counter(path):
        file.seek(position)
        head = file.read(20)
        order = "<" if head[2:4] == b"\0\0" and head[:2] < b"\x40" else ">"
        code, rows, columns, imaginary, name_bytes = struct.unpack(f"{order}5I", head)
        if code // 100 != {"<": 0, ">": 10}[order] or name_bytes > _MAX_NAME_BYTES or imaginary > 1:
            raise LookupError(code)
        dtype = np.dtype(order + _LEVEL_4_TYPES[code // 10 % 10])
        name, offset = _text(file.read(name_bytes)), position + 20 + name_bytes
        if code % 10 == 0 and not imaginary:
            room = max(size - offset, 0) // dtype.itemsize
            yield name, _matrix(lambda: path.open("rb"), offset, dtype, (rows, columns), room)
        position = offset + rows * columns * dtype.itemsize * (1 + imaginary)
        if position >= size:
            return


def _level_5(path: Path, file: IO[bytes], head: bytes) -> Iterator[Variable]:
    order = {b"IM": "<", b"MI": ">"}[head[126:]]
    position, size = _LEVEL_5_HEADER_BYTES, path.stat().st_size
    for _ in (counter := _variable_counter(path)):
        if position + 8 > size:
            return
        file.seek(position)
        kind, length = struct.unpack(f"{order}2I", file.read(8))
        if kind not in (_ARRAY, _COMPRESSED):
            raise LookupError(kind)
        packed = kind == _COMPRESSED
        opener = partial(open_inflated, path, position + 8) if packed else lambda: path.open("rb")
        with opener() as element:
            element.seek(8 if packed else position + 8)
            yield from _arrays(element, opener, order, None if packed else size, "", counter)
        position += 8 + length


def _arrays(
    file: IO[bytes],
    opener: Callable[[], IO[bytes]],
    order: str,
    size: int | None,
    field: str,
    counter: Iterator[int],
) -> Iterator[Variable]:
    """The array whose parts come next if it is one of ours, or those in it if it is a struct."""
    (flags,) = struct.unpack_from(f"{order}I", _part(file, order))
    if flags & 0xFF not in (_STRUCT, *_NUMERIC_CLASSES) or flags & _COMPLEX_OR_LOGICAL:
        return
    dimensions, name = _part(file, order), _text(_part(file, order)) or field
    # Only the block in which MATLAB keeps its objects' insides has no name.
    if len(dimensions) != 8 or not name or name.count(".") > _DEEPEST:
        return
    rows, columns = struct.unpack(f"{order}2I", dimensions)
    if flags & 0xFF == _STRUCT:
        (width,) = struct.unpack(f"{order}I", _part(file, order))
        names = _part(file, order, _MAX_VARIABLES * 64)
        for at in range(0, len(names) * rows * columns, max(width, 1)):
            next(counter)
            _, length, padded = _tag(file, order)
            end, inner = file.tell() + padded, _text(names[at % len(names) :][:width])
            yield from (
                _arrays(file, opener, order, size, f"{name}.{inner}", counter) if length else ()
            )
            if size is not None and end >= size:
                return
            file.seek(end)
        return
    (kind, length, _), offset = _tag(file, order), file.tell()
    dtype = np.dtype(order + _LEVEL_5_TYPES[kind])
    if length != rows * columns * dtype.itemsize:
        raise LookupError(length)
    room = (length if size is None else size - offset) // dtype.itemsize
    yield name, _matrix(opener, offset, dtype, (rows, columns), room)


def _tag(file: IO[bytes], order: str) -> tuple[int, int, int]:
    """The type and length of the next part, and its length with padding."""
    (word,) = struct.unpack(f"{order}I", file.read(4))
    if word >> 16:  # up to four bytes share a word with their tag
        return word & 0xFFFF, word >> 16, 4
    (length,) = struct.unpack(f"{order}I", file.read(4))
    return word, length, length + -length % 8


def _part(file: IO[bytes], order: str, most: int = _MAX_NAME_BYTES) -> bytes:
    _, length, padded = _tag(file, order)
    if padded > most:
        raise LookupError(length)
    return file.read(padded)[:length]


def _matrix(
    opener: Callable[[], IO[bytes]],
    offset: int,
    dtype: np.dtype[Any],
    shape: tuple[int, int],
    room: int,
) -> Matrix:
    """MATLAB stores one column after another."""
    rows, columns = shape
    room = min(room, rows * columns)
    return Matrix(opener, offset, dtype, max(shape), min(shape), rows < columns, room)


def _text(name: bytes) -> str:
    return name.rstrip(b"\0").decode("latin-1")


def _variable_counter(path: Path) -> Iterator[int]:
    yield from range(_MAX_VARIABLES)
    raise ReadError(path, f"it holds more than {_MAX_VARIABLES} variables")
