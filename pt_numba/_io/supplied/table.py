"""Supplied beats in a table, as `analyze` wrote it and as an editor or a spreadsheet saved it."""

import re
from itertools import compress
from pathlib import Path

import numpy as np

from ..._data.classes import BEAT_SYMBOLS, LABELS, Labels
from ..._wording import counted
from ..table.limits import Floats, TableError
from ..table.numbers import decimal_mark, number
from .cells import Cells, blamed_on, read_cells
from .marks import Marks

_READ = ("sample", "time_s", "rr_s", "format_version", "label")
_PLACES = ("sample", "time_s")
_PROBED = 200
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")
_NEWEST_FORMAT = 1
_OTHER_RATE = 1e-3


def _numbers(table: Cells, name: str) -> Floats:
    """NaN for an empty cell, and for all if there is no such column."""
    cells = table.texts(name)
    if name == "sample" and _has_thousands(cells):
        cells = [re.sub("[.,]", "", cell) for cell in cells]
    mark = decimal_mark(cells[:: len(cells) // _PROBED + 1]) or "."
    values = np.array([number(cell, mark) if cell else np.nan for cell in cells])
    for row in np.flatnonzero(~(values >= 0) | np.isinf(values)):
        if cells[row] and name in _PLACES:
            raise table.refuse(int(row), name, "a number from 0 up")
    return values


def _has_thousands(cells: list[str]) -> bool:
    """Among whole numbers, the mark in 12,345 or 12.345 is no decimal mark, unless all end .000."""
    marked = [cell for cell in cells if "." in cell or "," in cell]
    return all(map(_GROUPED.fullmatch, marked)) and not all(c.endswith("000") for c in cells)


def read_table(path: Path, rate: float) -> Marks:
    """Each row is a beat, at its `sample` or else at its `time_s`."""
    notes: list[str] = []
    with blamed_on(path):
        lacking = "it is not a table of beats, which needs a column named sample or time_s"
        table = _with_beats(read_cells(path, _PLACES, lacking, notes.append))
        versions, intervals = _numbers(table, "format_version"), _numbers(table, "rr_s")
        if (versions > _NEWEST_FORMAT).any():
            raise TableError("a later release wrote it, in a format that this one does not know")
        samples, labels = _samples(table, rate, notes), _labels(table, notes)
    # A row that a user adds has no interval either, and a column that is all empty says nothing.
    holes = np.isnan(intervals) & ~np.isnan(versions) & (np.isfinite(intervals).any())
    origin = "our table" if "format_version" in table.names else "other table"
    return Marks(samples, labels, origin, after_holes=np.rint(samples[holes]), notes=notes)


def _with_beats(table: Cells) -> Cells:
    """Without the rows that hold only a remark or a sum."""
    filled = list(map(any, zip(*map(table.texts, _READ), strict=True)))
    rows, lines = list(compress(table.rows, filled)), list(compress(table.lines, filled))
    return table._replace(rows=rows, lines=lines)


def _samples(table: Cells, rate: float, notes: list[str]) -> Floats:
    samples, times = _numbers(table, "sample"), _numbers(table, "time_s")
    if (nowhere := np.flatnonzero(np.isnan(samples) & np.isnan(times))).size:
        raise TableError(
            f"line {table.lines[nowhere[0]]} has neither sample nor time_s; "
            "to remove a beat, delete its whole row"
        )
    both = ~np.isnan(samples + times)
    # A spreadsheet saves what it shows: few decimals, or six digits.
    shown = next((n for n in range(6) if np.allclose(times[both].round(n), times[both], 0)), 6)
    apart = np.abs(samples / rate - times) > 1 / rate + 0.5 * 10.0**-shown + 5e-6 * times
    if 2 * apart.sum() > both.sum():
        _check_rate(np.sort(samples[both]), np.sort(times[both]), rate)
    if apart.any():
        notes.append(
            f"time_s and sample disagree in {counted(apart.sum(), 'row')}, first on line "
            f"{table.lines[apart.argmax()]}; sample was used"
        )
    return np.where(np.isnan(samples), np.rint(times * rate), samples)


def _check_rate(samples: Floats, times: Floats, rate: float) -> None:
    """From the slope, since all the marks may have been shifted on purpose."""
    half = len(samples) // 2
    count, seconds = (np.median(x[half:]) - np.median(x[: half or 1]) for x in (samples, times))
    if seconds and abs(count / seconds / rate - 1) > _OTHER_RATE:
        raise TableError(
            f"its samples and times are those of a recording at {count / seconds:.5g} Hz, "
            f"and this one is at {rate:g} Hz"
        )


def _labels(table: Cells, notes: list[str]) -> Labels | None:
    if "label" not in table.names:
        if set(table.names) - {"", *_READ}:
            notes.append("it has no column named label, so all labels are automatic")
        return None
    cells = table.texts("label")
    # Among our four letters a small n is a slip. Among MIT symbols it is an escape beat.
    ours = {cell.upper() for cell in cells} <= {"", *LABELS}
    labels = np.array(
        [cell.upper() if ours or cell in ("s", "v", "q") else cell for cell in cells], str
    )
    if (wrong := np.flatnonzero(~np.isin(labels, ("", *BEAT_SYMBOLS)))).size:
        raise table.refuse(int(wrong[0]), "label", "N, S, V, Q, an MIT beat symbol or empty")
    return labels
