"""Choosing among undecided candidates: the sequence with the most evidence less its link costs.

This is the paper's refractory time, T-wave test and search-back as one decision, by dynamic
programming, so that a doubtful peak is judged by what follows it as well as by what came before.
"""

import math

from ..found import Found, emit_beat
from ..jit import Array, Record, helper
from .decisions import explain
from .intervals import late_cost, link_cost
from .levels import follow_beat, follow_noise


@helper
def extend(pending: Array, slot: int, state: Record, plan: Record) -> None:
    """Find the best path that ends in a candidate."""
    peak = pending[slot]
    peak.score, peak.parent = -math.inf, 0
    for parent in range(slot):
        score = pending[parent].score
        if parent > 0 or state.linked:
            score -= link_cost(pending[parent], peak, state, plan)
        if score > peak.score:
            peak.score, peak.parent = score, parent
    peak.score += peak.evidence


@helper
def commit(pending: Array, end: int, until: int, state: Record, plan: Record, found: Found) -> None:
    """Decide the candidates up to the step `until`: those on the path to `end` are beats."""
    on_path = 0
    while end > 0:
        on_path |= 1 << end
        end = pending[end].parent
    count, state.count = state.count, 0
    for slot in range(1, count + 1):
        peak = pending[slot]
        if peak.time > until:
            state.count += 1
            pending[state.count] = peak
        elif on_path >> slot & 1:
            explain(peak, pending[0], True, state, plan, found)
            follow_beat(peak, pending[0], state, plan)
            emit_beat(found, peak.time, peak.evidence, peak.correlation)
        else:
            explain(peak, pending[0], False, state, plan, found)
            follow_noise(peak, pending[0], state, plan)
    for slot in range(1, state.count + 1):
        extend(pending, slot, state, plan)


@helper
def settle(pending: Array, now: int, until: int, state: Record, plan: Record, found: Found) -> None:
    """Commit to the path that is best at the step `now`, with no sure beat to end it."""
    best, best_score = 0, -math.inf
    for slot in range(state.count + 1):
        score = pending[slot].score
        if slot > 0 and pending[slot].evidence < plan.least_last:
            continue  # only a beat after it can show that it fills a gap and does not begin a pause
        if state.rr > 0.0 and (slot > 0 or state.linked):
            score -= late_cost(now - pending[slot].time, state, plan)
        if score > best_score:
            best, best_score = slot, score
    commit(pending, best, until, state, plan, found)
