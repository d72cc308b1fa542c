"""The episodes of ventricular rhythm: flutter, tachycardia (VT) and slow runs."""

import numpy as np

from .._data.beats import spans_of
from .._data.classes import SHORTEST_RUN
from .._data.spans import Spans, bridged, broken, holding, in_runs, overlaps, union
from .conclusions import Concluded
from .intervals import WINDOW, runs
from .limits import DEFAULTS

SUSTAINED_S = 30.0
_ONE_FLUTTER_S = 10.0  # a few counted beats or a burst of noise do not end flutter
ONE_RUN_S = 5.0  # nor does so much time without a normal beat end a tachycardia
_FLUTTER_RR_S = 0.33  # for a human: 180 waves a minute
_SLOWEST_WAVE_S, _EVEN = 0.4, 0.2  # and the change from one wave to the next
_MARGIN = 1.1  # by which a part of a run must be beyond the limit, to be an episode of its own


def flutter_episodes(beats: Concluded) -> Spans:
    """Those of possible flutter or fibrillation, in samples.

    Where its waves are tall and even the detector counts them as beats, and where they are
    irregular it may see noise. Both belong to the episode that they touch.
    """
    second, gaps, untold = beats.samples_per_s, np.diff(beats.peaks), beats.labels == "Q"
    between = np.flatnonzero(untold[:-1] & untold[1:])
    # Noise is seldom even. So a long, even run of beats that cannot be told is flutter by itself.
    own, last = gaps[between], gaps[between - 1]
    even = between[(own < _SLOWEST_WAVE_S * second) & (np.abs(own - last) < _EVEN * own)]
    even = union(even[:, None] + np.array([0, 1]))
    given = spans_of(beats.rhythms[beats.rhythms["edited"]])
    waves = beats.peaks[even[np.diff(even)[:, 0] >= WINDOW]]
    flutter = beats.unusable[beats.unusable_kinds == "ventricular"]
    cores = union(np.concatenate([flutter, waves[~overlaps(given, *waves.T)]]))
    if len(cores) == 0:
        return cores
    racing = (gaps < _FLUTTER_RR_S * second) & (beats.counted[1:] != "N")
    racing[between[gaps[between] < second]] = True
    noise = beats.unusable[beats.unusable_kinds == "noise"]
    noise = noise[np.diff(noise)[:, 0] < _ONE_FLUTTER_S * second]
    touching = np.concatenate([beats.peaks[runs(racing)], noise])
    touching = touching[~overlaps(given, *touching.T)]
    joined = bridged(np.concatenate([cores, touching]), round(2 * _FLUTTER_RR_S * second))
    return bridged(joined[holding(joined, cores[:, 0])], round(_ONE_FLUTTER_S * second))


def ventricular_runs(beats: Concluded, flutter: Spans) -> tuple[Spans, Spans]:
    """The first and last beat of each fast run, and of each slow one, outside the flutter."""
    ectopic, peaks = beats.in_ventricular_run, beats.peaks
    linked = ectopic[:-1] & ectopic[1:] & ~np.isnan(beats.rr) & ~broken(peaks, flutter)
    limit_s, at = 60 / DEFAULTS[beats.preset].tachycardia_bpm, np.flatnonzero(linked[1:]) + 1
    # A pause ends a fast run, although the beat that escapes from it is ventricular too.
    last, own = beats.rr[at - 1], beats.rr[at]
    linked[at[linked[at - 1] & (last < limit_s) & (own > np.maximum(2 * last, limit_s))]] = False
    found = runs(linked)
    found = found[np.diff(found)[:, 0] >= SHORTEST_RUN - 1]
    mean_s = np.diff(peaks[found])[:, 0] / np.diff(found)[:, 0] / beats.sampling_rate
    fast = in_runs(found[mean_s < limit_s], len(linked))
    for beyond, is_fast in (
        (beats.rr < limit_s / _MARGIN, True),
        (beats.rr > limit_s * _MARGIN, False),
    ):
        parts = runs(linked & beyond)
        fast[in_runs(parts[np.diff(parts)[:, 0] >= WINDOW], len(fast))] = is_fast
    quick, slow = (runs(linked & side) for side in (fast, ~fast))
    quick, slow = (own[np.diff(own)[:, 0] >= SHORTEST_RUN - 1] for own in (quick, slow))
    return _joined(beats, quick, flutter), slow


def _joined(beats: Concluded, found: Spans, flutter: Spans) -> Spans:
    gaps = np.column_stack([found[:-1, 1], found[1:, 0]])
    edges = beats.peaks[gaps]
    brief = np.diff(edges)[:, 0] < ONE_RUN_S * beats.samples_per_s
    normal = np.flatnonzero((beats.counted == "N") | (beats.counted == "S"))
    one = brief & ~holding(gaps, normal) & ~overlaps(flutter, *edges.T)
    return union(np.concatenate([found, gaps[one]]))
