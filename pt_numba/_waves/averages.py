"""The averaged normal beat of each window, and its intervals, without a pass of their own.

A few beats of each window are kept while the review reads the signal. Its labels, families and
times then say which of them are averaged, and how they are aligned.
"""

from typing import NamedTuple

import numpy as np

from .._data.arrays import Array
from .._data.beats import BeatData
from .._kernels.averaging import mean_beats
from .._kernels.grid import LANES
from .._kernels.waves import BANDS, RIM
from .._review.waveforms import WaveformKeeper, Waveforms
from .._rhythm import Concluded
from .._rhythm.details import window_edges_s
from .frames import framing_for
from .marking import P_WAVE, QRS_ONSET, T_END, T_WAVE, combined, drop, mark_lead
from .noise import outdone
from .table import INTERVALS, LEAST_QUALITY, WITHOUT_T, frames_to_next, intervals_ms

_KEPT = 24  # beats of a window, which leave a fifth of the noise
_ENOUGH = _KEPT // 2  # beats, beside fuller windows
_MEMORY = 32  # intervals. QT follows the rate of the last half minute, not the last interval


class Averages(NamedTuple):
    """For each window. `levels` is windows x leads x frames, and `marks` marks x windows."""

    intervals: dict[str, Array]
    beats: Array  # that were averaged
    levels: Array
    marks: Array  # in frames


def _recent(rr: Array) -> Array:
    """The mean of the last known intervals."""
    sums = np.cumsum([np.nan_to_num(rr), ~np.isnan(rr)], axis=1)
    sums[:, _MEMORY:] = sums[:, _MEMORY:] - sums[:, :-_MEMORY]
    return np.asarray(sums[0] / np.where(sums[1], sums[1], np.nan))


def _typical(rr: Array, windows: Array, count: int) -> Array:
    """Windows x `_KEPT` beats, or -1. They come on time at the window's mean rate, so that their
    T waves lie on one another.

    Labels play no part: only supplied beats have any yet, and a table that is handed back unedited
    must give the same averages.
    """
    recent, known = _recent(rr), ~np.isnan(rr)
    with np.errstate(invalid="ignore"):
        mean = np.bincount(windows[known], rr[known], count) / np.bincount(windows, known, count)
    before, after = np.log(rr / recent), np.log(np.r_[rr[1:], np.nan] / recent)
    oddness = np.abs(np.log(recent / mean[windows])) + (np.abs(before) + np.abs(after)) / 3
    oddness += before < np.log(0.85)  # in bigeminy all are odd, but only half are early
    order = np.flatnonzero(~np.isnan(oddness))
    order = order[np.argsort(windows[order] + oddness[order] / (1 + oddness[order]), kind="stable")]
    edges = np.searchsorted(windows[order], np.arange(count + 1))
    ranks = edges[:-1, None] + np.arange(_KEPT)
    return np.where(ranks < edges[1:, None], np.r_[order, -1].take(ranks, mode="clip"), -1)


def keeper_for(beats: BeatData) -> WaveformKeeper:
    """For the review to fill with a few typical beats of each window."""
    framing, edges_s = framing_for(beats.sampling_rate, beats.preset), window_edges_s(beats)
    windows = np.searchsorted(edges_s[1:-1], beats.peaks / beats.sampling_rate, "right")
    rows = _typical(_rr_before(beats), windows, len(edges_s) - 1)
    return WaveformKeeper(beats, rows, framing.reach, framing.step_samples)


def _rr_before(beats: BeatData) -> Array:
    return np.append(np.nan, beats.rr)[: len(beats.peaks)]


def _used(beats: Concluded, rows: Array) -> Array:
    """The readable N beats of each window's commonest shape."""
    sound = (beats.counted == "N") & (beats.quality > LEAST_QUALITY)
    families = np.r_[np.where(sound, beats.table.families, -1), -1][rows]
    alike = (families[..., None] == families[:, None]) & (families[:, None] >= 0)
    used = alike[np.arange(len(alike)), alike.sum(axis=2).argmax(axis=1)]
    counts = used.sum(axis=1, keepdims=True)
    return np.asarray(used & (counts >= min(_ENOUGH, counts.max(initial=0))))


def _aligned_means(kept: Array, used: Array, late: Array) -> Array:
    """Leads x windows x time, from windows x beats x leads x time that are so many steps `late`."""
    windows, beats, leads, width = kept.shape
    room = width + -width % LANES
    means, rows = np.zeros((leads, windows, room), np.float32), np.empty((beats, room), np.float32)
    mean_beats(kept, used, late, rows, np.empty(beats, np.float32), means)
    return means


def _soonest(following: Array, used: Array) -> Array:
    """Of each window: from where on a quarter of its beats have the next complex in the average."""
    ordered = np.sort(np.where(used, following, np.inf), axis=1)
    return np.asarray(ordered[np.arange(len(used)), used.sum(axis=1) // 4])


def _marked(slopes: Array, following: Array) -> tuple[Array, Array]:
    """As `mark_lead`. Next complexes that come unevenly are smeared into what looks like T."""
    marks, weights = mark_lead(slopes)
    overrun = marks[T_END] > marks[QRS_ONSET] + following
    drop(marks, T_WAVE, overrun | outdone(slopes, marks, following))
    return marks, weights


def average(beats: Concluded, waveforms: Waveforms) -> Averages:
    """A beat that has been deleted or moved since its waveform was kept is left out."""
    framing, rate = framing_for(beats.sampling_rate, beats.preset), beats.sampling_rate
    rows = np.searchsorted(beats.peaks, waveforms.peaks)
    rows[np.append(beats.peaks, -2)[rows] != waveforms.peaks] = -1
    used, steps = _used(beats, rows), waveforms.steps
    late = (np.append(beats.times, 0)[rows] * rate - framing.middles(waveforms.peaks)) * (rows >= 0)
    late = np.rint(late / framing.step_samples).astype(np.int64)
    means = _aligned_means(steps.reshape(*used.shape, *steps.shape[1:]), used, late)
    places = np.arange(len(used), dtype=np.int64) * means.shape[2] - framing.reach[0]
    slopes = np.array([framing.slopes(lead.ravel(), places) for lead in means])
    following = _soonest(np.append(frames_to_next(beats, framing), np.inf)[rows], used)
    marks, counts = combined([_marked(lead, following) for lead in slopes]), used.sum(axis=1)
    without_p = np.append(beats.without_pr, False)[rows] & used
    drop(marks, P_WAVE, 2 * without_p.sum(axis=1) > counts)
    drop(marks, T_WAVE, np.array(beats.preset in WITHOUT_T))
    recent = np.append(_recent(_rr_before(beats)), np.nan)[rows]
    rr = np.where(used, recent, 0).sum(axis=1) / np.where(counts, counts, np.nan)
    columns = intervals_ms(marks * framing.frame_samples / rate, rr)
    fine = slopes[..., ::BANDS][..., RIM:-RIM].transpose(1, 0, 2)
    levels = np.cumsum(fine, axis=2) - fine / 2
    return Averages(dict(zip(INTERVALS, columns, strict=True)), counts, levels, marks)
