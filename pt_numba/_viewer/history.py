"""The steps of a file of edits, as undo and redo see them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .._io.supplied.edits import REDO, UNDO, Row

SOURCE = "viewer"


class Step(NamedTuple):
    """`at_s` is the time of its first edit."""

    number: str
    words: str
    at_s: float
    edits: int


class History(NamedTuple):
    """Both lists end with the step that is next to be undone or redone."""

    done: list[Step]
    undone: list[Step]
    typed: int  # rows that belong to no step, and so cannot be taken back


def history_of(rows: Sequence[Row]) -> History:
    """As in an editor, a new step ends what could be redone."""
    steps: dict[str, Step] = {}
    done: dict[str, None] = {}
    undone: dict[str, None] = {}
    typed = 0
    for edit, number, source in rows:
        if edit.action in (UNDO, REDO):
            old, new = (done, undone) if edit.action == UNDO else (undone, done)
            if edit.value in steps:
                old.pop(edit.value, None)
                new[edit.value] = None
        elif not number:
            typed += 1
        elif step := steps.get(number):
            steps[number] = step._replace(edits=step.edits + 1)
        else:
            words = source.removeprefix(f"{SOURCE}: ") if source else edit.action
            steps[number] = Step(
                number, words, edit.start_s if math.isfinite(edit.start_s) else 0, 1
            )
            done[number] = None
            undone.clear()
    return History([steps[n] for n in done], [steps[n] for n in undone], typed)
