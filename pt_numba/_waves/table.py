"""Every beat's marks and intervals, in one pass over the signal."""

import numpy as np
from numpy.typing import NDArray

from .._beats import Beats
from .._data.source import Source
from .._data.spans import Spans, overlaps, union
from .._kernels.jit import Array
from .._review.batches import step_blocks
from .frames import Framing, framing_for
from .marking import (
    MARKS,
    P_ONSET,
    P_WAVE,
    QRS,
    QRS_END,
    QRS_ONSET,
    T_END,
    T_WAVE,
    combined,
    mark_lead,
)

INTERVALS = ("pr_ms", "qrs_ms", "qt_ms", "qtc_ms")
_AT_ONCE = 512  # beats, whose slopes then stay in the cache
_CLEARANCE = 3  # frames. A wave that ends nearer to a gap may go on inside it


def intervals_ms(marks: Array, rr: Array) -> list[Array]:
    """`INTERVALS`, from marks and the intervals before the beats in seconds."""
    qt = 1000 * (marks[T_END] - marks[QRS_ONSET])
    pr, qrs = marks[QRS_ONSET] - marks[P_ONSET], marks[QRS_END] - marks[QRS_ONSET]
    return [1000 * pr, 1000 * qrs, qt, qt / np.cbrt(rr)]


def _drop(marks: Array, wave: list[int], beats: Array) -> None:
    """Without its complex a beat has no other wave either."""
    marks[slice(None) if wave is QRS else wave] += np.where(beats, np.nan, 0)


def _drop_in_gaps(marks: Array, gaps: Spans, framing: Framing) -> None:
    """`marks` are in samples."""
    for wave, first, last in (
        (P_WAVE, P_ONSET, QRS_ONSET),
        (T_WAVE, QRS_END, T_END),
        (QRS, QRS_ONSET, QRS_END),
    ):
        clearance = _CLEARANCE * framing.frame_samples
        _drop(marks, wave, overlaps(gaps, marks[first] - clearance, marks[last] + clearance))


def _samples(source: Source, beats: Beats) -> Array:
    """Marks x beats, from the signal alone."""
    framing = framing_for(beats.sampling_rate, beats.preset)
    marks = np.full((len(MARKS), len(beats.peaks)), np.nan)
    outside = np.array([[-beats.length - 2**20, 0], [beats.length, 2 * beats.length + 2**20]])
    unusable = np.vstack([outside, beats.unusable])
    for block in step_blocks(source, beats, framing.grid):
        gaps = [union(np.vstack([unusable, own])) for own in block.gaps]
        for first in range(0, len(block.places), _AT_ONCE):
            places, leads = block.places[first : first + _AT_ONCE], []
            part = slice(block.beats.start + first, block.beats.start + first + len(places))
            starts = framing.first_samples(beats.peaks[part])
            for steps, own in zip(block.leads, gaps, strict=True):
                frames, says = mark_lead(framing.slopes(steps, places))
                leads.append((starts + frames * framing.frame_samples, says))
                _drop_in_gaps(leads[-1][0], own, framing)
            marks[:, part] = combined(leads)
    return marks


def tabulate(source: Source, beats: Beats) -> NDArray[np.void]:
    """See `delineate`. The beats have been reviewed."""
    marks = _samples(source, beats)
    # A wave beyond the neighbouring complex is that beat's.
    peaks = np.r_[-np.inf, beats.peaks, np.inf]
    _drop(marks, QRS, (marks[QRS_ONSET] < peaks[:-2]) | (marks[QRS_END] > peaks[2:]))
    _drop(marks, P_WAVE, (marks[P_ONSET] < peaks[:-2]) | (beats.labels == "V"))
    _drop(marks, T_WAVE, marks[T_END] > peaks[2:])
    marks /= beats.sampling_rate
    rr = np.r_[np.nan, np.where(np.isnan(beats.rr), np.nan, np.diff(beats.times))][
        : len(beats.peaks)
    ]
    columns = dict(zip([f"{mark}_s" for mark in MARKS], marks, strict=True))
    columns |= dict(zip(INTERVALS, intervals_ms(marks, rr), strict=True))
    table = np.empty(len(rr), [(name, float) for name in COLUMNS])
    for name in COLUMNS:
        table[name] = columns[name]
    return table


COLUMNS = (
    *("p_onset_s", "p_peak_s", "p_end_s"),
    *("qrs_onset_s", "q_peak_s", "qrs_peak_s", "s_peak_s", "qrs_end_s"),
    *("t_onset_s", "t_peak_s", "t_end_s"),
    *INTERVALS,
)
