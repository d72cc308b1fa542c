"""Files appear whole or not at all."""

import hashlib
import os
import pickle
import time
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

Writer = Callable[[BinaryIO], object]

# Inside the output folder, so that a rename from it never crosses file systems.
STATE_FOLDER = ".pt_numba"
_DRAFTS = "drafts"
_ABANDONED_AFTER_S = 3600


def drafts_of(folder: Path) -> Path:
    return folder / STATE_FOLDER / _DRAFTS


def prepare(folder: Path) -> None:
    """Make the output folder, and clear out the drafts that killed runs left in it."""
    drafts = drafts_of(folder)
    try:
        drafts.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OSError(f"{folder}: cannot be the output folder: {error.strerror}") from error
    for draft in drafts.iterdir():
        with suppress(OSError):  # another run may be renaming or clearing it
            if draft.stat().st_mtime < time.time() - _ABANDONED_AFTER_S:
                draft.unlink()


@contextmanager
def locked(folder: Path, name: str = "lock") -> Iterator[None]:
    """Runs into one folder take turns at claiming names and at moving files into place.

    Under another `name` they take turns at something else.
    """
    from filelock import FileLock  # slow to import

    with ExitStack() as stack:
        with suppress(OSError, NotImplementedError):  # a file system without locks
            stack.enter_context(FileLock(folder / STATE_FOLDER / name))
        yield


@contextmanager
def drafted(folder: Path, writers: Mapping[Path, Writer]) -> Iterator[dict[Path, Path]]:
    """Write a draft of each file in `folder`. Those that are not moved into place are removed."""
    drafts = {path: folder / f".{uuid.uuid4().hex}.draft" for path in writers}
    try:
        for path, write in writers.items():
            with _writing(path), drafts[path].open("xb") as file:
                write(file)
                file.flush()
                os.fsync(file.fileno())
        yield drafts
    finally:
        for draft in drafts.values():
            with suppress(OSError):  # the error above, if any, is the one to report
                draft.unlink()


def move(draft: Path, path: Path) -> None:
    with _writing(path):
        draft.replace(path)


def move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """Rename each file, or else none: another program may hold one of them open."""
    with ExitStack() as undoing:
        for old, new in moves:
            with _writing(old if new.parent.name == _DRAFTS else new):
                old.replace(new)
            undoing.callback(new.replace, old)
        undoing.pop_all()


def write_whole(path: Path, write: Writer, by_way_of: Path | None = None) -> None:
    """Write a lone file. Its draft lies beside it by default, so that no folder is left behind."""
    with drafted(by_way_of or path.parent, {path: write}) as drafts:
        move(drafts[path], path)


def publish(folder: Path, path: Path, text: str) -> None:
    """Write a text file somewhere in an output folder."""
    write_whole(path, lambda file: file.write(text.encode()), drafts_of(folder))


def digest(path: Path) -> str:
    """What tells one content of a file from another."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest_in_memory(value: object) -> str:
    """As `digest`, for beats or epochs that were passed from Python and have no file."""
    return hashlib.sha256(pickle.dumps(value)).hexdigest()


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(f"{path}: cannot be written: {error.strerror or error}") from error
