"""A file of edits. Its rows come in steps, which a later row may take back."""

import math
from pathlib import Path
from typing import NamedTuple

from ..._data.beats import RHYTHMS
from ..._data.classes import BEAT_SYMBOLS, class_of
from ..._data.edits import ACTIONS, FINDING_KINDS, Edit
from ..recording import ReadError
from ..table.limits import TableError
from .cells import Cells, blamed_on, name_of, read_cells

COLUMNS = ("action", "start_s", "stop_s", "value")
UNDO, REDO = "undo", "redo"
_VALUES = {"rhythm": RHYTHMS, "accept": FINDING_KINDS}
_LABELS = dict(zip(BEAT_SYMBOLS, class_of(BEAT_SYMBOLS).tolist(), strict=True))
# In small letters our four labels are a slip, although n is an MIT symbol too.
_LABELS |= {label.lower(): label for label in "NSVQ"} | {"F": "F"}


class Row(NamedTuple):
    """`step` is "" for a row that was typed, and `source` names what a step came from."""

    edit: Edit
    step: str
    source: str


class EditFile(NamedTuple):
    """All rows, with how the file is laid out."""

    rows: list[Row]
    cells: Cells
    decimal_mark: str


def standing(rows: list[Row]) -> list[Row]:
    """The edits that have not been taken back."""
    last = {row.edit.value: row.edit.action for row in rows if row.edit.action in (UNDO, REDO)}
    return [row for row in rows if row.edit.action in ACTIONS and last.get(row.step) != UNDO]


def read_edits(path: Path, recording: str) -> EditFile:
    """`recording` is the name that a column of that name must hold, where it holds any."""
    if not path.is_file():
        raise ReadError(path, "no such file of edits")
    with blamed_on(path):
        lacking = f"it is not a file of edits, which needs the columns {', '.join(COLUMNS)}"
        cells = read_cells(path, COLUMNS[:1], lacking, _refuse_damage)
        if absent := [name for name in COLUMNS if name not in cells.names]:
            raise TableError(f"{lacking}: {absent[0]} is missing")
        mark = cells.decimal_mark("start_s", "stop_s")
        columns = (
            map(name_of, cells.texts("action")),
            *(cells.seconds(name, mark).tolist() for name in ("start_s", "stop_s")),
            cells.texts("value"),
            (f"{path.name}, line {line}" for line in cells.lines),
            _own_rows(cells, recording),
        )
        edits = [
            _checked(Edit(*row), cells, at) for at, row in enumerate(zip(*columns, strict=True))
        ]
        steps = [
            step.removesuffix(f"{mark}0") for step in cells.texts("step")
        ]  # as pandas saves them
        return EditFile(list(map(Row, edits, steps, cells.texts("source"))), cells, mark)


def _refuse_damage(text: str) -> None:
    """A warning of a cut file would pass for a remark, while edits went missing."""
    if "cut short" in text:
        raise TableError(text)


def _own_rows(cells: Cells, recording: str) -> list[bool]:
    names = cells.texts("recording")
    for row, name in enumerate(names):
        # A spreadsheet drops the zeros in front of a number.
        if name and name.removesuffix(".0").casefold().lstrip("0") != recording.casefold().lstrip(
            "0"
        ):
            raise TableError(
                f"line {cells.lines[row]}: these are the edits of another recording, {name!r:.60}. "
                f"If that is now named {recording!r}, empty the column named recording"
            )
    return list(map(bool, names))


def _checked(edit: Edit, cells: Cells, row: int) -> Edit:
    """With its value in our own spelling."""
    if edit.action in (UNDO, REDO):
        if not edit.value:
            raise cells.refuse(row, "value", f"the step to {edit.action}")
        return edit
    if edit.action not in ACTIONS:
        raise cells.refuse(row, "action", f"one of {', '.join(ACTIONS)}")
    if not edit.start_s >= 0:
        raise cells.refuse(row, "start_s", "a number from 0 up")
    if edit.stop_s < edit.start_s or (edit.action == "rhythm" and not edit.stop_s > edit.start_s):
        raise cells.refuse(row, "stop_s", "a time after start_s")
    if edit.stop_s == edit.start_s:
        edit = edit._replace(stop_s=math.nan)
    if edit.action == "add" and not math.isnan(edit.stop_s):
        raise cells.refuse(row, "stop_s", "empty, since one row adds one beat")
    if allowed := _VALUES.get(edit.action):
        if name_of(edit.value) not in allowed:
            raise cells.refuse(row, "value", f"one of {', '.join(allowed)}")
        return edit._replace(value=name_of(edit.value))
    if edit.action == "delete" or (edit.action == "add" and not edit.value):
        return edit._replace(value="")
    if edit.value not in _LABELS:
        raise cells.refuse(row, "value", "N, S, V, Q or an MIT beat symbol")
    return edit._replace(value=_LABELS[edit.value])
