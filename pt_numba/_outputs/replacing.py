"""Putting a recording's files in place and taking them away, without ever losing a user's edit."""

import itertools
import os
import shutil
import uuid
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

from .atomic import STATE_FOLDER, digest, drafts_of, move, move_all
from .receipts import is_as_written
from .slots import Slot


def replace_results(slot: Slot, drafts: Mapping[Path, Path], spared: Collection[str]) -> list[str]:
    """Move the drafts into place, and remove the slot's other files unless their kind is spared.

    All old files go before any new one comes, so that not even a killed run leaves some of each.
    Returns a note for each edited file, which is given a name of its own.
    """
    kinds = {path: kind for kind, path in slot.paths().items() if kind not in spared}
    gone, kept = {}, {}
    for path in filter(os.path.lexists, dict.fromkeys([*kinds, *drafts])):
        if path.is_dir():
            raise OSError(f"{path}: cannot be written: it is a folder")
        differs = path.is_file() and not (path in drafts and digest(drafts[path]) == digest(path))
        if differs and path in kinds and not is_as_written(slot, kinds[path]):
            kept[path] = _name_to_keep(slot, kinds[path])
        else:
            gone[path] = drafts_of(slot.folder) / f".{uuid.uuid4().hex}.old"
    move_all([*gone.items(), *kept.items(), *((draft, path) for path, draft in drafts.items())])
    for old in gone.values():
        with suppress(OSError):
            old.unlink()
    shutil.rmtree(_outdated(slot), ignore_errors=True)
    return [f"{path.name} may hold your edits, so it is kept as {to}" for path, to in kept.items()]


def set_aside(slot: Slot, inputs: Collection[Path]) -> Path | None:
    """Take the results of an earlier run out of sight, and return where to.

    They are not deleted, since their recording may be gone. Edited files and inputs stay.
    """
    stale = [
        path
        for kind, path in slot.paths().items()
        if is_as_written(slot, kind) and not is_among(path, inputs)
    ]
    for path in stale:
        _outdated(slot).mkdir(parents=True, exist_ok=True)
        move(path, _outdated(slot) / path.name)
    return _outdated(slot) if stale else None


def is_among(path: Path, files: Collection[Path]) -> bool:
    """Whether it is one of the files, under any name."""
    return path.exists() and any(file.exists() and path.samefile(file) for file in files)


def _outdated(slot: Slot) -> Path:
    return slot.folder / STATE_FOLDER / "outdated" / f"{slot.name}-{slot.owner[:6]}"


def _name_to_keep(slot: Slot, kind: str) -> Path:
    names = (slot.edited(kind, number) for number in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))
