"""The beats as CSV."""

from typing import BinaryIO

import numpy as np

from .._beats import Beats
from .summary import FORMAT_VERSION

_ROW = b"%%d,%%.6f,%%.6f,%d\n" % FORMAT_VERSION
_BLOCK = 1 << 15


def write_beats(beats: Beats, file: BinaryIO) -> None:
    """One row a beat, with the interval that ends at it."""
    file.write(b"sample,time_s,rr_s,format_version\n")
    rr = np.concatenate([[np.nan], beats.rr])
    for start in range(0, len(beats.peaks), _BLOCK):
        peaks = beats.peaks[start : start + _BLOCK]
        cells = np.column_stack([peaks, peaks / beats.sampling_rate, rr[start : start + _BLOCK]])
        # One format call a block is several times as fast as the csv module or pandas.
        text = _ROW * len(peaks) % tuple(cells.ravel().tolist())
        file.write(text.replace(b"nan", b""))
