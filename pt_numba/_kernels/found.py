"""What a rule set hands on: beats, and stretches that it could not read."""

import numpy as np

from .jit import Array, Record, inlined

# `time` is in steps until `location` turns it into a sample. The last two fields let several leads
# be weighed against each other.
BEAT = np.dtype([("time", "i8"), ("evidence", "f4"), ("quality", "f4")], align=True)
TALLY = np.dtype([("beats", "i8"), ("spans", "i8")], align=True)


@inlined
def emit(found: Array, tally: Record, time: int, evidence: float, quality: float) -> None:
    """Append a beat."""
    beat = found[tally.beats]
    beat.time, beat.evidence, beat.quality = time, evidence, quality
    tally.beats += 1
