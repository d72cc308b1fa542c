"""Supraventricular tachycardia (SVT) of any length, which the labels' network sees too little of.

The sinus node speeds up and slows down over several beats, and has a highest rate. A circuit or a
focus starts and stops from one beat to the next.
"""

from collections.abc import Iterator

import numpy as np

from .._data.beats import BeatData
from .._data.classes import LABELS, SHORTEST_RUN
from .._data.options import HUMANS, PRESETS
from .._data.spans import holding, in_runs
from .intervals import WINDOW, Flags, Floats, runs
from .limits import DEFAULTS

_ABRUPT = 0.78  # the fast interval over the slow one, at most
_BEFORE = 4  # intervals that show the rate before a change
_REGULAR = 0.15  # how far the intervals may be from their median
_MOSTLY = 0.8  # of them
_CLEARLY = 0.9  # of the longest interval of a tachycardia
_SEEN_WHOLE = 2 * WINDOW  # intervals. The network can judge so short a run better
_LASTING = 8 * WINDOW  # intervals. A shorter spell at such a rate may be AF, or false beats
_LONGEST_BREAK_S = 30.0  # in which the rhythm cannot be seen
# With one end unseen, or where the slow side may be every second beat, a sinus tachycardia is
# likelier unless the rate is this far over the limit.
BEYOND_DOUBT = 1.3


def in_tachycardia(beats: BeatData, conducted: Flags) -> Flags:
    """Which of the `conducted` beats, that have a supraventricular origin, lie in SVT."""
    known = np.flatnonzero(conducted[:-1] & conducted[1:] & ~np.isnan(beats.rr))
    rr, times, inside = beats.rr[known], beats.times[known], np.zeros(len(conducted), bool)
    if len(known) <= WINDOW + _BEFORE:
        return inside
    racing = runs(beyond_the_sinus_node(rr, beats.preset))
    lasting = [stop - first >= _LASTING and _is_even(rr[first:stop]) for first, stop in racing]
    fast = in_runs(racing[np.array(lasting, bool)], len(rr))
    if beats.preset in HUMANS:
        limit_s = 60 / DEFAULTS[beats.preset].tachycardia_bpm
        ectopic = beats.table.labels[known + 1] == "S"
        # Backwards, an abrupt end is an onset. That finds an episode whose start is not seen.
        for way in (1, -1):
            for episode in _episodes(rr[::way], way * times[::way], ectopic[::way], limit_s):
                fast[::way][episode] = True
        slow = runs(fast & (rr > limit_s))  # between bursts, the sinus node has its turn
        fast &= ~in_runs(slow[np.diff(slow)[:, 0] > 1], len(rr))
        likely = beats.table.probabilities[:, LABELS.index("S")].take(known + 1) > 0.5
        fast |= _likely_runs(rr < _CLEARLY * limit_s, ectopic, likely)
    inside[known[fast] + 1] = True
    return inside


def beyond_the_sinus_node(rr: Floats, preset: str) -> Flags:
    """Which intervals lie in a window of a rate that it does not reach. NaN is slow."""
    limit_s = 60 / PRESETS[preset].fastest_sinus
    at = np.flatnonzero(rr <= limit_s)
    firsts = np.unique(at[:, None] - np.arange(WINDOW)).clip(0)
    firsts = firsts[firsts + WINDOW <= len(rr)]
    firsts = firsts[rr[firsts[:, None] + np.arange(WINDOW)].mean(axis=1) <= limit_s]
    return in_runs(firsts[:, None] + np.array([0, WINDOW]), len(rr))


def _median(rr: Floats) -> float:
    return float(np.sort(rr)[len(rr) // 2])  # NumPy's own takes ten times as long for a few


def _is_even(rr: Floats) -> bool:
    """Unlike flutter or fibrillation, of which only some waves are conducted."""
    return bool(len(rr) > 1 and (np.abs(np.diff(rr)) < _REGULAR * rr[1:]).mean() > _MOSTLY)


def _likely_runs(fast: Flags, ectopic: Flags, likely: Flags) -> Flags:
    """Alone a beat is S only if that is much likelier than N. In a fast run with an S beat, it is
    enough that each is likelier S."""
    found = runs(fast & (likely | ectopic))
    found = found[np.diff(found)[:, 0] >= SHORTEST_RUN]
    return in_runs(found[holding(found, np.flatnonzero(ectopic))], len(fast))


def _episodes(rr: Floats, times: Floats, ectopic: Flags, limit_s: float) -> Iterator[slice]:
    stop, is_backwards = 0, times[0] < 0
    for first, slow_s, fast_s in zip(*_onsets(rr, times, limit_s), strict=True):
        # Amid irregular beats the change may be one of conduction, unless a beat is ectopic.
        # Seen backwards, the last slow interval is the pause in which the sinus node recovers.
        regular = np.abs(rr[first - _BEFORE : first] / slow_s - 1) < 2 * _REGULAR
        regular[-1] |= is_backwards and rr[first - 1] > slow_s
        if first < stop or not (regular.all() or ectopic[first : first + WINDOW].any()):
            continue
        count, abrupt = _extent(rr[first:], times[first:], slow_s)
        own = rr[first : first + count]
        halved = abs(slow_s / fast_s - 2) < _REGULAR
        if abrupt is None or (abrupt and halved):
            steady = abs(_median(own[-WINDOW:]) / fast_s - 1) < _REGULAR
            abrupt = bool(steady and _median(own) < limit_s / BEYOND_DOUBT)
        ectopic_share = ectopic[first : first + count].mean()
        focal = (count > _SEEN_WHOLE and _is_even(own)) or ectopic_share > 1 / 3
        if abrupt and focal and _median(own) < limit_s:
            stop = first + count
            yield slice(first, stop)


def _onsets(rr: Floats, times: Floats, limit_s: float) -> tuple[Floats, Floats, Floats]:
    """Where a regular fast rhythm begins at once, and the intervals before and after."""
    at = np.flatnonzero((rr[1:-WINDOW] < limit_s) & (rr[1:-WINDOW] < rr[: -WINDOW - 1] * 0.9)) + 1
    at = at[at > _BEFORE]
    at = at[np.maximum(rr[at + 1], rr[at + 2]) < np.maximum(rr[at - 1], rr[at - 2]) * _ABRUPT]
    # The first interval may be one of transition, and so may the last slow one.
    before, after = rr[at[:, None] - np.arange(1, _BEFORE + 1)], rr[at[:, None] + np.arange(WINDOW)]
    slow_s, fast_s = np.sort(before)[:, 1], np.median(after, axis=1)
    regular = (np.abs(after / fast_s[:, None] - 1) < _REGULAR).sum(axis=1) >= WINDOW - 1
    unbroken = times[at + 1] - times[at - 2] < 2 * _BEFORE * slow_s
    chosen = regular & unbroken & (fast_s < np.minimum(_ABRUPT * slow_s, limit_s))
    return at[chosen], slow_s[chosen], fast_s[chosen]


def _extent(rr: Floats, times: Floats, slow_s: float) -> tuple[int, bool | None]:
    """How many intervals stay fast, and whether they end abruptly; None if the end is not seen."""
    width = 8 * WINDOW
    while True:  # in growing steps, so that a short episode does not cost a pass over the day
        breaks = np.flatnonzero(np.diff(times[:width]) > _LONGEST_BREAK_S)
        seen = rr[: breaks[0] + 1 if len(breaks) else width]
        slow = runs(seen > (1 + _ABRUPT) / 2 * slow_s * (1 - _REGULAR / 2))
        lasting = slow[np.diff(slow)[:, 0] >= _BEFORE - 1]
        if len(lasting) and (stop := int(lasting[0, 0])) >= _BEFORE:
            last, coming = seen[stop - _BEFORE : stop], seen[stop : stop + _BEFORE - 1]
            return stop, bool(_median(last) < _ABRUPT * _median(coming))
        if len(lasting):
            return 1, False
        if len(seen) < width:
            return len(seen), None
        width *= 8
