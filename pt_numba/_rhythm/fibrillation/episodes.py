"""The episodes of atrial fibrillation, and the share of the usable time that they take."""

import numpy as np

from ..._data.beats import BeatData, spans_of
from ..._data.carrying import nearest
from ..._data.spans import Spans, broken, samples_before
from ..events import Columns
from ..intervals import Flags, Floats, Intervals, runs

CLINICAL_S = 30.0  # the shortest episode that guidelines count, and so the longest break unseen
_LEAD_IN_S = 2.0  # between an end of the readable signal and the nearest beat


def find_fibrillation(
    beats: BeatData, intervals: Intervals, inside: Flags
) -> tuple[Spans, Columns]:
    """The episodes as samples, and as a table. A short unusable span does not end one."""
    peaks, rate = beats.peaks, beats.sampling_rate
    flutter = beats.unusable[beats.unusable_kinds == "ventricular"]
    joined = inside[:-1] & inside[1:] & (intervals.samples < CLINICAL_S * rate)
    first, last = runs(joined & ~broken(peaks, flutter)).T
    spans = _as_given(beats, _to_the_walls(beats, first, last))
    return spans, {
        "start_s": spans[:, 0] / rate,
        "duration_s": np.diff(spans)[:, 0] / rate,
        "mean_hr": intervals.bpm(*intervals.totals(first, last)),
    }


def _to_the_walls(beats: BeatData, first: Spans, last: Spans) -> Spans:
    """From beat to beat, or to the end of the readable signal: a strip can be AF as a whole."""
    peaks, reach = np.r_[-1, beats.peaks, beats.length + 1], _LEAD_IN_S * beats.sampling_rate
    starts, stops = peaks[first + 1], peaks[last + 1]
    opens, closes = np.r_[0, beats.unusable[:, 1]], np.r_[beats.unusable[:, 0], beats.length]
    before = opens[np.searchsorted(opens, starts, side="right") - 1]
    after = closes[np.searchsorted(closes, stops)]
    starts = np.where((before > peaks[first]) & (starts - before <= reach), before, starts)
    stops = np.where((after < peaks[last + 2]) & (after - stops <= reach), after, stops)
    return np.column_stack([starts, stops])


def _as_given(beats: BeatData, spans: Spans) -> Spans:
    """An episode that was given begins and ends where it was said to, also between two beats."""
    given, reach = spans_of(beats.rhythms, "af"), _LEAD_IN_S * beats.sampling_rate
    for side in range(2 if len(given) else 0):
        edges = given[nearest(given[:, side], spans[:, side]), side]
        # Our own annotation files put the edges one sample outside the beats.
        beyond = (edges - spans[:, side]) * (2 * side - 1)
        spans[:, side] = np.where((beyond > 1) & (beyond < reach), edges, spans[:, side])
    spans[1:, 0] = np.maximum(spans[1:, 0], spans[:-1, 1])
    return spans


def burden(beats: BeatData, episodes: Spans, stretches: Floats) -> Floats:
    """The share of each stretch's usable time that the episodes take. All are in samples."""
    usable_episodes = episodes - samples_before(beats.unusable, episodes).astype(np.int64)
    edges = stretches - samples_before(beats.unusable, stretches)
    taken, usable = np.diff(samples_before(usable_episodes, edges)), np.diff(edges)
    return np.asarray(taken / np.where(usable >= 0.5, usable, np.nan))[:, 0].round(9)
