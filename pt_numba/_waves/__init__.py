"""P, QRS and T waves, and the intervals between them. `docs/waves.md` explains the method."""

import numpy as np
from numpy.typing import NDArray

from .._data.beats import BeatData
from .._data.source import Source
from .._review import check_rate, review_source
from .._rhythm import Concluded


def delineate_source(
    source: Source, beats: BeatData, threads: int | None = None
) -> NDArray[np.void]:
    """As `delineate`, in memory that grows only with the beats."""
    check_rate(source, beats)
    if not (beats.reviewed and beats.table.measured.all()):
        beats = review_source(source, beats, keep_labels=True, threads=threads)
    from .table import tabulate  # only now, to keep `import pt_numba` quick

    return tabulate(source, Concluded.of(beats), threads)
