"""Choosing among the network's candidates: the sequence with the most evidence and best rhythm.

This is dynamic programming in which each path keeps its own RR average, so that a steady rhythm
can be followed through noise, and found again after a wrong turn. Candidates are numbered as they
come, and lie in a ring.
"""

import math

from ..._data.arrays import Array, Record
from ..._jit import helper, inlined
from .levels import clip, follow_rhythm
from .state import SLOTS


@inlined
def _expect(candidate: Record, rr: float, spread: float, plan: Record) -> None:
    """Punctuality is worth much in a steady rhythm, and nothing in atrial fibrillation."""
    candidate.rr, candidate.spread = rr, spread
    candidate.strictness = 1.0 / ((spread + plan.least_spread) * max(rr, 1.0))
    candidate.reward = plan.punctual_reward * max(1.0 - spread / plan.erratic_spread, 0.0)


@inlined
def begin(candidates: Array, state: Record, plan: Record) -> None:
    """Every path starts from the last beat."""
    root = candidates[0]
    root.time, root.score = state.last, 0.0
    _expect(root, state.rr, state.spread, plan)
    root.evidence, root.parent, state.count, state.best = 0.0, 0, 1, 0


@inlined
def _timing(time: int, parent: Record, state: Record, plan: Record) -> float:
    """The cost is capped: ectopic beats and pauses are real, and must not be argued away."""
    interval = time - parent.time
    if interval > plan.silence and time - state.last > plan.longest_pause:
        # Stray waves do not show that there is an ECG, and less so the longer there has been none.
        return float(-plan.opening_cost * clip(time / plan.pause, 1.0, plan.opening_beats))
    error = (interval - parent.rr) * parent.strictness
    return float(max(parent.reward - plan.timing_cost * error * error, -plan.untimely_cost))


@helper
def extend(
    time: int, odds: float, evidence: float, candidates: Array, state: Record, plan: Record
) -> None:
    """Add a candidate at the end of the best path that can lead to it."""
    if state.count - state.best >= SLOTS // 2:  # after long noise, the ring would lose the best
        candidates[state.count % SLOTS] = candidates[state.best % SLOTS]
        state.best, state.count = state.count, state.count + 1
    parent, score = -1, -math.inf
    for number in range(state.count - 1, max(state.count - SLOTS, -1), -1):
        earlier = candidates[number % SLOTS]
        interval = time - earlier.time
        if interval >= plan.refractory and earlier.score + earlier.reward > score:
            linked = earlier.score + _timing(time, earlier, state, plan)
            parent, score = (number, linked) if linked > score else (parent, score)
        if interval > plan.pause and number <= state.best:
            break
    if parent < 0:
        return
    new, earlier = candidates[state.count % SLOTS], candidates[parent % SLOTS]
    new.time, new.odds, new.evidence, new.parent = time, odds, evidence, parent
    new.score = score + evidence + plan.conviction * max(min(odds, evidence) - plan.sure, 0.0)
    rr, spread = follow_rhythm(float(time - earlier.time), earlier.rr, earlier.spread, plan)
    _expect(new, rr, spread, plan)
    if new.score > candidates[state.best % SLOTS].score:
        state.best = state.count
    state.count += 1


@helper
def first_undecided(candidates: Array, state: Record, plan: Record) -> int:
    """Link the best path forwards from where all is decided, and return its start; -1 if empty."""
    number, child = state.best, -1
    undecided = max(state.horizon, state.last + plan.refractory)
    while number > max(state.count - SLOTS, 0) and candidates[number % SLOTS].time >= undecided:
        candidates[number % SLOTS].child = child
        number, child = candidates[number % SLOTS].parent, number
    return int(child)
