"""Supplied beats in a table, as `analyze` wrote it and as an editor or a spreadsheet saved it."""

import csv
import io
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._data.classes import BEAT_SYMBOLS, LABELS, Labels
from ..._wording import counted
from ..recording import ReadError
from ..table.limits import Floats, TableError
from ..table.numbers import decimal_mark, is_missing, number
from ..table.text import text_blocks
from ..table.workbook import is_workbook, workbook_blocks
from .marks import Marks

_READ = ("sample", "time_s", "rr_s", "format_version", "label")
_PLACES = {"sample", "time_s"}
_MOST_TITLE_LINES, _PROBED = 50, 200
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")
_NEWEST_FORMAT = 1
_OTHER_RATE = 1e-3


class _Table(NamedTuple):
    """The cells of the columns that are read, and each row's line in the file."""

    columns: dict[str, list[str]]
    lines: list[int]
    others: list[str]

    def refuse(self, row: int, name: str, wanted: str) -> TableError:
        cell = self.columns[name][row]
        return TableError(f"line {self.lines[row]}: {name} must be {wanted}, got {cell!r:.40}")

    def numbers(self, name: str) -> Floats:
        """NaN for an empty cell, and for all if there is no such column."""
        cells = self.columns.get(name, [""] * len(self.lines))
        if name == "sample" and _has_thousands(cells):
            cells = [re.sub("[.,]", "", cell) for cell in cells]
        mark = decimal_mark(cells[:: len(cells) // _PROBED + 1]) or "."
        values = np.array([number(cell, mark) if cell else np.nan for cell in cells])
        for row in np.flatnonzero(~(values >= 0) | np.isinf(values)):
            if cells[row] and name in _PLACES:
                raise self.refuse(int(row), name, "a number from 0 up")
        return values


def _has_thousands(cells: list[str]) -> bool:
    """Among whole numbers, the mark in 12,345 or 12.345 is no decimal mark, unless all end .000."""
    marked = [cell for cell in cells if "." in cell or "," in cell]
    return all(map(_GROUPED.fullmatch, marked)) and not all(c.endswith("000") for c in cells)


def read_table(path: Path, rate: float) -> Marks:
    """Each row is a beat, at its `sample` or else at its `time_s`."""
    notes: list[str] = []
    try:
        table = _split(_text(path, notes))
        versions, intervals = table.numbers("format_version"), table.numbers("rr_s")
        if (versions > _NEWEST_FORMAT).any():
            raise TableError("a later release wrote it, in a format that this one does not know")
        samples, labels = _samples(table, rate, notes), _labels(table, notes)
    except (TableError, csv.Error) as error:
        raise ReadError(path, str(error)) from error
    # A row that a user adds has no interval either, and a column that is all empty says nothing.
    holes = np.isnan(intervals) & ~np.isnan(versions) & (np.isfinite(intervals).any())
    home_made = "format_version" not in table.columns
    return Marks(samples, labels, (), np.rint(samples[holes]), home_made, notes)


def _text(path: Path, notes: list[str]) -> str:
    if is_workbook(path):
        return "".join(workbook_blocks(path, notes.append)())
    return "".join(text_blocks(path, notes.append))


def _split(text: str) -> _Table:
    lines = text.split("\n", _MOST_TITLE_LINES)
    start, separator, names = _header(lines[:_MOST_TITLE_LINES])
    if twice := [name for name in _READ if names.count(name) > 1]:
        raise TableError(f"it has two columns named {twice[0]}")
    places = {name: names.index(name) for name in _READ if name in names}
    table = _Table({name: [] for name in places}, [], [n for n in names if n and n not in _READ])
    body = io.StringIO("\n".join(lines[start + 1 :]))
    reader = csv.reader(body, delimiter=separator, skipinitialspace=True, strict=True)
    for row in reader:
        cells = [_cell(row[place]) if place < len(row) else "" for place in places.values()]
        is_units = reader.line_num == 1 and not re.search(r"\d", "".join(cells))
        if any(cells) and not is_units:
            table.lines.append(start + 1 + reader.line_num)
            for column, cell in zip(table.columns.values(), cells, strict=True):
                column.append(cell)
    return table


def _header(lines: list[str]) -> tuple[int, str, list[str]]:
    """The line of names, below any title, with its separator."""
    for start, line in enumerate(lines):
        for separator in sorted(",;\t|", key=line.count, reverse=True):
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            names = [re.sub(r"[\W_]+", "_", cell.casefold()).strip("_") for cell in cells]
            if _PLACES.intersection(names):
                return start, separator, names
    raise TableError("it is no table of beats, which needs a column named sample or time_s")


def _cell(text: str) -> str:
    """Without padding, or the apostrophe with which a spreadsheet marks text."""
    text = text.strip().removeprefix("'")
    return "" if is_missing(text) else text


def _samples(table: _Table, rate: float, notes: list[str]) -> Floats:
    samples, times = table.numbers("sample"), table.numbers("time_s")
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


def _labels(table: _Table, notes: list[str]) -> Labels | None:
    if "label" not in table.columns:
        if table.others:
            notes.append("it has no column named label, so all labels are automatic")
        return None
    cells = table.columns["label"]
    # Among our four letters a small n is a slip. Among MIT symbols it is an escape beat.
    ours = {cell.upper() for cell in cells} <= {"", *LABELS}
    labels = np.array(
        [cell.upper() if ours or cell in ("s", "v", "q") else cell for cell in cells], str
    )
    if (wrong := np.flatnonzero(~np.isin(labels, ("", *BEAT_SYMBOLS)))).size:
        raise table.refuse(int(wrong[0]), "label", "N, S, V, Q, an MIT beat symbol or empty")
    return labels
