"""The review's last step: inside atrial fibrillation no beat is S, and no interval NN."""

import numpy as np

from .._beats import Beats
from .._data.arrays import Array
from .._rhythm.fibrillation.verdict import fibrillating
from .._rhythm.fibrillation.waves import Clues
from .reading import FEATURE_ONE, Reading

_FEATURES = ("p like last", "p of usual", "p scatter", "unlike own")


def clues_in(reading: Reading) -> Clues:
    """What the pass over the signal has seen of the atria."""
    return {name: reading.features[name] / np.float32(FEATURE_ONE) for name in _FEATURES}


def mark_fibrillation(beats: Beats, clues: Clues, supplied: Array | None) -> Beats:
    """Changes the new beats in place, and adds `in_af` to their evidence. Supplied labels stay."""
    own = {name: beats._review[name].astype(np.float32) for name in ("p_wave", "quality")}
    in_af = fibrillating(beats, {**clues, **own})
    labels, ours = np.asarray(beats.labels), True if supplied is None else supplied == ""
    labels[in_af & ours & (labels == "S")] = "N"
    evidence = {"in_af": in_af, "sure": beats._review["sure"] & ~in_af}
    vars(beats).update(_review={**beats._review, **evidence})
    return beats
