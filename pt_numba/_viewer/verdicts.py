"""What it means to accept, reject, rename or resize a finding of each kind.

A finding follows from the beats, so it is changed by changing what it follows from.
"""

import numpy as np

from .._data.edits import FINDING_KINDS, Edit
from .._rhythm import Concluded
from .._wording import FINDING_NAMES, counted
from .errors import RefusedError
from .fields import Fields
from .plans import RHYTHM_NAMES, Planned, of_rows, rows_between, stretch
from .snapshot import Snapshot

# The findings that are runs of beats with one label, and those that are a rhythm.
_RUNS = {"vt": "V", "nsvt": "V", "idioventricular": "V", "svt": "S"}
_RHYTHMS = ("af", "atrial_flutter", "av_block", "ventricular_flutter")
RESIZABLE = (*_RUNS, *_RHYTHMS, "noise")
_NAMES = {"V": "a ventricular run", "S": "a supraventricular run", **RHYTHM_NAMES}
_REJECTIONS = {
    "N": "label its beats N",
    "sinus": "call it sinus rhythm",
    "noise": "mark it as noise",
}
_SAME_S = 1e-3


def _rejection(kind: str) -> str:
    """A rate, a pause or flutter can be false only where the signal misleads the detector."""
    if kind in _RUNS:
        return "N"
    return "sinus" if kind in _RHYTHMS and kind != "ventricular_flutter" else "noise"


def _other_names(kind: str) -> list[str]:
    if kind in ("pause", "discarded_pause"):
        return [
            name for name in ("pause", "av_block", "ventricular_flutter", "noise") if name != kind
        ]
    return [name for name in ("V", "S", *_RHYTHMS, "noise") if name not in (kind, _RUNS.get(kind))]


def describe_kinds() -> list[dict[str, object]]:
    """For the page, the gravest first."""
    return [
        {
            "kind": kind,
            "name": FINDING_NAMES[kind],
            "rejection": _REJECTIONS[_rejection(kind)],
            "renames": [{"value": name, "name": _NAMES[name]} for name in _other_names(kind)],
            "resizable": kind in RESIZABLE,
        }
        for kind in FINDING_KINDS
    ]


def accept(snapshot: Snapshot, asked: Fields) -> Planned:
    kind, start_s, stop_s = _finding(snapshot, asked)
    return [Edit("accept", start_s, stop_s, kind)], f"accept {FINDING_NAMES[kind]}"


def accept_rest(snapshot: Snapshot, asked: Fields) -> Planned:
    """A row for each, since one long stretch would accept findings that only a later edit makes."""
    kind = asked.choice("kind", FINDING_KINDS)
    rows = snapshot.figures.findings
    spans = rows[(rows["kind"] == kind) & (rows["status"] == "automatic")][
        ["start_s", "duration_s"]
    ].tolist()
    if not spans:
        raise RefusedError("All findings of that kind are checked already.")
    edits = [Edit("accept", start_s, start_s + length_s, kind) for start_s, length_s in spans]
    return edits, f"accept {counted(len(edits), 'finding')} of {FINDING_NAMES[kind]}"


def reject(snapshot: Snapshot, asked: Fields) -> Planned:
    kind, start_s, stop_s = _finding(snapshot, asked)
    edits = _called(snapshot.beats, kind, start_s, stop_s, _rejection(kind))
    return edits, f"reject {FINDING_NAMES[kind]}"


def rename(snapshot: Snapshot, asked: Fields) -> Planned:
    kind, start_s, stop_s = _finding(snapshot, asked)
    name = asked.choice("value", _other_names(kind))
    edits = _called(snapshot.beats, kind, start_s, stop_s, name)
    return edits, f"rename {FINDING_NAMES[kind]} as {_NAMES[name]}"


def resize(snapshot: Snapshot, asked: Fields) -> Planned:
    """What is cut off is rejected, and all of the new stretch is given the kind."""
    beats, kind = snapshot.beats, asked.choice("kind", RESIZABLE)
    start_s, stop_s = stretch(beats, asked) if kind == "noise" else _finding(snapshot, asked)[1:]
    first_s, last_s = stretch(beats, asked, "new_")
    if kind in _RUNS:
        old, new = rows_between(beats, start_s, stop_s), rows_between(beats, first_s, last_s)
        cut = np.setdiff1d(old, new)
        edits = of_rows(beats, "label", cut[np.isin(beats.labels[cut], (_RUNS[kind], "Q"))], "N")
        edits += of_rows(beats, "label", np.setdiff1d(new, old), _RUNS[kind])
    else:
        ends = (start_s, min(first_s, stop_s)), (max(last_s, start_s), stop_s)
        edits = [Edit("rhythm", a, b, "sinus") for a, b in ends if b - a > _SAME_S]
        edits.append(Edit("rhythm", first_s, last_s, kind))
    if not edits:
        raise RefusedError("That leaves the same beats in the run.")
    return edits, f"move an end of {FINDING_NAMES.get(kind, kind)}"


def _finding(snapshot: Snapshot, asked: Fields) -> tuple[str, float, float]:
    kind, rows = asked.choice("kind", FINDING_KINDS), snapshot.findings
    rows = rows[(rows["kind"] == kind) & (abs(rows["start_s"] - asked.number("start_s")) < _SAME_S)]
    if len(rows) == 0:
        raise RefusedError("That finding has changed, or is no longer there.")
    start_s, length_s = rows[["start_s", "duration_s"]].tolist()[0]
    return kind, start_s, start_s + length_s


def _called(beats: Concluded, kind: str, start_s: float, stop_s: float, name: str) -> list[Edit]:
    """The edits that make a finding into something else: a label or a rhythm."""
    rows, rate = rows_between(beats, start_s, stop_s), beats.sampling_rate
    if kind in _RUNS:  # a stray beat of another class keeps its label
        rows = rows[np.isin(beats.labels[rows], (_RUNS[kind], "Q"))]
    elif name == "S":
        rows = rows[beats.labels[rows] != "V"]
    if name in ("N", "S", "V"):
        ended = [Edit("rhythm", start_s, stop_s, "sinus")] * (kind in _RHYTHMS)
        if kind == "ventricular_flutter":  # it may hide beats, which come back with its end
            return [*ended, Edit("label", start_s, stop_s, name)]
        if len(rows) == 0:
            raise RefusedError("It has no beats that could take that label.")
        return [*ended, *of_rows(beats, "label", rows, name)]
    if name in ("noise", "ventricular_flutter"):
        if kind in ("pause", "discarded_pause"):  # the beats at its ends are true
            start_s, stop_s = start_s + 1 / rate, stop_s - 1 / rate
        return [Edit("rhythm", start_s, stop_s, name)]
    plain = of_rows(beats, "label", rows, "N") if kind in _RUNS else []
    return [*plain, Edit("rhythm", start_s, stop_s, name)]
