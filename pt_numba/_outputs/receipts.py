"""The hidden note that a recording is finished, which lets a rerun skip it."""

import json
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from .atomic import digest, publish
from .slots import Slot
from .summary import FORMAT_VERSION, Summary

Fingerprint = dict[str, list[int]]
DAMAGE = (OSError, ValueError, KeyError, TypeError)  # what a missing or damaged receipt raises


def fingerprint(files: Iterable[Path]) -> Fingerprint:
    """Size and time of change: a hash would take as long as the analysis."""
    return {str(file.absolute()): _stamp(file) for file in files}


def write_receipt(
    slot: Slot,
    recipe: dict[str, Any],
    inputs: Fingerprint,
    summary: Summary,
    users: Collection[str] = (),
) -> None:
    """Note what the slot's files were made from. The kinds in `users` count as edited already."""
    paths = {kind: path for kind, path in slot.paths().items() if path.exists()}
    receipt = {
        "format_version": FORMAT_VERSION,
        "recipe": recipe,
        "inputs": inputs,
        "outputs": {kind: _stamp(path) for kind, path in paths.items()},
        "digests": {kind: digest(path) for kind, path in paths.items() if kind not in users},
        "summary": summary,
    }
    publish(slot.folder, slot.state(".done"), json.dumps(receipt))


def read_receipt(slot: Slot) -> Any:
    """Use it inside `suppress(*DAMAGE)`."""
    return json.loads(slot.state(".done").read_bytes())


def stored_summary(slot: Slot, recipe: dict[str, Any], pdf: bool) -> Summary | None:
    """The summary of an earlier run, if running again would give the files that are there."""
    with suppress(*DAMAGE):  # doing the work again mends it
        receipt = read_receipt(slot)
        paths = slot.paths(pdf, "epochs" in receipt["outputs"])
        if (
            receipt["format_version"] == FORMAT_VERSION
            and json.dumps(receipt["recipe"]) == json.dumps(recipe)
            and len(receipt["inputs"]) > 0  # nothing tells whether a remote record has changed
            and has_same_inputs(slot)
            and all(receipt["outputs"][kind] == _stamp(path) for kind, path in paths.items())
        ):
            return dict(receipt["summary"])
    return None


def has_same_inputs(slot: Slot) -> bool:
    """Whether the recording's files are those that the results were made from."""
    with suppress(*DAMAGE):
        inputs = read_receipt(slot)["inputs"]
        return bool(inputs == fingerprint(map(Path, inputs)))
    return False


def was_written(slot: Slot, kind: str) -> bool:
    """Whether the last run wrote a file that is still there, edited or not."""
    with suppress(*DAMAGE):
        return kind in read_receipt(slot)["outputs"] and slot.paths()[kind].exists()
    return False


def is_as_written(slot: Slot, kind: str) -> bool:
    """Whether a file is there and certainly unedited. Older receipts have only size and time."""
    with suppress(*DAMAGE):
        receipt, path = read_receipt(slot), slot.paths()[kind]
        if "digests" in receipt:
            return bool(receipt["digests"][kind] == digest(path))
        return bool(receipt["outputs"][kind] == _stamp(path))
    return False


def _stamp(file: Path) -> list[int]:
    status = file.stat()
    return [status.st_size, status.st_mtime_ns]
