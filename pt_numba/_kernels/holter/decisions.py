"""The reasons for a decision, for those who ask. No decision depends on them.

These rules have no thresholds, only two bars for the evidence. What stands in for a threshold is
the height at which a candidate would just reach a bar, were it scaled with its shape, the noise
round it and the levels as they are.
"""

import math

from ..found import ACCEPTED, NOISE, SEARCHED_BACK, T_WAVE, Found, emit_decision
from ..jit import Record, helper, inlined
from .evidence import weigh
from .intervals import t_wave_cost
from .peaks import measure_contrast, measure_shape
from .state import Block

_FIRST_STRIDE = 5.0  # of a logarithm: the search reaches e**10 times the height, up or down
_LAST_STRIDE = 1e-5


@helper
def find_thresholds(peak: Record, block: Block, at: int, state: Record, plan: Record) -> None:
    """Bisect for both heights: evidence never falls as a peak grows.

    This comes before the rules look at the peak, and they measure afresh whatever they need. The
    first trial is the true height, so a threshold is never on the wrong side of it.
    """
    measure_contrast(peak, block.cells, at, plan)
    measure_shape(peak, block, plan)
    height, body, contrast = peak.height, peak.body, peak.contrast
    for which in range(2):
        scale, stride = 1.0, _FIRST_STRIDE
        while stride > _LAST_STRIDE:
            peak.height, peak.body, peak.contrast = scale * height, scale * body, scale * contrast
            weigh(peak, state, plan)
            scale *= math.exp(-stride if peak.evidence > which * plan.hopeless else stride)
            stride *= 0.5
        peak.thresholds[which] = scale * height
    peak.height = height


@helper
def _explain(
    peak: Record, last: Record, beat: bool, state: Record, plan: Record, found: Found
) -> None:
    if beat:
        kind = ACCEPTED if peak.evidence > 0.0 else SEARCHED_BACK
    else:
        soon = state.linked and peak.time - last.time >= plan.refractory // 2
        kind = T_WAVE if soon and t_wave_cost(last, peak, plan) > 0.0 else NOISE
    # A clear beat is taken unweighed, so its height was enough whatever its evidence would be.
    most = peak.height if peak.lag < 0 else math.inf
    levels = (min(peak.thresholds[0], most), min(peak.thresholds[1], most), state.spk, state.npk)
    emit_decision(found, peak.time, kind, peak.height, levels)


@inlined
def explain(
    peak: Record, last: Record, beat: bool, state: Record, plan: Record, found: Found
) -> None:
    """Record the decision on a weighed candidate, before it changes the levels."""
    if len(found.decisions):
        _explain(peak, last, beat, state, plan, found)
