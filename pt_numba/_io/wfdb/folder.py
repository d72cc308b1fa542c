"""Where the files of a WFDB record are."""

from pathlib import Path, PureWindowsPath
from typing import IO, Protocol

from ..recording import ReadError

REMOTE_PREFIX = "physionet:"


class Folder(Protocol):
    """The place of a record's files. Opening a missing one raises `FileNotFoundError`."""

    def where(self, name: str) -> Path | str: ...

    def open(self, name: str) -> IO[bytes]: ...


class LocalFolder:
    """A folder on this machine."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def where(self, name: str) -> Path:
        if "/" not in name and "\\" not in name:
            return self._path / name
        # A writer that is given a record's name with a folder repeats it in the header.
        written = PureWindowsPath(name)  # which knows both kinds of slash
        below = self._path.joinpath(*written.parts)
        return below if not written.anchor and below.exists() else self._path / written.name

    def open(self, name: str) -> IO[bytes]:
        path = self.where(name)
        if path.exists() and not path.is_file():  # opening a pipe would wait for ever
            raise ReadError(path, "not a regular file")
        return path.open("rb")
