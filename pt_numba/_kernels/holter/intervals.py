"""What it costs to call two candidates successive beats, in units of evidence."""

import math

from ..jit import Record, helper, inlined
from .evidence import clip


@inlined
def t_wave_cost(first: Record, second: Record, plan: Record) -> float:
    """Soon after a beat and much blunter.

    The paper compares slopes, and a tall T wave is steep. Its slope over its size is still low.
    """
    soon = clip((plan.t_wave + plan.t_fade - (second.time - first.time)) / plan.t_fade, 0.0, 1.0)
    sharpness = (second.height / second.body) / (first.height / first.body)
    # An ectopic beat is blunt too, but seldom comes as early as the T wave's own summit.
    early = clip((plan.t_wave - (second.time - first.time)) / plan.t_summit, 0.0, 1.0)
    needed = plan.t_sharpness + early * plan.early_t_sharpness
    return float(plan.t_cost * soon * max(1.0 - sharpness / needed, 0.0))


@inlined
def _p_wave_cost(first: Record, second: Record, plan: Record) -> float:
    """Shortly before a beat and less steep."""
    soon = clip((plan.p_wave + plan.p_fade - (second.time - first.time)) / plan.p_fade, 0.0, 1.0)
    return float(plan.p_cost * soon * max(1.0 - first.height / second.height, 0.0))


@inlined
def _crowding_cost(interval: int, plan: Record) -> float:
    """The ventricles are only partly recovered just after the refractory time."""
    return float(plan.crowding_cost * max(1.0 - (interval - plan.refractory) / plan.recovery, 0.0))


@inlined
def _regularity(state: Record, plan: Record) -> float:
    """1 in a steady rhythm, towards 0 in atrial fibrillation, where timing says little."""
    return float(plan.steady_spread / (plan.steady_spread + state.spread))


@inlined
def _early_cost(interval: int, state: Record, plan: Record) -> float:
    """Noise splits an interval in two far more often than an interpolated beat does."""
    early = clip(plan.early_from - interval / state.rr, 0.0, plan.early_cap)
    return float((plan.early_cost + plan.steady_early_cost * _regularity(state, plan)) * early)


@inlined
def late_cost(interval: int, state: Record, plan: Record) -> float:
    """The search-back: a weak candidate is worth more where a beat is missing.

    The cost is capped, so however long a pause lasts it cannot make a beat out of noise.
    """
    late = clip(interval / state.rr - plan.late_from, 0.0, plan.late_cap)
    return float((plan.late_cost + plan.steady_late_cost * _regularity(state, plan)) * late)


@inlined
def _doubt(peak: Record, plan: Record) -> float:
    """Timing cannot overrule a wave of exactly the usual shape: a tachycardia starts at once."""
    if peak.evidence < plan.repeat_evidence:
        return 1.0
    return clip(
        (plan.repeat_correlation - peak.correlation) / plan.repeat_fade, plan.repeat_doubt, 1.0
    )


@helper
def link_cost(first: Record, second: Record, state: Record, plan: Record) -> float:
    """The sum of the costs; infinite within the refractory time."""
    interval = second.time - first.time
    if interval < plan.refractory:
        return math.inf
    cost = t_wave_cost(first, second, plan) + _p_wave_cost(first, second, plan)
    haste = _crowding_cost(interval, plan)
    if state.rr > 0.0:
        haste += _early_cost(interval, state, plan)
        cost += late_cost(interval, state, plan)
    return cost + haste * _doubt(second, plan)
