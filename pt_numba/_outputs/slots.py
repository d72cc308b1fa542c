"""Which name in the output folder belongs to which recording.

A name is claimed once and for good, in a hidden file. So a later run on another recording of the
same name cannot overwrite these results, and no run overwrites a file that it did not make.
"""

import hashlib
import itertools
import os
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from .._io import is_remote
from .._io.formats import identify
from .atomic import STATE_FOLDER, prepare

ENDINGS = {
    "beats": ".beats.csv",
    "annotations": ".qrs",
    "summary": ".summary.json",
    "report": ".report.pdf",
}
_LONGEST_NAME = 50  # characters of up to four bytes each, in file names of at most 255
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


@dataclass(frozen=True)
class Slot:
    """A name in a folder."""

    folder: Path
    name: str

    def paths(self, pdf: bool = True) -> dict[str, Path]:
        """The result files, by kind."""
        kinds = [kind for kind in ENDINGS if pdf or kind != "report"]
        return {kind: self.folder / (self.name + ENDINGS[kind]) for kind in kinds}

    def state(self, ending: str) -> Path:
        """A hidden file of this name. Many file systems ignore case, so these always do."""
        return self.folder / STATE_FOLDER / (self.name.casefold() + ending)


def identity(source: str) -> str:
    """The same text for every way to name one recording."""
    if is_remote(source):
        return source
    try:
        _, path = identify(Path(source))
    except (ValueError, OSError):  # opening it reports that
        path = Path(source)
    # The file itself may be a link: two links to one file are two recordings with two names.
    return str(Path(os.path.realpath(path.parent), path.name))


def claim(folder: Path, source: str) -> Slot:
    """The recording's slot: its own name if that is free, and otherwise with a tag after it."""
    prepare(folder)
    known_as = identity(source)
    owner = hashlib.sha256(os.fsencode(known_as)).hexdigest()
    name = _safe_name(known_as)
    tagged = f"{name}-{owner[:6]}"
    names = itertools.chain([name, tagged], (f"{tagged}-{n}" for n in itertools.count(2)))
    return next(slot for slot in (Slot(folder, n) for n in names) if _take(slot, owner))


def is_result(path: Path) -> bool:
    """Whether an earlier run wrote this file."""
    return any(
        os.path.lexists(Slot(path.parent, path.name.removesuffix(ending)).state(".owner"))
        for ending in ENDINGS.values()
        if path.name.endswith(ending)
    )


def _safe_name(known_as: str) -> str:
    """Letters, digits, `_` and `-`: no shell, spreadsheet or WFDB tool makes more of those."""
    stem = Path(re.sub(r"(?i)\.gz$", "", known_as)).stem
    name = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", stem)).strip("_-")
    name = name[:_LONGEST_NAME] or "recording"
    return f"{name}_" if _WINDOWS_DEVICE.fullmatch(name) else name


def _take(slot: Slot, owner: str) -> bool:
    marker = slot.state(".owner")
    if not marker.exists() and any(os.path.lexists(path) for path in slot.paths().values()):
        return False
    try:
        with marker.open("xb") as file:
            file.write(owner.encode())
    except FileExistsError:
        return marker.read_bytes() == owner.encode()
    return True
