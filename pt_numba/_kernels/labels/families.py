"""Sorting beats into families by shape, and electing the patient's usual one."""

from ..._data.arrays import Array, Record
from ..._jit import helper, inlined
from ..simd import lane_of
from .state import FAMILIES, QRS, QRS_SLOPE, VIEWS
from .timing import is_interval, relative_change, running_mean
from .views import align, blend, correlations, cut, keep

_SAME, _ALIKE = 0.95, 0.85  # correlations: no other family need be tried; this one will do
_SIZE_RANGE = 2.0  # more than breathing changes a beat
_PUNCTUAL = 0.9  # of the last interval and of the mean one
_RACING = 0.8  # of the usual beat's own interval
_VOTE = 0.01  # so that a lasting change of shape takes over within a minute or two


@inlined
def sharpness(shape: Record) -> float:
    """High for a narrow complex."""
    return float(shape.norms[QRS_SLOPE] / shape.norms[QRS])


@inlined
def _fits(family: Record, size: float) -> bool:
    return bool(size / _SIZE_RANGE < family.shape.size < size * _SIZE_RANGE)


@helper
def find_family(
    signals: Array, similarity: float, shift: float, state: Record, plan: Record
) -> int:
    """The family of the beat in hand, which is left aligned with it; -1 if there is none.

    The beat comes aligned with the usual one, by `shift`, and is this much like it.
    """
    beat, families = state.beat, state.families
    similarity = similarity if _fits(families[state.usual], beat.size) else 0.0
    if similarity > _SAME:
        return int(state.usual)
    best, shift, similarity = (
        (state.usual, shift, similarity) if similarity > _ALIKE else (-1, 0.0, _ALIKE)
    )
    for slot in range(FAMILIES):
        if slot != state.usual and _fits(families[slot], beat.size):
            lag = align(signals, families[slot].shape, plan)
            cut(signals, lag, 1, plan, state.trial)
            fit = lane_of(correlations(state.trial, families[slot].shape, 1, plan), QRS_SLOPE)
            # An outlier that happens to fit better must not split the usual family.
            if fit > similarity + (1.0 - similarity) / (1.0 + families[slot].count) * (best >= 0):
                best, shift, similarity = slot, lag, fit
    if best != state.usual:
        cut(signals, shift, VIEWS, plan, beat)
    return int(best)


@helper
def start_family(state: Record, plan: Record) -> int:
    """Start a family with the beat in hand, in place of the smallest."""
    families, slot = state.families, (state.usual + 1) % FAMILIES
    for other in range(FAMILIES):
        if other != state.usual and families[other].share < families[slot].share:
            slot = other
    slot = state.usual if families[state.usual].count == 0.0 else slot
    family = families[slot]
    family.count = family.share = family.votes = family.earliness = family.p_wave = family.rr = 0.0
    keep(family.shape, state.beat, plan)
    return int(slot)


@inlined
def _vote(slot: int, rr: float, state: Record) -> float:
    """Only punctual beats vote, so that bigeminy cannot win. Wide ones count less, and not at all
    while they race: that is ventricular tachycardia, however long it lasts."""
    rhythm, family, usual = state.rhythm, state.families[slot], state.families[state.usual]
    if not is_interval(rr) or rr < _PUNCTUAL * max(rhythm.recent[1], rhythm.mean):
        return 0.0
    narrowness = 1.0  # of the usual beat, which then need not wait for its new norms
    if slot != state.usual:
        narrowness = (sharpness(family.shape) / sharpness(usual.shape)) ** 2
    if narrowness < _RACING and rr < _RACING * usual.rr:
        return 0.0
    family.rr = running_mean(family.rr, rr, 1 / 16, 1.0 if family.rr == 0.0 else family.count)
    return float(_VOTE * min(max(narrowness, 0.25), 2.0))


@helper
def join(slot: int, rr: float, p_similarity: float, state: Record, plan: Record) -> None:
    """Add the beat in hand to a family."""
    family = state.families[slot]
    family.count += 1.0
    family.p_wave = running_mean(family.p_wave, p_similarity, 1 / 16, family.count)
    if is_interval(rr):
        earliness = relative_change(rr, state.rhythm.mean)
        family.earliness = running_mean(family.earliness, earliness, 1 / 16, family.count)
    blend(family.shape, state.beat, max(1 / 16, 1.0 / family.count), plan)
    vote = _vote(slot, rr, state)
    for other in range(FAMILIES):
        state.families[other].share *= 1.0 - _VOTE
        state.families[other].votes *= 1.0 - vote
    family.share += _VOTE
    family.votes += vote
    if family.votes > state.families[state.usual].votes:
        state.usual = slot
