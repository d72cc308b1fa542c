"""Store one recording's results."""

import json
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from .._outputs.annotations import write_annotations
from .._outputs.atomic import Writer, drafted, drafts_of, locked
from .._outputs.beats_table import write_beats
from .._outputs.cohort_table import tables_with_row
from .._outputs.epochs_table import long_tables_with, write_epochs
from .._outputs.receipts import Fingerprint, is_as_written, stored_summary, write_receipt
from .._outputs.replacing import is_among, replace_results
from .._outputs.results import Results
from .._outputs.slots import Slot, hold
from .._outputs.summary import summarize, tables


def store(
    results: Results,
    slot: Slot,
    pdf: bool,
    recipe: dict[str, Any],
    inputs: Fingerprint,
    supplied: Collection[Path] = (),
    alone: bool = True,
) -> list[str]:
    """Write the files, and last of all the receipt. Returns notes on the edited ones kept.

    A recording that is analysed `alone` also gets its rows in the cohort's tables again.
    """
    for output in slot.paths().values():
        # The slot's files are ours, but a link or a header can still make an input of one.
        if is_among(output, results.recording.files):
            raise ValueError(f"{output}: is an input, so it is kept; choose another output folder")
    writers: dict[str, Writer] = {
        "beats": partial(write_beats, results),
        "annotations": partial(
            write_annotations,
            results.beats,
            results.rhythm.findings,
            supplied=results.provenance.beats_source == "supplied",
        ),
        "summary": partial(_write_summary, results),
        "report": partial(_write_report, results),
        "epochs": partial(write_epochs, results),
    }
    wanted = {
        path: writers[kind] for kind, path in slot.paths(pdf, results.epochs is not None).items()
    }
    with drafted(drafts_of(slot.folder), wanted) as drafts, locked(slot.folder):
        hold(slot)
        # An earlier report stays only if it does not contradict the files beside it.
        spared = ["report"] if not pdf and stored_summary(slot, recipe, pdf=True) else []
        # An edited file that is handed back and written anew still holds the corrections.
        handed_back = (kind for kind, path in slot.paths().items() if is_among(path, supplied))
        users = [kind for kind in handed_back if not is_as_written(slot, kind)]
        summary = summarize(results)
        texts: dict[Path, str] = {}
        notes: list[str] = []
        for own_texts, own_notes in (
            (tables_with_row(slot, summary), long_tables_with(slot, results)) if alone else ()
        ):
            texts, notes = texts | own_texts, notes + own_notes
        rewritten = {path: partial(_write_text, text) for path, text in texts.items()}
        with drafted(drafts_of(slot.folder), rewritten) as more:
            notes += replace_results(slot, drafts | more, spared)
        write_receipt(slot, recipe, inputs, summary, users)
    return notes


def _write_text(text: str, file: BinaryIO) -> None:
    file.write(text.encode())


def _write_summary(results: Results, file: BinaryIO) -> None:
    """One key, or one row of a table, to a line."""
    dump = partial(json.dumps, allow_nan=False)
    entries = [f"  {dump(key)}: {dump(value)}" for key, value in summarize(results).items()]
    for name, rows in tables(results).items():
        lines = ",".join(f"\n    {dump(row)}" for row in rows)
        entries.append(f"  {dump(name)}: [{lines}\n  ]" if rows else f"  {dump(name)}: []")
    file.write(("{\n" + ",\n".join(entries) + "\n}\n").encode())


def _write_report(results: Results, file: BinaryIO) -> None:
    from .._report import write_report  # loading its fonts is wasted on --no-pdf

    write_report(results, file)
