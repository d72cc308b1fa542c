"""Which epochs a recording's results are to have, and their figures."""

import numbers
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .._io.supplied.epochs import from_annotations, read_epochs
from .._outputs.atomic import digest, digest_in_memory
from .._outputs.receipts import was_written
from .._outputs.results import MOST_LISTED, Results
from .._outputs.slots import Slot, identity, name_for
from .._rhythm.epoch_table import OUTSIDE, PARTLY_OUTSIDE
from .._rhythm.epochs import check_length

ANNOTATIONS = "annotations"
_TABLES = (".tsv", ".csv", ".txt", ".xlsx")

# Seconds, the word for the recording's own annotations, a file, or a table in memory. False is for
# none at all, whereas None keeps those of the last run.
Wanted = Any


def find_epochs(given: Any, source: str) -> Wanted | None:
    """From the argument `epochs`. None if it is a folder that has nothing for `source`."""
    if isinstance(given, numbers.Number):
        return check_length(given)
    if not isinstance(given, str | os.PathLike) or given == ANNOTATIONS:
        return given
    if given != "" and (path := Path(given)).exists():
        return _in_folder(path, source) if path.is_dir() else path
    if re.fullmatch(r"[-+]?[\d.]+", str(given)):
        return check_length(float(str(given)))
    raise ValueError(
        f"{given}: no such file or folder of epochs, which may also be seconds or {ANNOTATIONS!r}"
    )


def _in_folder(folder: Path, source: str) -> Path | None:
    """BIDS puts the events beside the recording, named as it is but for the last part."""
    recording = Path(identity(source))
    stem = recording.name.removesuffix(".gz").rpartition(".")[0] or recording.name
    stems = dict.fromkeys([stem, name_for(source)])
    names = [f"{own}{tag}" for own in stems for tag in ("_events", ".events", "_epochs", "")]
    names += [re.sub(r"(_recording-[^_]+)?_[^_]+$", "_events", stem), f"{stem}.epochs"]
    folders = [folder]
    if recording.resolve().is_relative_to(folder.resolve()):
        folders.insert(0, recording.parent)
    paths = (own / f"{name}{ending}" for own in folders for name in names for ending in _TABLES)
    return next((p for p in paths if p.is_file() and p.resolve() != recording.resolve()), None)


def essence_of(wanted: Wanted | None) -> Any:
    """What tells other epochs from these."""
    if isinstance(wanted, Path):
        return digest(wanted) if wanted.is_file() else None
    if isinstance(wanted, bool | float | str | None):
        return wanted
    return digest_in_memory(wanted)


def with_epochs(results: Results, wanted: Wanted | None, slot: Slot | None) -> Results:
    """Unless others are wanted, those of the last run are kept up to date."""
    if wanted is None and slot and was_written(slot, "epochs"):
        wanted = slot.paths()["epochs"]
    if wanted is None or wanted is False:
        return results
    warnings = results.warnings.copy()
    if isinstance(wanted, Path):
        wanted = read_epochs(wanted, results.clock, warnings.append)
    elif isinstance(wanted, str):
        wanted = from_annotations(results.recording.annotations(), results.clock, warnings.append)
    table = results.rhythm.epochs(wanted)
    for reason in (OUTSIDE, PARTLY_OUTSIDE):
        if rows := (np.flatnonzero(np.char.startswith(table["left_out"], reason)) + 1).tolist():
            named = ", ".join(map(str, rows[:MOST_LISTED]))
            if len(rows) > MOST_LISTED:
                named += f" and {len(rows) - MOST_LISTED:,} more"
            where = reason.removeprefix("it lies ")
            warnings.append(f"of the {len(table):,} epochs, these lie {where}: number {named}")
    return replace(results, epochs=table, warnings=warnings)
