"""The beats as CSV."""

from typing import BinaryIO

import numpy as np

from .printing import printed
from .results import Results
from .summary import FORMAT_VERSION

_HEADER = (
    b"sample,time_s,rr_s,format_version,label,family,quality,exact_time_s,beats_source,"
    b"nn_s,confidence,edited\n"
)
_BLOCK = 1 << 12


def write_beats(results: Results, file: BinaryIO) -> None:
    """One row a beat, with the interval that ends at it."""
    file.write(_HEADER)
    beats, source = results.beats, results.provenance.beats_source
    row = f"%d,%.6f,%.6f,{FORMAT_VERSION},%c,%d,%.3f,%.6f,{source},%.7f,%.3f,%d\n"
    own = beats.columns(results.rhythm.limits.pause_s)
    columns = (
        *(
            beats.peaks,
            beats.peaks / beats.sampling_rate,
            own["rr_s"],
            own["label"].view(np.uint32),
        ),
        *(own[name] for name in ("family", "quality", "time_s", "nn_s", "confidence", "edited")),
    )
    for start in range(0, len(beats.peaks), _BLOCK):
        file.write(printed(row, np.column_stack([own[start : start + _BLOCK] for own in columns])))
