"""What a rule set hands on: beats, and stretches that it could not read."""

from typing import NamedTuple

import numpy as np

from .jit import Array, Record, inlined

# `time` is in steps until `location` turns it into a sample. `evidence` says how sure the rules
# are, so that several leads can be weighed against each other.
BEAT = np.dtype([("time", "i8"), ("evidence", "f4"), ("likeness", "f4")], align=True)


class Found(NamedTuple):
    """Arrays for a rule set to fill. `tally` has the fields `beats` and `spans`, which count."""

    beats: Array
    spans: Array
    tally: Record


@inlined
def emit_beat(found: Found, time: int, evidence: float, likeness: float) -> None:
    """Append a beat."""
    beat = found.beats[found.tally.beats]
    beat.time, beat.evidence, beat.likeness = time, evidence, likeness
    found.tally.beats += 1


@inlined
def emit_span(found: Found, start: int, stop: int) -> None:
    """Append a half-open span of steps, or lengthen the last one if they touch."""
    count = found.tally.spans
    if count > 0 and start <= found.spans[count - 1, 1]:
        found.spans[count - 1, 0] = min(start, found.spans[count - 1, 0])
        found.spans[count - 1, 1] = max(stop, found.spans[count - 1, 1])
    elif stop > start:
        found.spans[count, 0], found.spans[count, 1] = start, stop
        found.tally.spans += 1
