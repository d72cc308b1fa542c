"""Atrioventricular (AV) block of the second or third degree: P waves that come on time, and are
not conducted."""

import numpy as np

from .._data.beats import BeatData
from .._data.options import PRESETS
from .._data.spans import Spans, bridged, in_runs
from .grouped_beats import FIXED_DELAY_S, HIDDEN_S, LONGEST_DELAY_S, grouped_episodes
from .intervals import WINDOW, Flags, Floats, runs

_CYCLE_S = (0.4, 1.6)  # of the sinus node
# The cycle that holds a QRS complex is often a tenth shorter. An ectopic P wave is earlier still.
_ON_TIME = 0.15
_PREMATURE = 0.85  # of the next interval
_LIKE_ITS_NEIGHBOUR = 0.25  # how far the sinus cycle may be from a conducted interval
_REPEATS = 2  # dropped beats, among the intervals round one
_UNSEEN = 32  # intervals, or as many as the episode has
_HALVED = 0.1  # how far a rate may be from half of another


def find_block(beats: BeatData) -> Spans:
    """The first and last beat of each episode."""
    rr = beats.rr / PRESETS[beats.preset].scale
    at, cycles_s, drifting = _unconducted(beats)
    # The sinus P wave after a premature ventricular beat meets refractory ventricles.
    before, after = rr[np.maximum(at - 1, 0)], rr[np.minimum(at + 1, len(rr) - 1)]
    refractory = (beats.table.labels[at] == "V") & (before < _PREMATURE * rr[at])
    # One wave in each interval may be a U wave, unless it drifts through them.
    sound = ~refractory & ((cycles_s < _PREMATURE * rr[at]) | drifting)
    at, cycles_s, neighbours = at[sound], cycles_s[sound], np.fmin(before, after)[sound]
    # One dropped beat leaves a gap in its rhythm. In a steadily slow one most intervals must agree,
    # since a ripple may pass for a P wave.
    dropped = (np.abs(neighbours / cycles_s - 1) < _LIKE_ITS_NEIGHBOUR) & (
        cycles_s < _PREMATURE * rr[at]
    )
    each = np.unique(at)
    nearby = np.diff(np.searchsorted(each, at[:, None] + [-WINDOW, WINDOW + 1]))[:, 0]
    # After a lone ectopic beat the pause has another cause. In Wenckebach block, which repeats,
    # beats only seem ectopic.
    dropped &= (beats.table.labels[at] != "S") | (nearby > _REPEATS)
    blocked = at[dropped | (nearby >= WINDOW)]
    found = np.concatenate([np.c_[blocked, blocked + 1], grouped_episodes(rr, beats.table)])
    return _while_steady(bridged(found, WINDOW), rr)


def _while_steady(episodes: Spans, rr: Floats) -> Spans:
    """Conduction cannot return without a change of rate, so a long episode goes on while there is
    none. For a while its P waves may hide in the complexes."""
    for episode in (own for own in episodes if own[1] - own[0] >= 2 * WINDOW):
        first, stop = episode
        reach = max(stop - first, _UNSEEN)
        episode[0] -= _count_steady(rr[first::-1][:reach])
        episode[1] += _count_steady(rr[stop - 1 :][:reach])
    return bridged(episodes, WINDOW)


def _count_steady(rr: Floats) -> int:
    """The intervals after the first, up to a change of rate."""
    steady = np.abs(np.diff(np.log(rr))) < _ON_TIME
    return int(np.append(steady, False).argmin())


def _unconducted(beats: BeatData) -> tuple[Spans, Floats, Flags]:
    """For each such P wave: its interval, the sinus cycle there in a human heart's seconds, and
    whether the wave lies elsewhere in its interval than the wave before."""
    rows = np.flatnonzero(beats.table.p_waves_s[:, 0].view(np.uint16))
    delays = beats.table.p_waves_s[rows, ::-1].astype(float)
    rows, delays = np.broadcast_to(rows[:, None], delays.shape)[delays > 0], delays[delays > 0]
    beat_times = beats.peaks / beats.samples_per_s
    # A wave counts only in the interval that it was found in, which an edit may have cut short.
    own = (rows > 0) & (beat_times[rows] - delays > beat_times[rows - 1])
    rows, delays = rows[own], delays[own]
    times = beat_times[rows] - delays
    lone = np.flatnonzero(delays[1:-1] > LONGEST_DELAY_S) + 1
    earlier, later = times[lone] - times[lone - 1], times[lone + 1] - times[lone]
    cycles_s, longer = np.minimum(earlier, later), np.maximum(earlier, later)
    middles = times[lone] + np.where(later > earlier, later, -earlier) / 2
    since = middles - beat_times[np.searchsorted(beat_times, middles - HIDDEN_S[0]) - 1]
    may_hide = since < HIDDEN_S[1]  # a further P wave, halfway through the longer cycle
    cycles = np.where(may_hide & (longer > 1.5 * cycles_s), 2, 1)
    on_time = np.abs(np.log(longer / cycles / np.maximum(cycles_s, 1e-3))) < _ON_TIME
    shortest_s, longest_s = _CYCLE_S[0], np.where(may_hide, 2, 1) * _CYCLE_S[1]
    on_time &= (cycles_s > shortest_s) & (cycles_s < longest_s)
    lone, couplings = lone[on_time], times - beat_times[rows - 1]
    moves = (np.abs(own[lone] - own[lone - 1]) for own in (delays, couplings))
    return rows[lone] - 1, cycles_s[on_time], np.minimum(*moves) > FIXED_DELAY_S


def dissociated(beats: BeatData, in_block: Flags) -> Flags:
    """Which beats lie in complete block: no interval is a sinus cycle, and no PR repeats."""
    episodes, complete = runs(in_block), []
    for first, stop in episodes.tolist():
        delays = beats.table.p_waves_s[first + 1 : stop, 0].astype(float)
        alike = (np.abs(np.diff(delays)) < FIXED_DELAY_S) & (delays[1:] < LONGEST_DELAY_S)
        steady = np.abs(np.diff(np.log(beats.rr[first : stop - 1]))) < _ON_TIME
        complete.append(2 * alike.sum() < len(alike) and steady.mean() > 0.8)
    return in_runs(episodes[np.array(complete, bool)], len(in_block))


def halvings(nn: Floats) -> int:
    """How often some NN intervals abruptly become twice or half as long, and stay so."""
    nn = nn[~np.isnan(nn)]
    steps = nn[3:-2] / nn[2:-3] if len(nn) > 5 else nn[:0]
    at = np.flatnonzero(np.abs(np.maximum(steps, 1 / steps) / 2 - 1) < _HALVED)
    sides = nn[at[:, None] + np.arange(6)].reshape(-1, 2, 3)
    return int((np.ptp(sides, axis=2) < _HALVED * sides.mean(axis=2)).all(axis=1).sum())
