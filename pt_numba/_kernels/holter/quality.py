"""Tallies from which the user can be warned at the end. No decision depends on them."""

from ..jit import Record, inlined


@inlined
def _erratic(interval: int, state: Record, plan: Record) -> float:
    """How far an interval is from the last, or from the one before, which bigeminy repeats."""
    change = min(abs(interval - state.intervals[0]), abs(interval - state.intervals[1]))
    state.intervals[0], state.intervals[1] = interval, state.intervals[0]
    return float(min(change / interval, plan.spread_cap))


@inlined
def note_beat(beat: Record, interval: int, state: Record, plan: Record) -> None:
    """Time the stretches in which beats are both weak and erratic.

    Electrode motion yields such beats. A fibrillating heart's are erratic too, but not weak.
    """
    weakness = max(plan.clear_evidence - beat.evidence, 0.0)
    shortfall = weakness + plan.erratic_cost * _erratic(interval, state, plan)
    state.shortfall += plan.shortfall_weight * (shortfall - state.shortfall)
    if state.shortfall < plan.doubted_shortfall:
        state.doubted_run = 0
        return
    counted = state.doubted_run if state.doubted_run >= plan.sustained else 0
    state.doubted_run += min(interval, plan.longest_rr)
    if state.doubted_run >= plan.sustained:
        if state.doubted_steps == 0:
            state.first_doubted = beat.time - state.doubted_run
        state.doubted_steps += state.doubted_run - counted


@inlined
def note_rejected(peak: Record, last: Record, state: Record, plan: Record) -> None:
    """Count rejected peaks that are just like beats: the preset may be too slow."""
    apart = 4 * (peak.time - last.time) > plan.refractory
    state.too_fast += (
        apart and peak.correlation > plan.known_correlation and 1.5 * peak.height > state.spk
    )
