"""From the review's beats and the user's edits to the beats that all figures follow from."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from .._data.beats import BeatData, as_stretches
from .._data.edits import Edit
from .._wording import counted
from .added import Read, Reviewed, with_added_measured
from .marks import edit_marks
from .stretches import Complain, edit_stretches, samples_of

_MOST_NAMED = 5
_FEWEST_TO_TELL = 4


def apply_edits(
    beats: BeatData,
    edits: Sequence[Edit],
    pause_s: float,
    read: Read,
    warn: Callable[[str], None],
    reviewed: Reviewed | None = None,
) -> BeatData:
    """Later edits win. Only the signal round added beats is `read`.

    Raises:
        ValueError: If the edits are evidently another recording's.
    """
    if not edits:
        return beats
    complaints: list[tuple[Edit, str]] = []
    complain: Complain = lambda edit, text: complaints.append((edit, text))  # noqa: E731
    marks = edit_marks(beats, edits, complain)
    _check_recording(edits, marks.misfits)
    edited = edit_stretches(beats, marks, edits, pause_s, complain)
    accepted = [(*samples_of(e, beats), e.value, True) for e in edits if e.action == "accept"]
    edited = replace(edited, accepted=np.concatenate([beats.accepted, as_stretches(accepted)]))
    for edit, text in complaints[:_MOST_NAMED]:
        warn(f"{edit.where}: {text}")
    if more := complaints[_MOST_NAMED:]:
        lines = ", ".join(edit.where.rpartition(" ")[2] for edit, _ in more[: 10 * _MOST_NAMED])
        warn(f"{counted(len(more), 'more edit')} did not fit either, from line {lines} on")
    return with_added_measured(edited, beats, read, {} if reviewed is None else reviewed)


def _check_recording(edits: Sequence[Edit], misfits: Sequence[Edit]) -> None:
    """By chance about a quarter of all times lie on a beat of another recording."""
    tried = [edit for edit in edits if edit.action in ("label", "delete") and not edit.is_own]
    misfits = [edit for edit in misfits if not edit.is_own]
    if len(tried) >= _FEWEST_TO_TELL and 2 * len(misfits) > len(tried):
        raise ValueError(
            f"{misfits[0].where}: these seem to be the edits of another recording, since "
            f"{len(misfits):,} of the {len(tried):,} rows that name a beat match no beat, "
            "starting with this row"
        )
