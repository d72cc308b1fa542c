"""The reasons for a decision, for those who ask. No decision depends on them."""

import math

from ..found import ACCEPTED, NOISE, SEARCHED_BACK, T_WAVE, Found, emit_verdict
from ..jit import Record, helper, inlined
from .intervals import t_wave_cost


@helper
def _explain(
    peak: Record, last: Record, beat: bool, state: Record, plan: Record, found: Found
) -> None:
    if beat:
        kind = ACCEPTED if peak.evidence > 0.0 else SEARCHED_BACK
    else:
        soon = state.linked and peak.time - last.time >= plan.refractory // 2
        kind = T_WAVE if soon and t_wave_cost(last, peak, plan) > 0.0 else NOISE
    levels = (math.nan, math.nan, state.spk, state.npk)
    emit_verdict(found, peak.time, kind, peak.height, levels)


@inlined
def explain(
    peak: Record, last: Record, beat: bool, state: Record, plan: Record, found: Found
) -> None:
    """Record the verdict on a weighed candidate, before it changes the levels."""
    if len(found.verdicts):
        _explain(peak, last, beat, state, plan, found)
