"""P, QRS and T waves, and the intervals between them. `docs/waves.md` explains the method."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._beats import Beats
from .._data.source import Source
from .._review import check_rate, review_source, source_for


def delineate(ecg: ArrayLike, beats: Beats) -> NDArray[np.void]:
    """Mark each beat's P wave, QRS complex and T wave, and measure PR, QRS, QT and QTc.

    Args:
        ecg: The recording that the beats belong to: one lead, or samples x leads, as for `detect`.
        beats: Any `Beats`. If they have had no `review`, they get one, which keeps their labels.

    Returns:
        A structured array with a row for each peak, which `pandas.DataFrame` takes as it is. In
        seconds from the first sample: `p_onset_s`, `p_peak_s`, `p_end_s`, `qrs_onset_s`,
        `q_peak_s`, `qrs_peak_s`, `s_peak_s`, `qrs_end_s`, `t_onset_s`, `t_peak_s` and `t_end_s`.
        Then `pr_ms`, `qrs_ms`, `qt_ms` and `qtc_ms` (Fridericia, by the interval before the beat).
        Whatever is absent or unreadable is NaN.

    Raises:
        TypeError, ValueError: For a bad argument, or an ECG of another length than the beats'.
    """
    return delineate_source(source_for(ecg, beats), beats)


def delineate_source(source: Source, beats: Beats) -> NDArray[np.void]:
    """As `delineate`, on one thread and in memory that grows only with the beats."""
    check_rate(source, beats)
    if beats.quality is None:
        beats = review_source(source, beats, keep_labels=True, threads=1)
    from .table import tabulate  # only now, to keep `import pt_numba` quick

    return tabulate(source, beats)
