"""Second-degree AV block whose P waves hide in the T waves, told by how the beats are grouped.

A group is some conducted beats and the pause of a dropped one, so it lasts one sinus cycle more
than it has beats. Premature beats and blocked premature P waves make groups too, but they reset
the sinus node, and their intervals do not fit such a cycle.
"""

from typing import NamedTuple

import numpy as np

from .._data.spans import Spans
from .._data.table import BeatTable
from .intervals import WINDOW, Flags, Floats, runs

LONGEST_DELAY_S = 0.45  # from the middle of a P wave to the R wave that it causes
HIDDEN_S = (-0.12, 0.55)  # round an R wave, where the complex and T wave may hide a P wave
FIXED_DELAY_S = 0.04  # a smaller change of PR is none
_PAUSE = 1.25  # of the intervals to both sides
_LONGEST_GROUP = 12  # beats
_FEWEST_GROUPS = 4
_SINUS_SWAY = 0.1  # how far one sinus cycle may be from those round it
_DECREMENT = 0.25  # by which RR shortens in a group, as a share of all that PR grows


class _Groups(NamedTuple):
    """Each runs from the beat after one pause to the beat after the next."""

    first: Spans
    last: Spans
    cycle_s: Floats  # of the sinus node
    growth_s: Floats  # of PR, which is what the pause lacks of two cycles
    seen: Flags  # the blocked P wave


def grouped_episodes(rr: Floats, table: BeatTable) -> Spans:
    """The first and last beat of each. `rr` is in a human heart's seconds."""
    groups = _groups(rr, table)
    alike = np.abs(np.diff(np.log(groups.cycle_s))) < _SINUS_SWAY
    chains = runs(alike & (groups.first[1:] == groups.last[:-1])) + np.array([0, 1])
    episodes = []
    for first, stop in chains[np.diff(chains)[:, 0] >= _FEWEST_GROUPS].tolist():
        chain = _Groups._make(column[first:stop] for column in groups)
        if _is_block(chain, rr, table.no_hidden_beat):
            episodes.append([chain.first[0] - 1, chain.last[-1]])
    return np.array(episodes, np.int64).reshape(-1, 2)


def _groups(rr: Floats, table: BeatTable) -> _Groups:
    """Those in which no beat is ventricular or comes before its time."""
    after_pauses = np.flatnonzero(rr[1:-1] > _PAUSE * np.maximum(rr[:-2], rr[2:])) + 2
    first, last = after_pauses[:-1], after_pauses[1:]
    # The P wave that ends the pause rules out fibrillation and flutter.
    delay_s = table.p_waves_s[last, 0].astype(float)
    led = (last - first <= _LONGEST_GROUP) & (delay_s > 0) & (delay_s < LONGEST_DELAY_S)
    first, last, delay_s = first[led], last[led], delay_s[led]
    members = np.minimum(first[:, None] + np.arange(_LONGEST_GROUP), last[:, None] - 1)
    sums_s = rr[members].sum(axis=1) - (_LONGEST_GROUP - (last - first)) * rr[last - 1]
    cycle_s, pause_s = sums_s / (last - first + 1), rr[last - 1]
    fits = rr[members].min(axis=1) > (1 - _SINUS_SWAY) * cycle_s
    fits &= np.isin(table.labels[members], ("N", "S")).all(axis=1)
    # A blocked P wave that could be seen, but is not, was never there.
    blocked_s = delay_s + cycle_s  # before the end of the pause
    seen = np.abs(table.p_waves_s[last, 1] - blocked_s) < _SINUS_SWAY * cycle_s
    fits &= seen | (pause_s - blocked_s < HIDDEN_S[1])
    columns = first, last, cycle_s, 2 * cycle_s - pause_s, seen
    return _Groups(*(column[fits] for column in columns))


def _is_block(chain: _Groups, rr: Floats, no_hidden_beat: Flags) -> bool:
    cycle_s, growth_s = np.median(chain.cycle_s), np.median(chain.growth_s)
    opening_s, closing_s = rr[chain.first], rr[chain.last - 2]
    beside_s = _sinus_cycles_beside(rr, chain.first[0] - 1, chain.last[-1])
    if (beside_s > (1 + _SINUS_SWAY) * np.median(closing_s)).any():
        return False  # the beats are premature after all
    if chain.seen.mean() > 0.5:
        return True
    if growth_s < FIXED_DELAY_S:  # Mobitz II, unless beats were missed
        return bool(growth_s > -FIXED_DELAY_S and no_hidden_beat[chain.last].mean() > 0.5)
    # In Wenckebach block PR grows most at the second beat, so RR shortens. Groups of two cannot
    # show that, and need the sinus rhythm beside them to have their cycle.
    decrements_s = opening_s - closing_s
    error_s = decrements_s.std() / np.sqrt(len(decrements_s) - 1)
    shortens = _DECREMENT * growth_s + error_s < decrements_s.mean() < growth_s
    conducted_s = np.median(opening_s + closing_s) / 2
    goes_on = np.abs(beside_s - cycle_s) < (conducted_s - cycle_s) / 2
    return bool(shortens or goes_on.any())


def _sinus_cycles_beside(rr: Floats, first: int, last: int) -> Floats:
    """The mean interval before and after some beats, where the rhythm is steady there."""
    sides = rr[: max(first - _LONGEST_GROUP // 2, 0)][-WINDOW:], rr[last:][WINDOW // 2 :][:WINDOW]
    whole = np.array([side for side in sides if len(side) == WINDOW]).reshape(-1, WINDOW)
    means_s = whole.mean(axis=1)
    return np.asarray(means_s[np.ptp(whole, axis=1) < 2 * _SINUS_SWAY * means_s])
