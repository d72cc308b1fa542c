"""The decision rules of Pan and Tompkins (1985), one function each, under the paper's names.

Levels come in pairs: index I for the integral, F for the band-passed (filtered) signal.
"""

import math
from typing import Annotated

import numpy as np

from .._data.arrays import (
    Array,
    Floats1D,
    Floats2D,
    Ints2D,
    Layout,
    Record,
)
from .._jit import helper, inlined, kernel
from .candidates import is_blocked, measure
from .found import (
    ACCEPTED,
    NOISE,
    SEARCHED_BACK,
    T_WAVE,
    Beats,
    Decisions,
    Found,
    emit_beat,
    emit_decision,
)
from .grid import BAND, BLOCKED, CELL, CELL_MARGIN, GAP_LAG, LOW, TOP
from .plan import Plans

I, F = 0, 1  # noqa: E741
_INTERVALS = 8

CANDIDATE = np.dtype([("time", "i8"), ("size", "f8", 2), ("slope", "f8")], align=True)
SLOTS = 256  # more than `plan.search_back` can hold: peaks lie two cells apart at least
STATE = np.dtype(
    [
        ("cell", "i8"),  # the next to be read
        ("due", "i8"),  # the cell that the next piece of work needs the signal up to
        ("horizon", "i8"),  # the step before which all is decided
        ("learned", "?"),
        ("rising", "?"),  # the integral has a peak that is not yet final
        ("peak_cell", "i8"),
        ("peak_top", "f8"),
        ("spk", "f8", 2),
        ("npk", "f8", 2),
        ("count", "i8"),  # beats since learning
        ("last", "i8"),
        ("last_slope", "f8"),
        ("recent", "f8", _INTERVALS),  # newest first
        ("selected", "f8", _INTERVALS),
        ("rr_average1", "f8"),
        ("rr_average2", "f8"),
        ("irregular", "?"),
        ("kept", "i8"),  # noise peaks since the last beat, for the search-back
        ("beats", "i8"),  # emitted by this call
        ("spans", "i8"),  # none: these rules call nothing unreadable
        ("decisions", "i8"),
    ],
    align=True,
)


@helper
def learn_levels(state: Record, cells: Array, cell: int, plan: Record) -> None:
    """Learning phase 1. The paper gives no formula: we take the largest value and the mean."""
    state.spk[I] = state.spk[F] = state.npk[I] = state.npk[F] = 0.0
    for at in range(cell, cell + plan.learning_cells):
        if cells[BLOCKED, at - GAP_LAG] == 0.0:
            for signal, size in ((I, float(cells[TOP, at]) ** 2), (F, float(cells[BAND, at]))):
                state.spk[signal] = max(state.spk[signal], size * plan.first_signal_share)
                state.npk[signal] += size * plan.first_noise_share / plan.learning_cells
    state.learned, state.irregular = True, False
    state.count = state.kept = 0


@helper
def threshold1(state: Record, signal: int) -> float:
    """A quarter of the way from noise to signal; half that in an irregular rhythm."""
    level: float = state.npk[signal] + 0.25 * (state.spk[signal] - state.npk[signal])
    return 0.5 * level if state.irregular else level


@helper
def passes(state: Record, peak: Record, share: float) -> bool:
    """A beat must pass in both signals. `share` is 1 for THRESHOLD1 and 0.5 for THRESHOLD2."""
    return bool(
        peak.size[I] > share * threshold1(state, I) and peak.size[F] > share * threshold1(state, F)
    )


@inlined
def update_level(level: Array, peak: Record, weight: float) -> None:
    """SPK or NPK = weight PEAK + (1 - weight) of itself."""
    for signal in (I, F):
        level[signal] = weight * peak.size[signal] + (1.0 - weight) * level[signal]


@inlined
def _push(intervals: Array, interval: float) -> float:
    """Add the newest interval, drop the oldest and return the mean."""
    summed = interval
    for k in range(_INTERVALS - 1, 0, -1):
        intervals[k] = intervals[k - 1]
        summed += intervals[k]
    intervals[0] = interval
    return summed / _INTERVALS


@inlined
def _within_limits(interval: float, average: float) -> bool:
    return 0.92 * average <= interval <= 1.16 * average


@helper
def update_rr_averages(state: Record, interval: float) -> None:
    """AVERAGE1 follows every interval, AVERAGE2 those near it; when all are, the two are equal."""
    if state.count == 1:  # learning phase 2: the first interval stands for all eight
        for k in range(_INTERVALS):
            state.recent[k] = state.selected[k] = interval
        state.rr_average2 = interval
    state.rr_average1 = _push(state.recent, interval)
    if _within_limits(interval, state.rr_average2):
        state.rr_average2 = _push(state.selected, interval)
    state.irregular = False
    for k in range(_INTERVALS):
        state.irregular |= not _within_limits(state.recent[k], state.rr_average2)
    if not state.irregular:
        state.rr_average2 = state.rr_average1


@helper
def is_refractory(state: Record, peak: Record, plan: Record) -> bool:
    """No beat within 200 ms of the last."""
    return bool(state.count > 0 and peak.time - state.last < plan.refractory)


@helper
def is_t_wave(state: Record, peak: Record, plan: Record) -> bool:
    """Within 360 ms of the last beat, and less than half as steep."""
    soon = state.count > 0 and peak.time - state.last < plan.t_wave
    return bool(soon and peak.slope < 0.5 * state.last_slope)


@helper
def _explain(state: Record, peak: Record, kind: int, found: Found) -> None:
    if len(found.decisions):
        first, spk, npk = threshold1(state, I), state.spk[I], state.npk[I]
        levels = (math.sqrt(first), math.sqrt(0.5 * first), math.sqrt(spk), math.sqrt(npk))
        emit_decision(found, peak.time, kind, math.sqrt(peak.size[I]), levels)


@helper
def _accept(state: Record, peak: Record, weight: float, plan: Record, found: Found) -> None:
    update_level(state.spk, peak, weight)
    if state.count > 0:
        update_rr_averages(state, float(peak.time - state.last))
    state.count += 1
    state.last, state.last_slope = peak.time, peak.slope
    # Only the weighing of several leads reads the evidence: how far the peak stands above noise.
    above_noise = peak.size[I] / max(state.npk[I], 1e-3 * peak.size[I])
    emit_beat(found, peak.time, math.log(above_noise), 1.0)


@helper
def _forget(state: Record, peaks: Array, until: int) -> None:
    """Drop the kept peaks up to the time `until`."""
    kept = 0
    for k in range(state.kept):
        if peaks[k].time > until:
            peaks[kept] = peaks[k]
            kept += 1
    state.kept = kept


@inlined
def search_back(state: Record, peaks: Array, now: int, plan: Record, found: Found) -> None:
    """After 166 % of AVERAGE2 without a beat, take the largest peak above THRESHOLD2."""
    if state.count < 2 or now - state.last <= 1.66 * state.rr_average2:
        return
    _forget(state, peaks, now - plan.search_back)
    best = -1
    for k in range(state.kept):
        peak = peaks[k]
        eligible = not (is_refractory(state, peak, plan) or is_t_wave(state, peak, plan))
        if eligible and passes(state, peak, 0.5):
            best = k if best < 0 or peak.size[I] > peaks[best].size[I] else best
    if best >= 0:
        _explain(state, peaks[best], SEARCHED_BACK, found)
        _accept(state, peaks[best], 0.25, plan, found)
    _forget(state, peaks, state.last if best >= 0 else now)


@helper
def classify(state: Record, peaks: Array, plan: Record, found: Found) -> None:
    """Call the newest peak, `peaks[state.kept]`, a beat or noise."""
    peak = peaks[state.kept]
    if is_refractory(state, peak, plan):
        return
    if passes(state, peak, 1.0) and not is_t_wave(state, peak, plan):
        _explain(state, peak, ACCEPTED, found)
        _accept(state, peak, 0.125, plan, found)
        state.kept = 0
    else:
        _explain(state, peak, T_WAVE if passes(state, peak, 1.0) else NOISE, found)
        update_level(state.npk, peak, 0.125)
        state.kept += 1
        _forget(state, peaks, peak.time - plan.search_back)


@inlined
def peak_is_final(state: Record, cells: Array, at: int) -> bool:
    """Follow the integral up to a peak, which is final once it has fallen to half."""
    top = float(cells[TOP, at]) ** 2
    if top > (state.peak_top if state.rising else float(cells[TOP, at - 1]) ** 2):
        state.rising, state.peak_cell, state.peak_top = True, state.cell, top
    elif state.rising and float(cells[LOW, at]) ** 2 < 0.5 * state.peak_top:
        state.rising = False
        return True
    return False


@kernel
def decide(
    steps: Floats1D,
    cells: Floats2D,
    origin: int,
    stop: int,
    final: bool,
    plans: Plans,
    states: Annotated[Array, Layout(STATE)],
    peaks: Annotated[Array, Layout(CANDIDATE)],
    beats: Beats,
    spans: Ints2D,
    decisions: Decisions,
) -> tuple[int, int]:
    """Carry the rules on to cell `stop` of the recording. `cells` starts at its cell `origin`.

    Returns the numbers of beats and spans written.
    """
    plan, state = plans[0], states[0]
    found = Found(beats, spans, decisions, state)
    state.beats = state.decisions = 0
    shift = CELL_MARGIN - origin
    while state.cell < stop:
        at = state.cell + shift
        if cells[BLOCKED, at - GAP_LAG] > 0.0:
            state.learned = False  # the electrode may come back with another gain
        elif not state.learned:
            if state.cell + plan.learning_cells > stop and not final:
                break
            learn_levels(state, cells, at, plan)
        recent = (state.cell - state.peak_cell) * CELL < plan.search_back
        if peak_is_final(state, cells, at) and recent:
            step, band, slope = measure(cells, state.peak_cell + shift, plan)
            if origin * CELL + step + plan.location_reach > stop * CELL and not final:
                state.rising = True  # come back when there is enough signal to place a mark
                break
            if not is_blocked(cells, step):
                peak = peaks[state.kept]
                peak.time, peak.slope = origin * CELL + step, slope
                peak.size[I], peak.size[F] = state.peak_top, band
                classify(state, peaks, plan, found)
        if state.learned and not state.rising:
            search_back(state, peaks, state.cell * CELL - plan.delay, plan, found)
        state.cell += 1
    state.due, state.horizon = state.cell + 1, state.cell * CELL - plan.look_back
    return state.beats, state.spans
