"""Putting a recording's files in place and taking them away, without ever losing a user's edit."""

import itertools
import os
import shutil
from collections.abc import Collection, Mapping
from pathlib import Path

from .atomic import STATE_FOLDER, digest, move
from .receipts import is_as_written
from .slots import Slot


def replace_results(slot: Slot, drafts: Mapping[Path, Path], spared: Collection[str]) -> list[str]:
    """Move the drafts into place, and remove the other files unless their kind is spared.

    Returns a note for each edited file, which is first given a name of its own.
    """
    notes = []
    for kind, path in slot.paths().items():
        if kind in spared:
            continue
        draft = drafts.get(path)
        differs = path.is_file() and not (draft and digest(draft) == digest(path))
        if differs and not is_as_written(slot, kind):
            notes.append(_keep(slot, kind))
        if draft:
            move(draft, path)
        else:
            path.unlink(missing_ok=True)
    shutil.rmtree(_outdated(slot), ignore_errors=True)
    return notes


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


def _keep(slot: Slot, kind: str) -> str:
    names = (slot.edited(kind, number) for number in itertools.count(1))
    path, kept = slot.paths()[kind], next(name for name in names if not os.path.lexists(name))
    move(path, kept)
    return f"{path.name} may hold your edits, so it is kept as {kept}"
