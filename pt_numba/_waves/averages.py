"""The averaged normal beat of each window, and its intervals, without a pass of their own.

A few beats of each window are kept while the review reads the signal. Its labels, families and
times then say which of them are averaged, and how they are aligned.
"""

from typing import NamedTuple

import numpy as np

from .._beats import Beats
from .._data.arrays import Array
from .._data.spans import overlaps, union
from .._kernels.waves import BANDS, FRAMES, RIM
from .._review.batches import StepBlock, Watch
from .._rhythm.details import window_edges_s
from .frames import framing_for
from .marking import P_WAVE, T_WAVE, combined, drop, mark_lead
from .table import INTERVALS, LEAST_QUALITY, WITHOUT_T, in_af, intervals_ms

_KEPT = 24  # beats of a window, which leave a fifth of the noise
_FEWEST, _ENOUGH = 3, 8  # for a short strip, and beside fuller windows
_MEMORY = 32  # intervals. QT follows the rate of the last half minute, not the last interval
_AT_ONCE = 32  # windows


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


def _mean_beats(steps: Array, used: Array) -> Array:
    """Of windows x beats x leads x time. A beat counts for less the further it is from the rest."""
    weights = (used[..., None] & steps.any(axis=3)).astype(np.float32)
    weights *= weights.sum(axis=1, keepdims=True) >= _FEWEST
    shown = weights
    for _ in range(3):
        mean = np.einsum("wbl,wblt->wlt", weights / (weights.sum(1, keepdims=True) + 1e-9), steps)
        rest = steps - mean[:, None]
        noise = np.einsum("wblt,wblt->wbl", rest, rest)
        weights = shown / (noise + 0.02 * np.einsum("wlt,wlt->wl", mean, mean)[:, None] + 1e-9)
    return np.asarray(mean, np.float32)


class Averager:
    """Call `watch` before the review, and `finish` after it."""

    def watch(self, beats: Beats) -> Watch:
        """Choose the beats to keep. What is returned must be given each block of the pass."""
        self._framing, self._peaks = framing_for(beats.sampling_rate, beats.preset), beats.peaks
        rr, edges_s = np.r_[np.nan, beats.rr][: len(beats.peaks)], window_edges_s(beats)
        windows = np.searchsorted(edges_s[1:-1], beats.peaks / beats.sampling_rate, "right")
        self._chosen = _typical(rr, windows, len(edges_s) - 1)
        self._rr = np.r_[_recent(rr), np.nan][self._chosen]
        self._slots = np.full(len(beats.peaks) + 1, -1, np.int32)
        self._slots[self._chosen.ravel()] = np.arange(self._chosen.size)
        self._steps = np.zeros((self._chosen.size, 1, len(self._framing.reach)), np.float16)
        return self._keep

    def _keep(self, block: StepBlock) -> StepBlock:
        """Each lead at a size of 1, which half precision can hold. In a gap it stays zero."""
        if self._steps.shape[1] != len(block.leads):
            self._steps = self._steps.repeat(len(block.leads), axis=1)
        own = np.flatnonzero(self._slots[block.beats] >= 0)
        starts = self._framing.first_samples(self._peaks[block.beats][own])
        stops: Array = starts + FRAMES * self._framing.frame_samples
        for lead, (steps, gaps) in enumerate(zip(block.leads, block.gaps, strict=True)):
            whole = own[~overlaps(union(gaps), starts, stops)]
            rows = steps[block.places[whole, None] + self._framing.reach]
            sizes = np.abs(rows).max(axis=1, keepdims=True)
            self._steps[self._slots[block.beats][whole], lead] = rows / np.where(sizes, sizes, 1)
        return block

    def _used(self, beats: Beats) -> Array:
        """The readable N beats of each window's commonest shape."""
        sound = (beats.labels == "N") & (np.asarray(beats.quality) > LEAST_QUALITY)
        families = np.r_[np.where(sound, np.asarray(beats.families), -1), -1][self._chosen]
        alike = (families[..., None] == families[:, None]) & (families[:, None] >= 0)
        used = alike[np.arange(len(alike)), alike.sum(axis=2).argmax(axis=1)]
        counts = used.sum(axis=1, keepdims=True)
        return np.asarray(used & (counts >= min(_ENOUGH, counts.max(initial=0))))

    def finish(self, beats: Beats) -> Averages:
        """`beats` are the same ones, reviewed."""
        framing, used, width = self._framing, self._used(beats), self._steps.shape[2]
        late = beats.times * beats.sampling_rate - framing.middles(beats.peaks)
        late = np.rint(np.r_[late, 0][self._chosen] / framing.step_samples).astype(np.intp)
        kept = self._steps.reshape(*used.shape, *self._steps.shape[1:])
        means = np.empty((kept.shape[2], len(kept), width), np.float32)
        for first in range(0, len(kept), _AT_ONCE):
            part = slice(first, first + _AT_ONCE)
            places = np.clip(late[part, :, None, None] + np.arange(width), 0, width - 1)
            steps = np.take_along_axis(kept[part], places, axis=3).astype(np.float32)
            means[:, part] = _mean_beats(steps, used[part]).transpose(1, 0, 2)
        places = np.arange(len(kept), dtype=np.int64) * width - framing.reach[0]
        slopes = np.array([framing.slopes(lead.ravel(), places) for lead in means])
        marks, counts = combined([mark_lead(lead) for lead in slopes]), used.sum(axis=1)
        drop(
            marks,
            P_WAVE,
            2 * (np.r_[in_af(beats), False][self._chosen] & used).sum(axis=1) > counts,
        )
        drop(marks, T_WAVE, np.array(beats.preset in WITHOUT_T))
        rr = np.where(used, self._rr, 0).sum(axis=1) / np.where(counts, counts, np.nan)
        columns = intervals_ms(marks * framing.frame_samples / beats.sampling_rate, rr)
        fine = slopes[..., ::BANDS][..., RIM:-RIM].transpose(1, 0, 2)
        levels = np.cumsum(fine, axis=2) - fine / 2
        return Averages(dict(zip(INTERVALS, columns, strict=True)), counts, levels, marks)
