"""Which name in the output folder belongs to which recording.

A name is claimed in a hidden file, for as long as it has results. So a later run on another
recording of the same name cannot overwrite them, and no run overwrites a file that it did not make.
"""

import hashlib
import itertools
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from pathlib import Path

from .._io import is_remote
from .._io.formats import identify
from .._io.memory import is_in_memory
from .atomic import STATE_FOLDER, locked, prepare, publish

ENDINGS = {
    "beats": ".beats.csv",
    "annotations": ".qrs",
    "summary": ".summary.json",
    "report": ".report.pdf",
    "epochs": ".epochs.csv",
}
EDITS_ENDING = ".edits.csv"
_RESULT = re.compile(
    rf"(.+?)(?:\.edited(?:-\d+)?)?(?:{'|'.join(map(re.escape, ENDINGS.values()))})"
)
_LONGEST_NAME = 50  # characters of up to four bytes each, in file names of at most 255
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


@dataclass(frozen=True)
class Slot:
    """A name in a folder, and the recording that it is meant for."""

    folder: Path
    name: str
    owner: str = ""

    def paths(self, pdf: bool = True, epochs: bool = True) -> dict[str, Path]:
        """The result files that there may be, by kind."""
        kinds = [kind for kind in ENDINGS if {"report": pdf, "epochs": epochs}.get(kind, True)]
        return {kind: self.folder / (self.name + ENDINGS[kind]) for kind in kinds}

    def written(self, pdf: bool) -> dict[str, Path]:
        """Those of a run that has just ended."""
        return self.paths(pdf, self.paths()["epochs"].exists())

    @property
    def edits(self) -> Path:
        """The user's file of edits. It may be there before any result is."""
        return self.folder / (self.name + EDITS_ENDING)

    def edited(self, kind: str, number: int = 1) -> Path:
        """Where a file that the user has edited is kept."""
        tag = "edited" if number == 1 else f"edited-{number}"
        return self.folder / f"{self.name}.{tag}{ENDINGS[kind]}"

    def state(self, ending: str) -> Path:
        """A hidden file of this name. Many file systems ignore case, so these always do."""
        return self.folder / STATE_FOLDER / (self.name.casefold() + ending)

    def turn(self) -> AbstractContextManager[None]:
        """For one process at a time to work on the recording's edits and results."""
        return locked(self.folder, f"{self.name.casefold()}.lock")

    def holder(self) -> str:
        """The recording that has claimed the name. An earlier release could leave a claim empty."""
        try:
            return self.state(".owner").read_text(errors="replace")
        except (FileNotFoundError, NotADirectoryError):
            return ""

    def has_files(self) -> bool:
        return any(map(os.path.lexists, self.paths().values()))


def identity(source: str) -> str:
    """The same text for every way to name one recording."""
    if is_remote(source) or is_in_memory(source):
        return source
    try:
        _, path = identify(Path(source))
    except (ValueError, OSError):  # opening it reports that
        path = Path(source)
    # The file itself may be a link: two links to one file are two recordings with two names.
    return str(Path(os.path.realpath(path.parent), path.name))


def slots_for(folder: Path, source: str) -> Iterator[Slot]:
    """The names that a recording may have, without end: its own, and then that with a tag."""
    known_as = identity(source)
    owner = hashlib.sha256(os.fsencode(known_as)).hexdigest()
    name = _safe_name(known_as)
    tagged = f"{name}-{owner[:6]}"
    names = itertools.chain([name, tagged], (f"{tagged}-{n}" for n in itertools.count(2)))
    return (Slot(folder, name, owner) for name in names)


def claimed(folder: Path, source: str) -> Slot | None:
    """The slot that the recording has already, though a better name may have come free since."""
    slots = slots_for(folder, source)
    tried = itertools.chain(
        itertools.islice(slots, 2), itertools.takewhile(lambda slot: not _is_free(slot), slots)
    )
    return next((slot for slot in tried if slot.holder() == slot.owner), None)


def claim(folder: Path, source: str) -> Slot:
    """The recording's slot: the one that it has, or else the first that is free."""
    prepare(folder)
    with locked(folder):
        slot = claimed(folder, source) or next(filter(_is_free, slots_for(folder, source)))
        hold(slot)
    return slot


def hold(slot: Slot) -> None:
    """Make or renew the claim, under the lock: another run may have failed and given it up."""
    if _is_free(slot):
        publish(slot.folder, slot.state(".owner"), slot.owner)
    elif slot.holder() != slot.owner:
        raise OSError(f"{slot.folder / slot.name}: the name was taken meanwhile; run again")


def release(slot: Slot) -> None:
    """Give up a name that has no results, so that it changes no other recording's."""
    if not (slot.has_files() or slot.edits.exists()):
        with suppress(OSError), locked(slot.folder):  # it may come after an error that matters more
            if slot.holder() == slot.owner and not slot.has_files():
                slot.state(".done").unlink(missing_ok=True)
                slot.state(".npz").unlink(missing_ok=True)
                slot.state(".owner").unlink()


def is_result(path: Path) -> bool:
    """Whether an earlier run wrote this file, or kept it as edited, or it holds edits."""
    named = _RESULT.fullmatch(path.name)
    if path.name.endswith(EDITS_ENDING):
        return True
    return bool(named and os.path.lexists(Slot(path.parent, named[1]).state(".owner")))


def name_for(source: str) -> str:
    """The name of a recording's results, without any tag."""
    return _safe_name(identity(source))


def _safe_name(known_as: str) -> str:
    """Letters, digits, `_` and `-`: no shell, spreadsheet or WFDB tool makes more of those."""
    stem = Path(re.sub(r"(?i)\.gz$", "", known_as)).stem
    name = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", stem)).strip("_-")
    name = name[:_LONGEST_NAME] or "recording"
    return f"{name}_" if _WINDOWS_DEVICE.fullmatch(name) else name


def _is_free(slot: Slot) -> bool:
    return not slot.holder() and not slot.has_files()
