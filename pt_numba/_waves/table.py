"""Every beat's marks and intervals, in one pass over the signal."""

import numpy as np
from numpy.typing import NDArray

from .._data.arrays import Array
from .._data.options import available_cores
from .._data.source import Source
from .._data.spans import Spans, overlaps, union
from .._detect.pipeline import Pipeline, Stage
from .._review.batches import StepBlock, step_blocks
from .._rhythm import Concluded
from .frames import Framing, framing_for
from .marking import (
    MARKS,
    P_END,
    P_ONSET,
    P_WAVE,
    QRS,
    QRS_END,
    QRS_ONSET,
    T_END,
    T_WAVE,
    combined,
    drop,
    mark_lead,
)
from .noise import isolated, mostly, outdone, restless

INTERVALS = ("pr_ms", "qrs_ms", "qt_ms", "qtc_ms", "qtc_bazett_ms")
COLUMNS = (
    *("p_onset_s", "p_peak_s", "p_end_s"),
    *("qrs_onset_s", "q_peak_s", "qrs_peak_s", "s_peak_s", "qrs_end_s"),
    *("t_onset_s", "t_peak_s", "t_end_s"),
    *INTERVALS,
)
LEAST_QUALITY = 0.3  # of the review
WITHOUT_T = ("rat", "mouse")  # their T wave begins inside the complex, unlike any that was learned
_FAR = 2**60  # samples
_AT_ONCE = 512  # beats, whose slopes then stay in the cache
_BEATS_TO_GAIN, _MOST_THREADS = 4000, 4  # fewer beats are one or two blocks
_CLEARANCE = 3  # frames. A wave that ends nearer to a gap may go on inside it


def intervals_ms(marks: Array, rr: Array) -> list[Array]:
    """`INTERVALS`, from marks and the intervals before the beats in seconds."""
    qt = 1000 * (marks[T_END] - marks[QRS_ONSET])
    pr, qrs = marks[QRS_ONSET] - marks[P_ONSET], marks[QRS_END] - marks[QRS_ONSET]
    return [1000 * pr, 1000 * qrs, qt, qt / np.cbrt(rr), qt / np.sqrt(rr)]


def frames_to_next(beats: Concluded, framing: Framing) -> Array:
    """From each peak to the next; 0 for the last."""
    return np.asarray(np.diff(beats.peaks, append=beats.peaks[-1:]) / framing.frame_samples)


def _lead_marks(
    slopes: Array, starts: Array, following: Array, gaps: Spans, framing: Framing
) -> tuple[Array, Array]:
    """As `mark_lead`, but in samples, and without the waves that touch a gap."""
    parts = [mark_lead(slopes[at : at + _AT_ONCE]) for at in range(0, len(slopes), _AT_ONCE)]
    frames, weights = map(np.hstack, zip(*parts, strict=True))
    marks, clearance = starts + frames * framing.frame_samples, _CLEARANCE * framing.frame_samples
    drop(marks, P_WAVE + T_WAVE, restless(slopes))
    drop(marks, T_WAVE, mostly(outdone(slopes, frames, following), ~np.isnan(frames[T_END])))
    for wave, first, last in (
        (P_WAVE, P_ONSET, QRS_ONSET),
        (T_WAVE, QRS_END, T_END),
        (QRS, QRS_ONSET, QRS_END),
    ):
        drop(marks, wave, overlaps(gaps, marks[first] - clearance, marks[last] + clearance))
    return marks, weights


def _samples(source: Source, beats: Concluded, threads: int | None) -> Array:
    """Marks x beats, from the signal alone."""
    framing = framing_for(beats.sampling_rate, beats.preset)
    marks = np.full((len(MARKS), len(beats.peaks)), np.nan)
    unusable = np.vstack([[-_FAR, 0], beats.unusable, [beats.length, _FAR]])
    following = frames_to_next(beats, framing)

    def cut_out(block: StepBlock) -> tuple[StepBlock, list[Array]]:
        """Before the next block takes the place of this one's steps."""
        return block, [framing.slopes(steps, block.places) for steps in block.leads]

    def mark(job: tuple[StepBlock, list[Array]]) -> None:
        (own, _, _, gaps_by_lead), slopes_by_lead = job
        starts = framing.first_samples(beats.peaks[own])
        leads = [
            _lead_marks(slopes, starts, following[own], union(np.vstack([unusable, gaps])), framing)
            for slopes, gaps in zip(slopes_by_lead, gaps_by_lead, strict=True)
        ]
        marks[:, own] = combined(leads)

    blocks = (block for block in step_blocks(source, beats, framing.grid) if len(block.places))
    threads = min(threads or available_cores(), _MOST_THREADS)
    threads = threads if len(beats.peaks) >= _BEATS_TO_GAIN else 1
    Pipeline(map(cut_out, blocks), [Stage(mark, 0), Stage(lambda _: None, 1)]).run(threads, threads)
    return marks


def _drop_implausible(marks: Array, beats: Concluded) -> None:
    """A wave beyond the neighbouring complex is that beat's."""
    peaks = np.r_[-np.inf, beats.peaks, np.inf]
    drop(marks, QRS, (marks[QRS_ONSET] < peaks[:-2]) | (marks[QRS_END] > peaks[2:]))
    drop(marks, QRS, beats.quality < LEAST_QUALITY)
    drop(marks, QRS, isolated(~np.isnan(marks[QRS_END]), np.ones(len(beats.peaks), bool)))
    drop(marks, T_WAVE, (marks[T_END] > peaks[2:]) | (beats.preset in WITHOUT_T))
    drop(marks, T_WAVE, isolated(~np.isnan(marks[T_END]), ~np.isnan(marks[QRS_END])))
    conducted = (beats.labels != "V") & ~beats.without_pr & ~np.isnan(marks[QRS_END])
    drop(marks, P_WAVE, (marks[P_ONSET] < peaks[:-2]) | ~conducted)
    drop(marks, P_WAVE, isolated(~np.isnan(marks[P_END]), conducted))


def tabulate(source: Source, beats: Concluded, threads: int | None) -> NDArray[np.void]:
    """See `delineate`. The beats have been reviewed."""
    marks = _samples(source, beats, threads)
    _drop_implausible(marks, beats)
    marks /= beats.sampling_rate
    rr = np.diff(beats.times, prepend=np.nan)
    rr[1:][np.isnan(beats.rr)] = np.nan
    table = np.empty(len(rr), [(name, float) for name in COLUMNS])
    names = [*(f"{mark}_s" for mark in MARKS), *INTERVALS]
    for name, values in zip(names, [*marks, *intervals_ms(marks, rr)], strict=True):
        table[name] = values
    return table
