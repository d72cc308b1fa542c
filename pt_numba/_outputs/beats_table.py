"""The beats as CSV."""

from typing import BinaryIO

import numpy as np

from .._beats import Beats
from .summary import FORMAT_VERSION

_HEADER = b"sample,time_s,rr_s,format_version,label,family,quality,exact_time_s,beats_source\n"
_BLOCK = 1 << 15


def write_beats(beats: Beats, source: str, file: BinaryIO) -> None:
    """One row a beat, with the interval that ends at it. The beats have been reviewed."""
    file.write(_HEADER)
    row = f"%d,%.6f,%.6f,{FORMAT_VERSION},%c,%d,%.3f,%.6f,{source}\n".encode()
    rr = np.concatenate([[np.nan], beats.rr])
    letters = np.asarray(beats.labels, "S1").view(np.uint8)
    review = map(np.asarray, (beats.families, beats.quality, beats.times))
    columns = (beats.peaks, beats.peaks / beats.sampling_rate, rr, letters, *review)
    for start in range(0, len(beats.peaks), _BLOCK):
        parts = [column[start : start + _BLOCK].tolist() for column in columns]
        cells = np.empty((len(parts[0]), len(parts)), object)
        cells.T[:] = parts
        # One format call a block is several times as fast as the csv module or pandas.
        text = row * len(cells) % tuple(cells.ravel())
        file.write(text.replace(b"nan", b""))
