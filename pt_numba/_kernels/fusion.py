"""One list of beats from those that several leads found, each by itself.

A lead is trusted as far as its beats round that time were beyond doubt. Marks close together are
one event, on which the leads vote: for it if they have a mark, against it if they are readable and
have none.
"""

import math

import numpy as np

from .jit import Array, Record, helper, inlined, kernel

# `blind` has a bit for each lead that is unusable at that time.
MARK = np.dtype([("time", "i8"), ("evidence", "f8"), ("lead", "i8"), ("blind", "i8")], align=True)
LEAD = np.dtype(
    [
        ("trust", "f8"),  # the running mean of its beats' evidence
        ("last", "i8"),  # the sample of its last mark
        ("mark", "i8"),  # the index of its mark in the present event, or -1
        ("ahead", "f8"),  # the summed evidence of its marks in the outlook
        ("ahead_count", "i8"),
    ],
    align=True,
)
STATE = np.dtype([("guide", "i8"), ("next_free", "i8")], align=True)


@inlined
def _samples(steps: int, plan: Record) -> int:
    return int(steps * plan.group // plan.upsampling)


@inlined
def _evidence(mark: Record, plan: Record) -> float:
    return float(min(mark.evidence, plan.trust_cap))


@helper
def _gather(marks: Array, first: int, leads: Array, plan: Record) -> int:
    """Note each lead's part in the event that starts at a mark, and return the mark after it."""
    for k in range(len(leads)):
        leads[k].mark, leads[k].ahead, leads[k].ahead_count = -1, 0.0, 0
    start, stop = marks[first].time, first
    for k in range(first, len(marks)):
        lead, distance = leads[marks[k].lead], marks[k].time - start
        if distance >= _samples(plan.outlook, plan):
            break
        if k == stop and distance <= _samples(plan.same_beat, plan) and lead.mark < 0:
            lead.mark, stop = k, k + 1
        else:
            lead.ahead += _evidence(marks[k], plan)
            lead.ahead_count += 1
    return stop


@inlined
def _trust(lead: Record, now: int, plan: Record) -> float:
    """From the lead's beats before and after. Long silence may be a pause or a loose electrode."""
    trust: float = lead.trust
    if lead.ahead_count:
        return float(trust + plan.outlook_share * (lead.ahead / lead.ahead_count - trust))
    silent = lead.mark < 0 and now - lead.last > _samples(plan.silence, plan)
    return float(min(trust, plan.silent_trust)) if silent else trust


@helper
def _is_beat(marks: Array, first: int, leads: Array, plan: Record) -> bool:
    """Votes grow exponentially with trust, so one good lead outweighs many bad ones."""
    balance = 0.0
    for k in range(len(leads)):
        vote = plan.trust_power * _trust(leads[k], marks[first].time, plan)
        if leads[k].mark >= 0:
            evidence = _evidence(marks[leads[k].mark], plan)
            balance += math.exp(vote + plan.vote_power * evidence - plan.vote_bar)
        elif not marks[first].blind >> k & 1:
            balance -= math.exp(vote)
    return balance > 0.0


@helper
def _choose_mark(marks: Array, leads: Array, state: Record, plan: Record) -> int:
    """Keep to one lead while it is about as good as any: each change of lead jolts an interval."""
    best, best_trust = -1, -math.inf
    for k in range(len(leads)):
        if leads[k].mark >= 0:
            trust = _trust(leads[k], marks[leads[k].mark].time, plan)
            trust += plan.switch_margin if k == state.guide else 0.0
            best, best_trust = (k, trust) if trust > best_trust else (best, best_trust)
    if leads[state.guide].mark >= 0 or leads[best].trust > leads[state.guide].trust:
        state.guide = best
    return int(marks[leads[best].mark].time)


@kernel
def fuse(
    marks: Array, horizon: int, plan: Record, state: Record, leads: Array, peaks: Array
) -> tuple[int, int]:
    """Decide the events whose outlook ends before `horizon`. Marks are in order of time.

    Returns the numbers of marks used up and of peaks written.
    """
    first = count = 0
    while first < len(marks) and marks[first].time + _samples(plan.outlook, plan) < horizon:
        stop = _gather(marks, first, leads, plan)
        if _is_beat(marks, first, leads, plan):
            peak = _choose_mark(marks, leads, state, plan)
            if peak >= state.next_free:
                peaks[count], state.next_free = peak, peak + plan.mark_spacing
                count += 1
        for k in range(first, stop):
            lead = leads[marks[k].lead]
            lead.trust += plan.trust_weight * (_evidence(marks[k], plan) - lead.trust)
            lead.last = marks[k].time
        first = stop
    return first, count
