"""What relabelling or deleting many beats would change."""

from itertools import zip_longest
from typing import Any

import numpy as np

from .._data.classes import LABELS
from .._data.edits import FINDING_KINDS
from .._data.table import Indices
from .._rhythm import Concluded
from .._wording import FINDING_NAMES, duration, figure
from . import plans
from .families import surely_otherwise
from .fields import Fields
from .session import Session
from .snapshot import Figures
from .strip import beat_rows

_MOST_SHOWN = 9
_PLANS = {"label": plans.label, "delete": plans.delete}


def preview(session: Session, asked: Fields) -> dict[str, Any]:
    """With the `revision` that it holds for, so that the edit can be refused under another."""
    revision, snapshot, _ = session.now()
    edits, _ = _PLANS[asked.choice("do", _PLANS)](snapshot, asked)
    rows = plans.chosen_rows(snapshot.beats, asked)
    with session.basis.computing:
        old, affected = _compared(snapshot.figures), _affected(snapshot.beats, rows, edits[0].value)
        snapshot.free_beats()
        new = _compared(session.trial(snapshot, edits).figures)
    changes = [(name, old[name], new[name]) for name in old if old[name] != new[name]]
    return affected | {"changes": changes, "revision": revision}


def _affected(beats: Concluded, rows: Indices, label: str) -> dict[str, Any]:
    labels, sure = beats.labels[rows], surely_otherwise(beats, rows, label)
    # Each label gets its turn, so that a few V beats are not hidden by many others.
    turns = [sure[beats.labels[sure] == own][:_MOST_SHOWN] for own in "VSN"]
    shown = [row for own in zip_longest(*turns) for row in own if row is not None][:_MOST_SHOWN]
    return {
        "labels": {own: count for own in LABELS if (count := int((labels == own).sum()))},
        "sure": len(sure),
        "surest": beat_rows(beats, np.array(shown, np.intp)),
    }


def _compared(figures: Figures) -> dict[str, str]:
    summary, kinds = figures.summary, figures.findings["kind"].tolist()
    counts = {"Beats": "beats", "Unclassified beats": "q_beats"}
    counts |= {f"{x} {n}": f"{x.lower()}_{n}" for x in "VS" for n in ("beats", "couplets", "runs")}
    return {
        **{name: figure(summary[key]) for name, key in counts.items()},
        **{f"Findings: {FINDING_NAMES[k]}": figure(kinds.count(k)) for k in FINDING_KINDS},
        "Time in AF": duration(summary["af_s"] or 0),
        "Mean rate": figure(summary["mean_hr"], 0, "bpm"),
        "SDNN": figure(summary["sdnn_ms"], 1, "ms"),
        "RMSSD": figure(summary["rmssd_ms"], 1, "ms"),
    }
