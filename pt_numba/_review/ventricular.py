"""A shape that is ventricular alone is ventricular in a run of any length.

The networks judge a beat beside those round it, so deep in a run its shape has become the usual
one. Each family is therefore judged where it interrupts another.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._data.arrays import Array
from .._data.classes import SHORTEST_RUN
from .series import RESTING_S

_FIRST = 3  # beats of a run, which are still compared with the rhythm before it
_LONG_RUN = 8
_FEW = 2
_PREMATURE, _LATE = 0.88, 1.08  # of the interval before
_FAST_S = 0.6
_WIDER, _MUCH_WIDER = -0.02, -0.05  # in sharpness
_NO_P_WAVE = 0.5
_REGULAR = 0.04  # the mean change from one interval to the next


class Evidence(NamedTuple):
    """For each beat, or for those that are asked for."""

    families: Array
    intervals: Array  # their logarithms, beside `RESTING_S`
    sharpness: Callable[[Array], Array]
    ventricular: Callable[[Array], Array]  # the higher of the networks' probabilities
    p_waves: Array


def in_ventricular_run(beats: Evidence, segments: Array) -> Array:
    """`segments` are the first and the stop of each stretch between abrupt changes of rate."""
    inside = _by_family(beats)
    inside[: _opening_tachycardia(beats, segments)] = True
    segments = segments[(np.diff(segments)[:, 0] >= _LONG_RUN) & (segments[:, 0] > _FIRST)]
    opening = segments[:, :1] + np.arange(_FIRST)
    fast = beats.intervals[opening + 1].max(axis=1) < np.log(_FAST_S / RESTING_S)
    segments, opening = segments[fast], opening[fast]
    # A tachycardia has one origin from its onset to its end, even if its shape drifts. Only the
    # shape of the beats before it can return, as after an aberrant start.
    for first, stop in segments[beats.ventricular(opening).min(axis=1) > 0.5].tolist():
        own, earlier = beats.families[first:stop], beats.families[first - _FIRST : first]
        inside[first:stop] |= np.isin(own, own[:_FIRST]) | ~np.isin(own, earlier)
    return inside


def _opening_tachycardia(beats: Evidence, segments: Array) -> int:
    """The beats of a VT that is under way when the recording begins, and so interrupts nothing.

    It is told by its end: a regular tachycardia gives way at once to a narrower shape.
    """
    stop = int(segments[0, 1])
    if not _LONG_RUN <= stop <= len(beats.families) - _LONG_RUN:
        return 0
    own = beats.intervals[:stop]
    if own.mean() >= min(np.log(_FAST_S / RESTING_S), beats.intervals[stop:][:_LONG_RUN].mean()):
        return 0
    last, coming = np.arange(stop - _LONG_RUN, stop), np.arange(stop, stop + _LONG_RUN)
    regular = np.median(np.abs(np.diff(own))) < _REGULAR
    wider = np.median(beats.sharpness(last)) - np.median(beats.sharpness(coming)) < _WIDER
    returns = np.isin(beats.families[coming], beats.families[last[:-1]]).mean() > 0.5
    return stop if regular and wider and not returns else 0


def _by_family(beats: Evidence) -> Array:
    """The beats in runs of a family that is ventricular where it begins."""
    families, count = beats.families, int(beats.families.max()) + 1
    firsts = np.flatnonzero(np.diff(families, prepend=-1))
    sizes, own = np.diff(firsts, append=len(families)), families[firsts]
    in_runs = np.bincount(own, sizes * (sizes >= SHORTEST_RUN), count)
    # It must interrupt a rhythm that is not ventricular itself.
    entries = np.flatnonzero((sizes[:-1] > 1) & (in_runs[own[1:]] > 0)) + 1
    entries = entries[beats.ventricular(firsts[entries] - 1) < 0.5]
    at, lengths = firsts[entries], np.minimum(sizes[entries], _FIRST)

    def mean(values: Array) -> Array:
        totals = np.bincount(own[entries], values, count)
        return np.asarray(totals / (np.bincount(own[entries], minlength=count) + 1e-9))

    rows = at[:, None] + np.minimum(np.arange(_FIRST), lengths[:, None] - 1)
    alone = mean(beats.ventricular(rows).mean(axis=1)) > 0.45
    # A few odd entries must not outweigh the many times that a usual shape returns.
    usual = np.bincount(own[alone[own]], beats.ventricular(firsts[alone[own]]) < 0.5, count)
    alone &= usual <= np.maximum(np.bincount(own, minlength=count) / 2, _FEW)
    interval = mean(beats.intervals[rows].mean(axis=1))
    change = interval - mean(beats.intervals[at - 1] + beats.intervals[at - 2]) / 2
    sharper = mean(beats.sharpness(at) - beats.sharpness(at - 1))
    early = change < np.log(_PREMATURE)
    ventricular = alone & early & ((sharper < _WIDER) | (interval < np.log(_FAST_S / RESTING_S)))
    # The networks know few ventricular beats that come late. An escape rhythm is wide and regular,
    # and no P wave leads it. Bundle branch block keeps the P wave, and mostly the rate.
    # Less width will do where a clear P wave vanishes with the change of shape.
    vanishes = mean(beats.p_waves[at - 2] - beats.p_waves[rows[:, -1]]) > _NO_P_WAVE
    wide = sharper < np.where(vanishes, _WIDER, _MUCH_WIDER)
    for family in np.flatnonzero(wide & (in_runs > 0) & ~ventricular):
        if not early[family] and change[family] < np.log(_LATE):
            continue
        members = np.flatnonzero(np.repeat((own == family) & (sizes >= SHORTEST_RUN), sizes))
        steps = np.abs(np.diff(beats.intervals[members]))[np.diff(members) == 1]
        unled = beats.p_waves[members].mean() < _NO_P_WAVE
        ventricular[family] = unled and np.median(steps) < _REGULAR
    return np.repeat(ventricular[own] & (sizes >= SHORTEST_RUN), sizes)
