"""A row of numbers for each beat, none of which depends on the unit or the polarity."""

import math
from typing import Annotated

from ..._data.arrays import (
    Array,
    Floats1D,
    Floats2D,
    Ints1D,
    Layout,
    Record,
)
from ..._jit import helper, inlined, kernel
from .families import find_family, found_family, join, sharpness
from .plans import ViewPlans
from .state import FAMILIES, P_SLOPE, P_WAVE, QRS, QRS_SLOPE, QRST, STATE, VIEWS
from .timing import TIMING_FEATURES, contrast, describe_timing, follow, squashed
from .views import align, correlation, cut, keep, trace

_BESIDE_USUAL = TIMING_FEATURES
_BESIDE_OTHERS = _BESIDE_USUAL + 4 * VIEWS
_OF_FAMILY = _BESIDE_OTHERS + 2 * VIEWS
_OF_SHAPE = _OF_FAMILY + 9
PRESENT = _OF_SHAPE + 8  # 1 if the lead shows anything at this beat
_NEW_START = 10.0  # after so many seconds without a beat, the electrodes may have been moved


@inlined
def _unlikeness(likeness: float) -> float:
    return squashed(1.0 - likeness, 0.15)


@helper
def _compare_with_usual(state: Record, plan: Record, features: Array) -> float:
    """Returns the likeness of the complexes."""
    beat, usual = state.beat, state.families[state.usual]
    complexes = correlation(beat, usual.shape, QRS_SLOPE, plan)
    gain = min(max(beat.size / usual.shape.size, 1e-3), 1e3)
    for view in range(VIEWS):
        likeness = correlation(beat, usual.shape, view, plan)
        size = gain * beat.norms[view] / usual.shape.norms[view]
        residue = math.sqrt(max(1.0 + size * (size - 2.0 * likeness), 0.0)) + 0.01
        scatter = state.scatter[view] if usual.count > 1.0 and state.scatter[view] else residue
        at = _BESIDE_USUAL + 4 * view
        features[at], features[at + 1] = _unlikeness(likeness), squashed(contrast(size, 1.0), 0.4)
        features[at + 2], features[at + 3] = (
            0.5 * contrast(residue, scatter),
            squashed(scatter, 0.3),
        )
        state.scatter[view] = follow(scatter, min(residue, 1.5 * scatter), 1 / 16, usual.count)
        features[_BESIDE_OTHERS + view] = _unlikeness(correlation(beat, state.previous, view, plan))
    keep(state.previous, beat, plan)
    return complexes


@helper
def _describe_family(slot: int, state: Record, plan: Record, features: Array) -> None:
    own, usual = state.families[slot], state.families[state.usual]
    for view in range(VIEWS):
        at = _BESIDE_OTHERS + VIEWS + view
        if slot == state.usual and own.count:  # as for most beats, and then it is known already
            features[at] = features[_BESIDE_USUAL + 4 * view]
        else:
            likeness = correlation(state.beat, own.shape, view, plan) if own.count else 0.0
            features[at] = _unlikeness(likeness)
    at = _OF_FAMILY
    features[at], features[at + 1] = 1.0 * (slot == state.usual), squashed(own.count, 4.0)
    features[at + 2], features[at + 3] = squashed(own.share, 0.1), squashed(own.votes, 0.1)
    features[at + 4], features[at + 5] = squashed(own.earliness, 0.15), own.p_wave
    features[at + 6], features[at + 7] = squashed(usual.votes, 0.1), usual.p_wave
    features[at + 8] = state.strays


@inlined
def _describe_shape(shape: Record, plan: Record, features: Array, at: int) -> None:
    """Its width, and the size of its T wave and its P wave."""
    features[at] = contrast(sharpness(shape), plan.usual_sharpness)
    features[at + 1] = contrast(shape.norms[QRST], 1.5 * shape.norms[QRS])
    features[at + 2] = squashed(shape.norms[P_WAVE] / shape.norms[QRS], 0.1)
    features[at + 3] = squashed(shape.norms[P_SLOPE] / shape.norms[QRS_SLOPE], 0.1)


@helper
def _describe_beat(rr: float, state: Record, plan: Record, features: Array) -> None:
    usual = state.families[state.usual]
    shift = align(state.signals, usual.shape, plan) if usual.count else 0.0
    cut(state.signals, shift, VIEWS, plan, state.beat)
    slot = -1
    if usual.count:
        slot = find_family(_compare_with_usual(state, plan, features), shift, state, plan)
    state.strays += ((slot < 0) - state.strays) / 16
    slot = found_family(state, plan) if slot < 0 else slot
    _describe_family(slot, state, plan, features)
    _describe_shape(state.beat, plan, features, _OF_SHAPE)
    _describe_shape(usual.shape, plan, features, _OF_SHAPE + 4)
    features[PRESENT] = 1.0
    join(slot, rr, state, plan)


@kernel
def describe(
    steps: Floats1D,
    places: Ints1D,
    peaks: Ints1D,
    rows: Ints1D,
    plans: ViewPlans,
    states: Annotated[Array, Layout(STATE)],
    features: Floats2D,
) -> None:
    """Fill in the peaks' `rows` of `features`, which are zero. Each has its place in `steps`."""
    plan, state = plans[0], states[0]
    rhythm = state.rhythm
    for k in range(len(peaks)):
        rr = (peaks[k] - rhythm.last) * plan.sample_s if rhythm.last else math.inf
        rhythm.last = peaks[k]
        if _NEW_START < rr < math.inf:
            rhythm.count = 0.0
            for slot in range(FAMILIES):
                state.families[slot].votes *= 0.1
        describe_timing(rr, rhythm, features[rows[k]])
        state.beat.size = trace(steps, places[k], plan, state.signals)
        if state.beat.size > 0.0:
            _describe_beat(rr, state, plan, features[rows[k]])
