"""The paper's running levels: SPK, NPK, the thresholds between them, and the RR average."""

from ..._data.arrays import Record
from ..._jit import inlined
from ..found import Found, emit_beat


@inlined
def clip(value: float, low: float, high: float) -> float:
    """Limit a value to a range."""
    return min(max(value, low), high)


@inlined
def departure(interval: float, rr: float) -> float:
    """How far an interval is from the RR average, as a share of their mean."""
    return 2.0 * (interval - rr) / (interval + rr)


@inlined
def follow_rhythm(interval: float, rr: float, spread: float, plan: Record) -> tuple[float, float]:
    """The next RR average and spread. Every interval moves them, so they cannot lock."""
    if rr == 0.0:
        return interval if interval < plan.silence else 0.0, plan.erratic_spread
    # One ectopic beat moves the average little. A lasting change soon widens the spread.
    limit = plan.spread_cap + 2.0 * spread
    change = clip(departure(interval, rr), -limit, limit)
    spread += plan.level_weight * (min(abs(change), plan.spread_cap) - spread)
    return rr * (1.0 + plan.level_weight * change), spread


@inlined
def threshold(share: float, state: Record) -> float:
    """A height some way from NPK to SPK."""
    return float(state.npk + share * (state.spk - state.npk))


@inlined
def follow_noise(height: float, state: Record, plan: Record) -> None:
    """The paper's update of NPK."""
    state.npk += plan.level_weight * (min(height, state.spk) - state.npk)


@inlined
def follow_swing(swing: float, state: Record, plan: Record) -> None:
    """As SPK, for the beats' size from peak to peak."""
    state.swing += plan.level_weight * (min(swing, plan.known_size * state.swing) - state.swing)


@inlined
def accept(evidence: float, state: Record, plan: Record, found: Found) -> None:
    """The wave in hand is a beat."""
    wave = state.wave
    emit_beat(found, wave.time, evidence, wave.correlation)
    if state.spk > 0.0:
        interval = float(wave.time - state.last)
        state.rr, state.spread = follow_rhythm(interval, state.rr, state.spread, plan)
    # The cap keeps one artefact from deafening the detector.
    state.spk += plan.level_weight * (min(wave.height, plan.known_size * state.spk) - state.spk)
    # Most peaks between clean beats are too low to be seen, so NPK has to fall by itself.
    follow_noise(0.0, state, plan)
    state.last_npk = state.npk
    state.last, state.last_height, state.unexplained = wave.time, wave.height, 0.0
