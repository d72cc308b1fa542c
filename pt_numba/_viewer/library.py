"""The recordings of one server. Only a few are open at a time."""

import threading
from collections.abc import Callable, Sequence
from typing import Any

from .._wording import duration, figure, percent
from .catalogue import Entry
from .session import Session

_MOST_OPEN = 2


class Library:
    """A name that is not among its entries leads to no file."""

    def __init__(self, entries: Sequence[Entry], tell: Callable[[str], None]) -> None:
        self.entries, self._tell = {entry.name: entry for entry in entries}, tell
        self._open: dict[str, Session] = {}
        self._turns = {name: threading.Lock() for name in self.entries}
        self._listing = threading.Lock()

    def session(self, name: str, anew: bool = False) -> Session:
        """With `anew`, a recording that has changed is analysed again and not refused."""
        with self._turns[name]:
            session = self._open.get(name)
            if session is None or (anew and session.is_outdated()):
                session = Session(self.entries[name], self._tell)
            with self._listing:
                self._open.pop(name, None)
                self._open = dict([*self._open.items(), (name, session)][-_MOST_OPEN:])
        session.check_recording()
        return session

    def listing(self) -> dict[str, Any]:
        entries = self.entries.values()
        return {"folder": str(next(iter(entries)).folder), "rows": list(map(_row, entries))}


def _row(entry: Entry) -> dict[str, Any]:
    summary, state = entry.standing()
    row = {"name": entry.name, "source": entry.source, "state": state, "problem": entry.absence()}
    if summary is None:
        return row | {"cells": {}, "checked": None}
    cells = {
        "Length": duration(summary["duration_s"]),
        "Usable": percent(summary["usable_fraction"]),
        "Mean, bpm": figure(summary["mean_hr"]),
        "AF": percent(summary.get("af_fraction")),
        "V beats": figure(summary.get("v_beats")),
        "S beats": figure(summary.get("s_beats")),
        "Pauses": figure(summary["pause_count"]),
        "Edits": figure(summary.get("edits")),
    }
    return row | {"cells": cells, "checked": summary.get("findings_checked_fraction")}
