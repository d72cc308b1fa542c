"""What a rule set hands on: beats, stretches that it could not read and, if asked, its reasons."""

from typing import Annotated, NamedTuple, TypeAlias

import numpy as np

from .._data.arrays import Array, Layout, Record
from .._jit import helper, inlined

# `time` is in steps until `location` turns it into a sample. The other fields say how sure the
# rules are and how usual the beat's shape is, so that several leads can be weighed.
BEAT = np.dtype([("time", "i8"), ("evidence", "f4"), ("correlation", "f4")], align=True)

# The decision on one peak of the integral. Heights and levels are square roots of the integral.
DECISION = np.dtype(
    [
        ("time", "i8"),
        ("kind", "i8"),
        ("height", "f8"),
        ("threshold1", "f8"),  # the height from which it was a beat by itself
        ("threshold2", "f8"),  # and from which it could be one where a beat is missing
        ("spk", "f8"),
        ("npk", "f8"),
    ],
    align=True,
)
Beats: TypeAlias = Annotated[Array, Layout(BEAT)]
Decisions: TypeAlias = Annotated[Array, Layout(DECISION)]
# The last two are the network's.
ACCEPTED, SEARCHED_BACK, T_WAVE, NOISE, CONFIRMED, DISMISSED = range(6)

# A span is a start, a stop and one of these. The last is too short to make any time unusable.
MISSING, FLAT, NOISY, VENTRICULAR, DROPOUT = range(5)


class Found(NamedTuple):
    """Arrays for a rule set to fill. `tally` counts them in three fields of the same names.

    `decisions` is empty unless they are wanted.
    """

    beats: Array
    spans: Array
    decisions: Array
    tally: Record


@inlined
def emit_beat(found: Found, time: int, evidence: float, correlation: float) -> None:
    """Append a beat."""
    beat = found.beats[found.tally.beats]
    beat.time, beat.evidence, beat.correlation = time, evidence, correlation
    found.tally.beats += 1


@helper
def emit_decision(
    found: Found, time: int, kind: int, height: float, levels: tuple[float, float, float, float]
) -> None:
    """Append a decision. `levels` are its last four fields."""
    decision = found.decisions[found.tally.decisions]
    decision.time, decision.kind, decision.height = time, kind, height
    decision.threshold1, decision.threshold2, decision.spk, decision.npk = levels
    found.tally.decisions += 1


@inlined
def emit_span(found: Found, start: int, stop: int, kind: int) -> None:
    """Append a half-open span of steps, or lengthen the last one if it is of a piece with it."""
    count, spans = found.tally.spans, found.spans
    if stop <= start:
        return
    if count > 0 and start <= spans[count - 1, 1] and kind == spans[count - 1, 2]:
        spans[count - 1, 1] = stop
    else:
        spans[count, 0], spans[count, 1], spans[count, 2] = start, stop, kind
        found.tally.spans += 1
