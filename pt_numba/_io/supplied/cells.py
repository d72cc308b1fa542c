"""A small table with named columns, as a person typed it or a spreadsheet saved it."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..recording import ReadError, reading
from ..table.limits import Floats, TableError, Warn
from ..table.numbers import is_missing, number
from ..table.text import text_blocks
from ..table.workbook import is_workbook, workbook_blocks

_MOST_TITLE_LINES = 50
_MAY_BE_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class Cells(NamedTuple):
    """`names` are the `headings` in small letters, with `_` between words."""

    headings: list[str]
    names: list[str]
    rows: list[list[str]]
    lines: list[int]  # of each row in the file, from 1
    header_line: int
    separator: str
    units: Sequence[str] = ()  # from a row of their own, under the headings

    def texts(self, name: str) -> list[str]:
        """A column's cells; empty ones if there is no such column."""
        if self.names.count(name) > 1:
            raise TableError(f"it has two columns named {name}")
        place = self.names.index(name) if name in self.names else None
        return [
            _cell(row[place]) if place is not None and place < len(row) else "" for row in self.rows
        ]

    def unit_of(self, name: str) -> str:
        return name_of(dict(zip(self.names, self.units, strict=False)).get(name, ""))

    def refuse(self, row: int, name: str, wanted: str) -> TableError:
        cell = self.texts(name)[row]
        return TableError(f"line {self.lines[row]}: {name} must be {wanted}, got {cell!r:.40}")

    def decimal_mark(self, *names: str) -> str:
        """That of some columns of seconds, where 1.500 must never be taken for 1,500 unasked."""
        cells = [(row, name, cell) for name in names for row, cell in enumerate(self.texts(name))]
        marked = [entry for entry in cells if re.fullmatch(r"[-+\d., ]*[.,]\d*( ?m?s)?", entry[2])]
        for _, _, cell in marked:
            last = max(".,", key=cell.rfind)
            if cell.count(last) > 1:
                return ".,".replace(last, "")
            if not _MAY_BE_GROUPED.fullmatch(cell):
                return last
        usual = "," if self.separator == ";" else "."
        for row, name, cell in marked:
            if usual not in cell:
                wanted = "unambiguous (its mark could be a decimal or a thousands separator)"
                raise self.refuse(row, name, f"{wanted}: add a decimal place, or remove the mark")
        return usual

    def seconds(self, name: str, mark: str) -> Floats:
        """NaN for an empty cell."""
        cells = self.texts(name)
        values = np.array([number(cell, mark) if cell else np.nan for cell in cells])
        for row in np.flatnonzero(~np.isfinite(values)):
            if cells[row]:
                raise self.refuse(int(row), name, "a number of seconds")
        return values


@contextmanager
def blamed_on(path: Path) -> Iterator[None]:
    """What is wrong with a table is told with the file's name."""
    try:
        with reading(path):
            yield
    except (TableError, csv.Error) as error:
        raise ReadError(path, str(error)) from error


def read_cells(path: Path, keys: Collection[str], lacking: str, warn: Warn) -> Cells:
    """The table below the first line that names one of the `keys`. `lacking` says none does."""
    blocks = workbook_blocks(path, warn)() if is_workbook(path) else text_blocks(path, warn)
    lines = "".join(blocks).split("\n", _MOST_TITLE_LINES)
    start, separator, headings = _header(lines[:_MOST_TITLE_LINES], keys, lacking)
    cells = Cells(headings, list(map(name_of, headings)), [], [], start + 1, separator)
    body = io.StringIO("\n".join(lines[start + 1 :]))
    reader = csv.reader(body, delimiter=separator, skipinitialspace=True, strict=True)
    for row in reader:
        if reader.line_num == 1 and _is_units(row, cells.names, keys):
            cells = cells._replace(units=row)
        elif any(map(_cell, row)):
            cells.rows.append(row)
            cells.lines.append(start + 1 + reader.line_num)
    return cells


def _is_units(row: Sequence[str], names: Sequence[str], keys: Collection[str]) -> bool:
    """A row that only lacks its numbers must be refused, and not pass for a row of units."""
    times = (
        cell
        for cell, name in zip(row, names, strict=False)
        if name.endswith("_s") or (name in keys and name != "action")
    )
    units = (
        _cell(cell) and not re.fullmatch(r"(?i)[-+]?inf(inity)?", cell.strip()) for cell in times
    )
    return any(units) and not re.search(r"\d", "".join(row))


def name_of(heading: str) -> str:
    return re.sub(r"[\W_]+", "_", heading.casefold()).strip("_")


def _header(
    lines: Sequence[str], keys: Collection[str], lacking: str
) -> tuple[int, str, list[str]]:
    """The line of names, below any title, with its separator."""
    for start, line in enumerate(lines):
        for separator in sorted(",;\t|", key=line.count, reverse=True):
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            if any(name_of(cell) in keys for cell in cells):
                return start, separator, [cell.strip() for cell in cells]
    raise TableError(lacking)


def _cell(text: str) -> str:
    """Without padding, or the apostrophe with which a spreadsheet marks text."""
    text = text.strip().removeprefix("'")
    return "" if is_missing(text) else text
