"""MATLAB files of version 7.3, which are HDF5, through h5py."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..matrix import Matrix
from ..recording import Chunk, blaming, chunk_rows, library

_NOT_NUMBERS = (b"char", b"logical")


@dataclass(frozen=True, kw_only=True)
class _Dataset(Matrix):
    path: Path
    name: str

    def blocks(self, indices: Sequence[int], start: int, stop: int) -> Iterator[list[Chunk]]:
        step = chunk_rows(self.channels)
        with _opened(self.path) as file:
            data = file[self.name]
            for at in range(start, min(stop, self.samples), step):
                part = slice(at, min(at + step, stop))
                rows = data[part] if self.interleaved else data[:, part].T
                yield [rows[:, index] for index in indices]


def find_datasets(path: Path) -> list[tuple[str, Matrix]]:
    """The real, numeric, two-dimensional arrays that lie in the file itself."""
    found: list[tuple[str, Matrix]] = []

    def visit(name: str, item: Any) -> None:
        if name.startswith("#") or getattr(item, "ndim", 0) != 2 or item.dtype.kind not in "fiu":
            return
        if item.attrs.get("MATLAB_class") in _NOT_NUMBERS or item.external or item.is_virtual:
            return
        (rows, columns), size = item.shape, item.size
        layout = (0, item.dtype, max(rows, columns), min(rows, columns), rows >= columns, size)
        dataset = _Dataset(lambda: path.open("rb"), *layout, path=path, name=name)
        found.append((name.replace("/", "."), dataset))

    with _opened(path) as file:
        file.visititems(visit)
    return found


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    h5py, cause = library("h5py", path), "a MATLAB 7.3 file that is damaged or cut short"
    with blaming(path, cause), h5py.File(path, "r", locking=False) as file:
        yield file
