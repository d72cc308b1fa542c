"""Files appear whole or not at all."""

import os
import time
import uuid
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

Writer = Callable[[BinaryIO], object]

# Inside the output folder, so that a rename from it never crosses file systems.
STATE_FOLDER = ".pt_numba"
_ABANDONED_AFTER_S = 3600


def prepare(folder: Path) -> None:
    """Make the output folder, and clear out the drafts that killed runs left in it."""
    drafts = folder / STATE_FOLDER / "drafts"
    try:
        drafts.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OSError(f"{folder}: cannot be the output folder: {error.strerror}") from error
    for draft in drafts.iterdir():
        with suppress(OSError):  # another run may be renaming or clearing it
            if draft.stat().st_mtime < time.time() - _ABANDONED_AFTER_S:
                draft.unlink()


def publish(folder: Path, writers: Mapping[Path, Writer]) -> None:
    """Write every file as a draft, and only then move them all into place."""
    drafts = {path: folder / STATE_FOLDER / "drafts" / uuid.uuid4().hex for path in writers}
    _write_by_way_of(drafts, writers)


def write_whole(path: Path, write: Writer) -> None:
    """Write a lone file. Its draft lies beside it, so that no folder is left behind."""
    _write_by_way_of({path: path.with_name(f".{uuid.uuid4().hex}.draft")}, {path: write})


def _write_by_way_of(drafts: Mapping[Path, Path], writers: Mapping[Path, Writer]) -> None:
    try:
        for path, write in writers.items():
            with drafts[path].open("xb") as file:
                write(file)
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise OSError(f"{path}: cannot be written: {error.strerror or error}") from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):  # the error above, if any, is the one to report
                draft.unlink()
