"""One list of beats from those that several leads found, each by itself.

A lead is trusted as far as its beats have been beyond doubt. Marks close together are one event,
on which the leads vote: for it if they have a mark, against it if they are readable and have none.
"""

import math
from typing import Annotated, TypeAlias

import numpy as np

from .._data.arrays import (
    Array,
    Ints2D,
    Layout,
    Record,
)
from .._jit import helper, inlined, kernel
from .found import Beats
from .plan import Plans

# `blind` has a bit for each lead that is unusable at that time.
MARK = np.dtype(
    [("time", "i8"), ("evidence", "f4"), ("correlation", "f4"), ("lead", "i8"), ("blind", "i8")],
    align=True,
)
Marks: TypeAlias = Annotated[Array, Layout(MARK)]
LEAD = np.dtype(
    [
        ("count", "i8"),  # its marks so far
        ("last", "i8"),  # the sample of the last
        ("outvoted", "?"),  # whether it was
        ("recent", "f8"),  # their mean merit over some seconds
        ("lasting", "f8"),  # and over about a minute
        ("ahead", "f8"),  # the summed merit of its marks in the outlook
        ("ahead_count", "i8"),
        ("overruled", "i8"),  # peaks that it had no mark for, though it was trusted
        ("mark", "i8"),  # the index of its mark in the present event, or -1
    ],
    align=True,
)
# The lead that marks are taken from; the last peak, and a bit for each lead that had a mark for it.
# `dissent` has a bit for each lead whose mark has been outvoted since.
STATE = np.dtype([("guide", "i8"), ("last", "i8"), ("voters", "i8"), ("dissent", "i8")], align=True)


@inlined
def _samples(steps: int, plan: Record) -> int:
    return int(steps * plan.group >> plan.upsampling_bits)


@inlined
def _merit(mark: Record, plan: Record) -> float:
    """An artefact can be large and stand out. It seldom has the lead's usual shape as well."""
    return float(min(mark.evidence, plan.merit_cap) - plan.strange_cost * (1.0 - mark.correlation))


@inlined
def _gather(marks: Array, first: int, leads: Array, plan: Record) -> int:
    """Note each lead's part in the event that starts at a mark, and return the mark after it."""
    for k in range(len(leads)):
        leads[k].mark, leads[k].ahead, leads[k].ahead_count = -1, 0.0, 0
    start, stop = marks[first].time, first
    outlook, same_beat = _samples(plan.outlook, plan), _samples(plan.same_beat, plan)
    for k in range(first, len(marks)):
        lead, distance = leads[marks[k].lead], marks[k].time - start
        if distance >= outlook:
            break
        if k == stop and distance <= same_beat and lead.mark < 0:
            lead.mark, stop = k, k + 1
        else:
            lead.ahead += _merit(marks[k], plan)
            lead.ahead_count += 1
    return stop


@helper
def _trust(lead: Record, now: int, plan: Record) -> float:
    """From the lead's beats before and after. Long silence may be a pause or a loose electrode."""
    trust: float = lead.recent + plan.lasting_share * (lead.lasting - lead.recent)
    if lead.ahead_count:
        share = max(plan.outlook_share, 1.0 / (1 + lead.count))
        return float(trust + share * (lead.ahead / lead.ahead_count - trust))
    silent = lead.mark < 0 and now - lead.last > _samples(plan.silence, plan)
    return float(min(trust, plan.silent_trust)) if silent else trust


@inlined
def _is_refractory(lead: Record, mark: Record, plan: Record) -> bool:
    """A lead whose own mark has just been outvoted could not mark this too, so cannot object."""
    return bool(lead.outvoted and mark.time - lead.last < _samples(plan.widest, plan))


@inlined
def _is_beat(marks: Array, first: int, agreed: int, leads: Array, plan: Record) -> bool:
    """Votes grow exponentially with trust, so one good lead outweighs many bad ones."""
    if agreed == len(leads):
        return True
    balance = 0.0
    for k in range(len(leads)):
        vote = plan.trust_power * _trust(leads[k], marks[first].time, plan)
        if leads[k].mark >= 0:
            merit = _merit(marks[leads[k].mark], plan)
            balance += math.exp(vote + plan.merit_power * merit - plan.vote_bar)
        elif not (marks[first].blind >> k & 1 or _is_refractory(leads[k], marks[first], plan)):
            balance -= math.exp(vote)
    return balance > 0.0


@inlined
def _choose_mark(marks: Array, leads: Array, state: Record, plan: Record) -> int:
    """Keep to one lead while it is about as good as any: each change of lead jolts an interval."""
    best, best_trust = -1, -math.inf
    for k in range(len(leads)):
        if leads[k].mark >= 0:
            trust = _trust(leads[k], marks[leads[k].mark].time, plan)
            trust += plan.switch_margin if k == state.guide else 0.0
            best, best_trust = (k, trust) if trust > best_trust else (best, best_trust)
    if leads[state.guide].mark >= 0 or leads[best].recent > leads[state.guide].recent:
        state.guide = best
    return int(marks[leads[best].mark].time)


@inlined
def _is_new(peak: int, leads: Array, state: Record, plan: Record) -> bool:
    """Two leads can mark the two ends of one wide complex. Two beats have a lead in common."""
    voters = 0
    for k in range(len(leads)):
        voters |= (leads[k].mark >= 0) << k
    spacing = plan.mark_spacing if voters & state.voters else _samples(plan.widest, plan)
    if state.voters and peak - state.last < spacing:
        return False
    state.last, state.voters = peak, voters
    return True


@inlined
def _follow_merit(lead: Record, mark: Record, plan: Record) -> None:
    """Plain means at first, so that a lead is not doubted merely for being new."""
    lead.count, lead.last = lead.count + 1, mark.time
    merit = _merit(mark, plan)
    lead.recent += max(plan.recent_weight, 1.0 / lead.count) * (merit - lead.recent)
    lead.lasting += max(plan.lasting_weight, 1.0 / lead.count) * (merit - lead.lasting)


@inlined
def _note_dispute(mark: Record, leads: Array, plan: Record) -> None:
    """Leads of one heart seldom overrule one that is itself beyond doubt."""
    for k in range(len(leads)):
        lead = leads[k]
        awake = mark.time - lead.last < _samples(plan.silence, plan) and not mark.blind >> k & 1
        trusted = min(lead.recent, lead.lasting) > plan.silent_trust
        lead.overruled += lead.mark < 0 and awake and trusted


@kernel
def merge(marks: Marks, beats: Beats, lead: int) -> None:
    """Sort a lead's beats into the marks, at whose end there is just room for them."""
    old = len(marks) - len(beats) - 1
    for new in range(len(beats) - 1, -1, -1):
        beat = beats[new]
        while old >= 0 and (marks[old].time, marks[old].lead) > (beat.time, lead):
            marks[old + new + 1] = marks[old]
            old -= 1
        mark = marks[old + new + 1]
        mark.time, mark.evidence, mark.correlation = beat.time, beat.evidence, beat.correlation
        mark.lead, mark.blind = lead, 0


@kernel
def note_blindness(marks: Marks, spans: Ints2D, lead: int, edge: int) -> None:
    """A lead may miss a beat within `edge` of an unusable span, so its silence says nothing."""
    span = 0
    for k in range(len(marks)):
        while span < len(spans) and spans[span, 1] <= marks[k].time - edge:
            span += 1
        blind = span < len(spans) and spans[span, 0] < marks[k].time + 2 * edge
        marks[k].blind = marks[k].blind & ~(1 << lead) | blind << lead


@kernel
def fuse(
    marks: Marks,
    horizon: int,
    plans: Plans,
    states: Annotated[Array, Layout(STATE)],
    leads: Annotated[Array, Layout(LEAD)],
    peaks: Ints2D,
) -> tuple[int, int]:
    """Decide the events whose outlook ends before `horizon`. Marks are in order of time.

    Returns the numbers of marks left, which are moved to the front, and of peaks written. Under
    each peak stands the dissent before it.
    """
    plan, state = plans[0], states[0]
    first = count = 0
    while first < len(marks) and marks[first].time + _samples(plan.outlook, plan) < horizon:
        stop = _gather(marks, first, leads, plan)
        beat = _is_beat(marks, first, stop - first, leads, plan)
        if beat:
            peaks[0, count] = _choose_mark(marks, leads, state, plan)
            new = _is_new(peaks[0, count], leads, state, plan)
            peaks[1, count], state.dissent = state.dissent, 0
            if new and stop - first < len(leads):
                _note_dispute(marks[first], leads, plan)
            count += new
        for k in range(first, stop):
            leads[marks[k].lead].outvoted = not beat
            state.dissent |= (not beat) << marks[k].lead
            _follow_merit(leads[marks[k].lead], marks[k], plan)
        first = stop
    for k in range(first, len(marks)):
        marks[k - first] = marks[k]
    return len(marks) - first, count
