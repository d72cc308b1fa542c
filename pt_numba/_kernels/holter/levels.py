"""What each accepted beat and each rejected peak teaches: SPK, NPK, the RR average, the shape."""

from ..jit import Record, inlined
from ..shape import blend
from .quality import note_beat, note_rejected


@inlined
def _follow_rhythm(interval: float, state: Record, plan: Record) -> None:
    """One average that every interval moves: it cannot lock, as AVERAGE2 does."""
    interval = min(interval, plan.longest_rr)
    if state.rr == 0.0:
        state.rr, state.spread = interval, plan.spread_cap / 2.0
    change = interval / state.rr - 1.0
    state.rr += plan.rr_weight * change * state.rr
    state.spread += plan.spread_weight * (min(abs(change), plan.spread_cap) - state.spread)


@inlined
def _follow_size(beat: Record, state: Record, plan: Record) -> None:
    """The paper's update of SPK, with a cap so that one artefact cannot deafen the detector."""
    state.spk += plan.spk_weight * (min(beat.height, plan.spk_cap * state.spk) - state.spk)
    state.body += plan.spk_weight * (min(beat.body, plan.spk_cap * state.body) - state.body)


@inlined
def _follow_gain(beat: Record, last: Record, state: Record, plan: Record) -> None:
    """Two beats of the usual shape in a row, both far from SPK, mean that the gain has changed."""
    smaller, larger = min(beat.height, last.height), max(beat.height, last.height)
    far = smaller > plan.gain_step * state.spk or larger * plan.gain_step < state.spk
    if far and min(beat.correlation, last.correlation) > plan.gain_correlation:
        state.npk *= beat.height / state.spk
        state.spk, state.body = beat.height, beat.body


@inlined
def follow_beat(beat: Record, last: Record, state: Record, plan: Record) -> None:
    """Learn from an accepted beat, which then becomes `last`."""
    if state.linked:
        note_beat(beat, beat.time - last.time, state, plan)
        _follow_rhythm(float(beat.time - last.time), state, plan)
    _follow_size(beat, state, plan)
    if beat.lag >= 0:
        _follow_gain(beat, last, state, plan)
        if beat.correlation > plan.usual_correlation:
            blend(state.template, beat.segment, beat.lag, plan.usual_weight, plan)
    known = beat.lag < 0 or (
        beat.correlation > plan.known_correlation and beat.evidence > plan.sure
    )
    state.streak = state.streak + 1 if known else max(state.streak - 1, 0)
    state.proven |= state.streak >= plan.proof
    # Most peaks between clean beats are too low to be seen, so NPK has to fall by itself.
    state.npk = max(plan.npk_decay * state.npk, state.spk / 64.0)
    state.linked = True
    last.time, last.correlation = beat.time, beat.correlation
    last.height, last.body = beat.height, beat.body


@inlined
def follow_noise(peak: Record, last: Record, state: Record, plan: Record) -> None:
    """The paper's update of NPK, leaving out the last beat's own tail."""
    note_rejected(peak, last, state, plan)
    if peak.time - last.time > plan.refractory:
        state.npk += plan.npk_weight * (min(peak.height, state.spk) - state.npk)
