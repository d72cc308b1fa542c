"""How much a candidate, taken by itself, looks like a beat.

This takes the place of the paper's two thresholds. Evidence is a sum of weighted logarithms, so
that one strong cue can make up for a weak one, and zero is the threshold.
"""

import math

from ..jit import Record, helper, inlined
from ..shape import match


@inlined
def clip(value: float, low: float, high: float) -> float:
    """Limit a value to a range."""
    return min(max(value, low), high)


@inlined
def _fit(correlation: float, chance: float) -> float:
    """0 for a correlation that noise reaches by chance, 1 for a perfect one."""
    return clip((correlation - chance) / (1.0 - chance), 0.0, 1.0)


@inlined
def _as_usual_beat(peak: Record, size: float, contrast: float, plan: Record) -> float:
    """A beat may be small if it has just the usual shape: gain and posture change its size."""
    fit = _fit(peak.correlation, plan.usual_chance)
    return float(
        plan.usual_fit * fit * fit
        + plan.usual_contrast * contrast
        + (plan.usual_small + plan.misfit_small * (1.0 - fit)) * min(size, 0.0)
        - plan.usual_bar
    )


@inlined
def _as_other_beat(size: float, body: float, contrast: float, plan: Record) -> float:
    """A beat of another shape has to stand clear of the noise, and be large: steep or wide."""
    return float(
        plan.other_contrast * contrast
        + plan.other_small * min(size + plan.small_slack, 0.0)
        + plan.other_tiny * min(size + plan.tiny_slack, 0.0)
        + plan.other_body * min(body, 0.0)
        - plan.other_bar
    )


@helper
def weigh(peak: Record, state: Record, plan: Record) -> None:
    """Fill in a candidate's correlation to the usual beat, and its evidence."""
    peak.correlation, peak.lag = match(peak.segment, state.template, plan)
    size = math.log(peak.height / state.spk)
    body = math.log(peak.body / state.body)
    contrast = math.log(min(peak.contrast, plan.full_contrast))
    above_noise = math.log(clip(peak.height / state.npk, 0.5, plan.full_above_noise))

    usual = _as_usual_beat(peak, size, contrast, plan) + plan.usual_above_noise * above_noise
    other = _as_other_beat(size, body, contrast, plan) + plan.other_above_noise * above_noise
    peak.evidence = max(usual, other) - plan.shift_cost * max(peak.shift - plan.shift_slack, 0.0)
