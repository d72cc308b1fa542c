"""`NAME.edits.csv` in an output folder. It is the user's, so we only ever add to it."""

import copy
import csv
import io
import math
import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from .._data.edits import Edit
from .._io.supplied.cells import Cells
from .._io.supplied.edits import COLUMNS, UNDO, EditFile, Row, read_edits, standing
from .._io.table.text import encoding_of
from .atomic import digest, drafts_of, write_whole
from .cohort_table import as_text_cell

_ALL_COLUMNS = (*COLUMNS, "step", "time", "source", "recording")
_NO_FILE = EditFile([], Cells([], [], [], [], 1, ","), ".")


class EditLog:
    """A recording's edits: those of a file, if it has one, and the steps not yet saved to it."""

    def __init__(self, path: Path | None, recording: str) -> None:
        self.path, self._recording = path, recording
        self._read()

    def _read(self) -> None:
        # The digest comes first, so that a change while the file is read shows later.
        self.digest = digest(self.path) if self.path and self.path.exists() else None
        there = self.path and self.digest and self.path.stat().st_size
        self._file = read_edits(self.path, self._recording) if self.path and there else _NO_FILE
        self.rows = self._file.rows.copy()

    @property
    def edits(self) -> list[Edit]:
        """Those that have not been taken back."""
        return [row.edit for row in standing(self.rows)]

    def copy(self) -> "EditLog":
        """One that can be added to, and dropped if it cannot be saved."""
        other = copy.copy(self)
        other.rows = self.rows.copy()
        return other

    def add(self, edits: Sequence[Edit], source: str) -> None:
        """Add one step."""
        step = max((int(row.step) for row in self.rows if row.step.isdecimal()), default=0) + 1
        self.rows += [Row(edit, str(step), source) for edit in edits]

    def take_over(self, path: Path) -> None:
        """Add the edits of another file, in place of those that it held last time."""
        edits = [row.edit for row in standing(read_edits(path, self._recording).rows)]
        earlier = [row for row in standing(self.rows) if row.source == path.name and row.step]
        if list(map(self._cells, edits)) != [self._cells(row.edit) for row in earlier]:
            steps = dict.fromkeys(row.step for row in earlier)
            self.add([*(Edit(UNDO, math.nan, value=step) for step in steps), *edits], path.name)

    def save(self) -> None:
        """Write the new steps. They are on the disk when this returns."""
        if self.path is None or not (new := self.rows[len(self._file.rows) :]):
            return
        if self.digest != (digest(self.path) if self.path.exists() else None):
            raise OSError(f"{self.path}: it was changed meanwhile, so nothing was added; try again")
        own = {"time": datetime.now().astimezone().isoformat(timespec="seconds")}
        own["recording"] = self._recording
        rows = [
            self._cells(edit) | own | {"step": step, "source": as_text_cell(source)}
            for edit, step, source in new
        ]
        content = _extended(self.path, self._file.cells, rows)
        write_whole(self.path, lambda file: file.write(content), drafts_of(self.path.parent))
        self._read()

    def _cells(self, edit: Edit) -> dict[str, str]:
        mark = self._file.decimal_mark
        times = ("" if math.isnan(s) else f"{s:.6f}".replace(".", mark) for s in edit[1:3])
        return dict(zip(COLUMNS, (edit.action, *times, edit.value), strict=True))


def _extended(path: Path, cells: Cells, rows: list[dict[str, str]]) -> bytes:
    """The file with more rows, and the columns that they need, in its own dialect."""
    old = path.read_bytes() if path.exists() else b""
    encoding = encoding_of(old)
    text = old.decode(encoding, "surrogateescape")
    lines = re.split(r"(\r*\n|\r)", text)
    end = lines[1] if len(lines) > 1 else "\n"
    # A remark that was typed beyond the last column must not end up in one of ours.
    spare = [""] * (max(map(len, [cells.names, *cells.rows])) - len(cells.names))
    added = [name for name in _ALL_COLUMNS if name not in cells.names]
    names = [*cells.names, *spare * bool(added), *added]
    new = names[len(cells.names) :]
    lines[2 * (cells.header_line - 1)] += cells.separator.join([""] * bool(cells.names) + new)
    more = io.StringIO()
    writer = csv.writer(more, delimiter=cells.separator, lineterminator=end)
    writer.writerows([row.get(name, "") for name in names] for row in rows)
    text = "".join(lines) + end * bool(lines[-1])
    ending = (
        more.getvalue().encode(encoding, "replace").removeprefix("".encode(encoding))
    )  # its BOM
    return text.encode(encoding, "surrogateescape") + ending
