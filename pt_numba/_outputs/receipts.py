"""The hidden note that a recording is finished, which lets a rerun skip it."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .atomic import publish
from .slots import Slot
from .summary import FORMAT_VERSION, Summary

Fingerprint = dict[str, list[int]]


def fingerprint(files: Iterable[Path]) -> Fingerprint:
    """Size and time of change: a hash would take as long as the analysis."""
    return {str(file.absolute()): _stamp(file) for file in files}


def write_receipt(
    slot: Slot, recipe: dict[str, Any], inputs: Fingerprint, summary: Summary
) -> None:
    """Note what the slot's files were made from."""
    outputs = {kind: _stamp(path) for kind, path in slot.paths().items() if path.exists()}
    receipt = {
        "format_version": FORMAT_VERSION,
        "recipe": recipe,
        "inputs": inputs,
        "outputs": outputs,
        "summary": summary,
    }
    text = json.dumps(receipt).encode()
    publish(slot.folder, {slot.state(".done"): lambda file: file.write(text)})


def stored_summary(slot: Slot, recipe: dict[str, Any], pdf: bool) -> Summary | None:
    """The summary of an earlier run, if running again would give the files that are there."""
    try:
        receipt = json.loads(slot.state(".done").read_bytes())
        inputs, outputs = receipt["inputs"], receipt["outputs"]
        current = (
            receipt["format_version"] == FORMAT_VERSION
            and json.dumps(receipt["recipe"]) == json.dumps(recipe)
            and len(inputs) > 0  # nothing tells whether a remote record has changed
            and inputs == fingerprint(map(Path, inputs))
            and all(outputs[kind] == _stamp(path) for kind, path in slot.paths(pdf).items())
        )
        return dict(receipt["summary"]) if current else None
    except (OSError, ValueError, KeyError, TypeError):
        return None  # whatever is missing or damaged, doing the work again mends it


def _stamp(file: Path) -> list[int]:
    status = file.stat()
    return [status.st_size, status.st_mtime_ns]
