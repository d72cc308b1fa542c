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
from ..._jit import inlined, kernel
from ..grid import STEP_MARGIN, WIDE
from ..simd import (
    Vector,
    lane_of,
    load,
    maximum,
    minimum,
    narrow,
    prefetch,
    repeat,
    sqrt,
    store,
    where,
    widen,
)
from .families import find_family, join, sharpness, start_family
from .plans import ViewPlans
from .state import FAMILIES, P_SLOPE, P_WAVE, QRS, QRS_SLOPE, QRST, STATE, VIEWS
from .timing import TIMING_FEATURES, relative_change, running_mean, softsign, timing_features
from .views import align, correlations, cut, keep, trace

_BESIDE_USUAL = TIMING_FEATURES
_BESIDE_OTHERS = _BESIDE_USUAL + 4 * VIEWS
_OF_FAMILY = _BESIDE_OTHERS + 2 * VIEWS
_OF_SHAPE = _OF_FAMILY + 9
PRESENT = _OF_SHAPE + 8  # 1 if the lead shows anything at this beat
_NEW_START = 10.0  # after so many seconds without a beat, the electrodes may have been moved


@inlined
def _distance(similarity: Vector) -> Vector:
    return softsign(1.0 - similarity, 0.15)


@inlined
def _put(values: Vector, features: Array, at: int, pitch: int) -> None:
    """Write one feature of each view."""
    narrowed = narrow(values)
    for view in range(VIEWS):
        features[at + pitch * view] = lane_of(narrowed, view)


@inlined
def _compare_with_usual(state: Record, plan: Record, features: Array) -> Vector:
    """Returns the similarity in each view."""
    beat, usual = state.beat, state.families[state.usual]
    similarity = correlations(beat, usual.shape, VIEWS, plan)
    _put(_distance(correlations(beat, state.previous, VIEWS, plan)), features, _BESIDE_OTHERS, 1)
    keep(state.previous, beat, plan)
    gain = min(max(beat.size / usual.shape.size, 1e-3), 1e3)
    size = gain * load(beat.norms, 0) / load(usual.shape.norms, 0)
    residue = sqrt(maximum(1.0 + size * (size - 2.0 * similarity), 0.0)) + 0.01
    scatter = load(state.scatter, 0)
    scatter = where(scatter > 0.0, scatter, residue) if usual.count > 1.0 else residue
    _put(_distance(similarity), features, _BESIDE_USUAL, 4)
    _put(softsign(relative_change(size, 1.0), 0.4), features, _BESIDE_USUAL + 1, 4)
    _put(0.5 * relative_change(residue, scatter), features, _BESIDE_USUAL + 2, 4)
    _put(softsign(scatter, 0.3), features, _BESIDE_USUAL + 3, 4)
    limited = minimum(residue, 1.5 * scatter)
    store(state.scatter, 0, running_mean(scatter, limited, 1 / 16, usual.count))
    return similarity


@inlined
def _family_features(slot: int, state: Record, features: Array) -> None:
    own, usual = state.families[slot], state.families[state.usual]
    at = _OF_FAMILY
    features[at], features[at + 1] = 1.0 * (slot == state.usual), softsign(own.count, 4.0)
    features[at + 2], features[at + 3] = softsign(own.share, 0.1), softsign(own.votes, 0.1)
    features[at + 4], features[at + 5] = softsign(own.earliness, 0.15), own.p_wave
    features[at + 6], features[at + 7] = softsign(usual.votes, 0.1), usual.p_wave
    features[at + 8] = state.outliers


@inlined
def _shape_features(shape: Record, plan: Record, features: Array, at: int) -> None:
    """Its width, and the size of its T wave and its P wave."""
    features[at] = relative_change(sharpness(shape), plan.usual_sharpness)
    features[at + 1] = relative_change(shape.norms[QRST], 1.5 * shape.norms[QRS])
    features[at + 2] = softsign(shape.norms[P_WAVE] / shape.norms[QRS], 0.1)
    features[at + 3] = softsign(shape.norms[P_SLOPE] / shape.norms[QRS_SLOPE], 0.1)


@inlined
def _beat_features(
    signals: Array, shift: float, rr: float, state: Record, plan: Record, features: Array
) -> None:
    """Of the beat in hand, which has been cut from `signals` at the usual beat's alignment."""
    usual = state.families[state.usual]
    slot, similarity = -1, widen(repeat(0.0))
    if usual.count:
        similarity = _compare_with_usual(state, plan, features)
        slot = find_family(signals, lane_of(similarity, QRS_SLOPE), shift, state, plan)
    state.outliers += ((slot < 0) - state.outliers) / 16
    if slot < 0:
        slot, similarity = start_family(state, plan), widen(repeat(0.0))
    elif slot != state.usual:
        similarity = correlations(state.beat, state.families[slot].shape, VIEWS, plan)
    _put(_distance(similarity), features, _BESIDE_OTHERS + VIEWS, 1)
    _family_features(slot, state, features)
    _shape_features(state.beat, plan, features, _OF_SHAPE)
    _shape_features(usual.shape, plan, features, _OF_SHAPE + 4)
    features[PRESENT] = 1.0
    join(slot, rr, lane_of(similarity, P_SLOPE), state, plan)


@inlined
def _interval(peak: int, state: Record, plan: Record) -> float:
    """Move on to a peak, and return the seconds since the last."""
    rhythm = state.rhythm
    rr = (peak - rhythm.last) * plan.sample_s if rhythm.last else math.inf
    rhythm.last = peak
    if _NEW_START < rr < math.inf:
        rhythm.count = 0.0
        for slot in range(FAMILIES):
            state.families[slot].votes *= 0.1
    return float(rr)


@inlined
def _fetch(steps: Array, place: int, plan: Record) -> None:
    for at in range(place - plan.lead_in, place + plan.reach + WIDE, WIDE):
        prefetch(steps, STEP_MARGIN + at)


@kernel
def extract(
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
    coming = trace(steps, places[0], plan, state.signals[0]) if len(peaks) else 0.0
    for k in range(len(peaks)):
        signals, usual, size = state.signals[k % 2], state.families[state.usual], coming
        state.beat.size = size
        # Aligning and cutting each end in a long wait, so work that needs neither follows them.
        shift = align(signals, usual.shape, plan) if usual.count and size > 0.0 else 0.0
        if k + 1 < len(peaks):
            _fetch(steps, places[min(k + 2, len(peaks) - 1)], plan)
            coming = trace(steps, places[k + 1], plan, state.signals[(k + 1) % 2])
        if size > 0.0:
            cut(signals, shift, VIEWS, plan, state.beat)
        rr = _interval(peaks[k], state, plan)
        timing_features(rr, state.rhythm, features[rows[k]])
        if size > 0.0:
            _beat_features(signals, shift, rr, state, plan, features[rows[k]])
