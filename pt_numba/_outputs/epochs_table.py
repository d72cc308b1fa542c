"""The epochs as CSV: one recording's, and all of a cohort's in one long table."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

from .._io.supplied.epochs import FIRST_FIGURE
from .atomic import locked
from .cohort_table import as_csv, as_text_cell, is_sealed, seal_of, with_seal, write_sealed
from .receipts import DAMAGE
from .results import Results
from .slots import Slot
from .summary import FORMAT_VERSION, Summary, as_rows

Row = dict[str, Any]

_FIRST = ("format_version", "source", "output_name")


def write_epochs(results: Results, file: BinaryIO) -> None:
    """One row for each epoch."""
    file.write(_text(*_own_rows(results)).encode())


def _own_rows(results: Results) -> tuple[list[str], list[Row]]:
    assert results.epochs is not None
    names = ["format_version", *map(as_text_cell, results.epochs.dtype.names or ())]
    rows = as_rows(results.epochs, results.recording.has_date)
    cells = ([FORMAT_VERSION, *map(_cell, row.values())] for row in rows)
    return names, [dict(zip(names, row, strict=True)) for row in cells]


def _cell(value: Any) -> Any:
    """A negative number in a column of the user's is no formula, and must stay a number."""
    text = value if isinstance(value, int | float | None) else str(value)
    return text if isinstance(text, str) and _is_number(text) else as_text_cell(text)


def _is_number(text: str) -> bool:
    return text.isascii() and text.removeprefix("-").replace(".", "", 1).isdigit()


def _text(names: Sequence[str], rows: Iterable[Row]) -> str:
    return as_csv(names, ([row.get(name) for name in names] for row in rows))


def _read(path: Path) -> list[Row]:
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8"))))


def _named(rows: Iterable[Row], source: str, name: str) -> Iterator[Row]:
    for row in rows:
        own = {f"{key}_given" if key in _FIRST[1:] else key: value for key, value in row.items()}
        yield own | {"source": source, "output_name": name}


def _long_table(rows: Sequence[Row]) -> str:
    """Recordings may bring different columns of their own. All stand before the figures."""
    layouts = [list(names) for names in dict.fromkeys(map(tuple, rows))]
    cuts = [(names, names.index(FIRST_FIGURE)) for names in layouts]
    before = (name for names, at in cuts for name in names[:at])
    after = (name for names, at in cuts for name in names[at:])
    return _text(list(dict.fromkeys([*_FIRST, *before, *after])), rows)


def write_cohort_epochs(folder: Path, recordings: Iterable[Summary]) -> Path | None:
    """From the files of those recordings that have epochs."""
    rows: list[Row] = []
    sources = {own["output_name"]: own["source"] for own in recordings if own.get("output_name")}
    for name, source in sources.items():
        with suppress(FileNotFoundError):
            own = _read(Slot(folder, name).paths()["epochs"])
            rows += _named(own, as_text_cell(source), name)
    if rows:
        return write_sealed(folder, "epochs", lambda: _long_table(rows))
    with locked(folder):  # that of an earlier run would contradict the recordings' files
        for path in filter(is_sealed, folder.glob("epochs*.csv")):
            if {row["output_name"] for row in _read(path)} <= sources.keys():
                path.unlink()
    return None


def long_tables_with(slot: Slot, results: Results) -> tuple[dict[Path, str], list[str]]:
    """As `tables_with_row`, for the long tables that hold the recording's epochs."""
    texts: dict[Path, str] = {}
    notes = []
    for path in sorted(slot.folder.glob("epochs*.csv")):
        with suppress(*DAMAGE, csv.Error):
            rows = _read(path) if seal_of(path).exists() else []
            if not (own := [at for at, row in enumerate(rows) if row["output_name"] == slot.name]):
                continue
            if not is_sealed(path):
                notes.append(f"{path.name} was edited, so its rows are not brought up to date")
                continue
            new = [] if results.epochs is None else _own_rows(results)[1]
            rows[own[0] : own[-1] + 1] = _named(new, rows[own[0]]["source"], slot.name)
            texts |= with_seal(path, _long_table(rows))
    return texts, notes
