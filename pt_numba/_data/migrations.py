"""What earlier releases stored, as today's data."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from .arrays import Array
from .beats import BeatData, as_stretches
from .table import BeatTable


def from_first_review(beats: BeatData, review: dict[str, Array]) -> BeatData:
    """Release 0.3.0 kept its verdict on AF without the evidence, so that is taken as given."""
    peaks = beats.peaks
    names = {"families": "families", "quality": "quality", "p_wave": "p_wave"}
    names |= {"sure": "timing_reliable", "empty": "no_hidden_beat"}
    columns = {new: np.array(review[old]) for old, new in names.items()}
    offsets_s = review["times"] - peaks / beats.sampling_rate
    table = BeatTable.of(peaks, beats.table.labels, offsets_s=offsets_s, **columns)
    in_af = review.get("in_af", np.zeros(len(peaks), bool))
    firsts = np.flatnonzero(np.diff(in_af, prepend=~in_af[:1])).tolist()
    rhythms = as_stretches(
        (peaks[first], peaks[stop - 1] + 1, "af" if in_af[first] else "sinus", False)
        for first, stop in pairwise([*firsts, len(peaks)])
    )
    return replace(beats, table=table, reviewed=True, rhythms=rhythms)
