"""`review` and `delineate`, which take an ECG with its beats."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._beats import Beats, as_beats, data_of
from .._data.options import check_labels, check_threads
from .._data.samples import as_samples
from .._data.source import ArraySource, Source
from .._detect.pulse_waves import without_pulse_waves
from .._review import review_source
from .._waves import delineate_source


def review(
    ecg: ArrayLike, beats: Beats, keep_labels: bool = False, threads: int | None = None
) -> Beats:
    """Label the beats, time them between samples, sort them by shape and rate their quality.

    Parameters
    ----------
    ecg : array_like
        The recording that the beats belong to: one lead, or samples x leads, as for `detect`.
    beats : Beats
        From `detect`, or made of another detector's marks or of corrected ones.
    keep_labels : bool, default False
        Whether the labels of `beats` stay. Those that are "" are filled in.
    threads : int, optional
        The most threads to use. The result does not depend on it.

    Returns
    -------
    Beats
        New ones with the same peaks, and with `labels`, `times`, `families` and `quality`.

    Raises
    ------
    TypeError, ValueError
        For a bad argument, or an ECG of another length than the beats'.

    Examples
    --------
    >>> import neurokit2 as nk
    >>> import pt_numba
    >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
    >>> beats = pt_numba.review(ecg, pt_numba.detect(ecg, 250))
    >>> beats.labels[2:5].tolist(), beats.families[2:5].tolist()
    (['N', 'N', 'N'], [0, 0, 0])
    """
    source, keep_labels = _source_for(ecg, beats), check_labels(keep_labels, "keep_labels")
    return as_beats(review_source(source, data_of(beats), keep_labels, check_threads(threads)))


def delineate(ecg: ArrayLike, beats: Beats, threads: int | None = None) -> NDArray[np.void]:
    """Mark each beat's P wave, QRS complex and T wave, and measure PR, QRS, QT and QTc.

    Parameters
    ----------
    ecg : array_like
        The recording that the beats belong to: one lead, or samples x leads, as for `detect`.
    beats : Beats
        If they have had no `review`, they get one, which keeps their labels.
    threads : int, optional
        The most threads to use. The result does not depend on it.

    Returns
    -------
    numpy.ndarray
        A structured array with a row for each peak, which `pandas.DataFrame` takes as it is. In
        seconds from the first sample: `p_onset_s`, `p_peak_s`, `p_end_s`, `qrs_onset_s`,
        `q_peak_s`, `qrs_peak_s`, `s_peak_s`, `qrs_end_s`, `t_onset_s`, `t_peak_s` and `t_end_s`.
        Then `pr_ms`, `qrs_ms`, `qt_ms`, `qtc_ms` (Fridericia) and `qtc_bazett_ms`, both by the
        interval before the beat. Whatever is absent or unreadable is NaN.

    Raises
    ------
    TypeError, ValueError
        For a bad argument, or an ECG of another length than the beats'.

    Examples
    --------
    >>> import neurokit2 as nk
    >>> import pt_numba
    >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
    >>> beat = pt_numba.delineate(ecg, pt_numba.detect(ecg, 250))[4]
    >>> print(beat["p_peak_s"] < beat["qrs_peak_s"] < beat["t_peak_s"])
    True
    """
    return delineate_source(_source_for(ecg, beats), data_of(beats), check_threads(threads))


def _source_for(ecg: ArrayLike, beats: Beats) -> Source:
    """Check the arguments `ecg` and `beats`, and leave out what is no ECG."""
    if not isinstance(beats, Beats):
        raise TypeError(
            f"beats must be a Beats, got {type(beats).__name__}: for bare peaks, pass "
            "Beats(peaks, [], sampling_rate, len(ecg))"
        )
    source = ArraySource(as_samples(ecg, "ecg"), beats.sampling_rate)
    return without_pulse_waves(source, data_of(beats))
