"""Settling the sampling rate between the user, the header and the time column."""

from collections.abc import Callable

from .clocks import Clock
from .limits import TableError
from .stamps import DAY
from .timeline import Timeline

ASK = "give the rate with --sampling-rate"

_UNITS = {
    1.0: "seconds",
    1e-3: "milliseconds",
    1e-6: "microseconds",
    1e-9: "nanoseconds",
    DAY: "days",
}
# Units lie a factor of 1000 or more apart, so at most one gives a rate in here.
_LOWEST, _HIGHEST = 49.0, 5000.0
_AGREEMENT = 0.02
# Recorders divide a crystal's rate by twos, threes and fives.
_USUAL_RATES = [2**a * 3**b * 5**c for a in range(15) for b in range(3) for c in range(5)]
_NEAR_USUAL = 0.001

Warn = Callable[[str], None]


def settle_rate(
    given: float | None,
    stated: tuple[float, ...],
    clock: Clock | None,
    timeline: Timeline | None,
    warn: Warn,
) -> float:
    """The user's rate, or else the header's, or else that of the time column."""
    measured = _measured(clock, timeline)
    if given is not None:
        for source, rates in (("header", stated), ("time column", tuple(measured.values()))):
            if rates and not _agrees(given, rates):
                nearest = min(rates, key=lambda rate: max(rate / given, given / rate))
                warn(f"using {given:g} Hz as asked, but the {source} gives {nearest:g} Hz")
        return given
    if stated:
        return _from_header(stated, measured)
    if clock is None or not measured:
        counter = ", only a column that could count rows or milliseconds" if clock else ""
        raise TableError(f"it states no sampling rate and has no time column{counter}; {ASK}")
    return measured[clock.unit] if clock.unit else _from_unknown_unit(measured, warn)


def period_at(rate: float, clock: Clock, timeline: Timeline) -> float:
    """One sample in the clock's unit. Hours of gap would magnify the measured period's error."""
    for unit, measured in _measured(clock, timeline).items():
        if _agrees(rate, (measured,)):
            return 1 / rate / unit
    return timeline.period


def _measured(clock: Clock | None, timeline: Timeline | None) -> dict[float, float]:
    """The rate for each unit that the time column could be in."""
    if clock is None or timeline is None or clock.counts_rows:
        return {}
    units = [clock.unit] if clock.unit else list(_UNITS)
    return {unit: _roundest(1 / timeline.period / unit, timeline.error) for unit in units}


def _roundest(rate: float, error: float) -> float:
    """The roundest rate that the stamps allow: 360, not 360.008."""
    usual = min(_USUAL_RATES, key=lambda usual: abs(usual - rate))
    if abs(usual - rate) <= usual * min(error, _NEAR_USUAL):
        return float(usual)
    for decimals in range(7):
        if abs(round(rate, decimals) - rate) <= rate * min(error + 1e-9, _AGREEMENT):
            return round(rate, decimals)
    return rate


def _agrees(rate: float, others: tuple[float, ...]) -> bool:
    return any(abs(other - rate) <= _AGREEMENT * rate for other in others)


def _from_header(stated: tuple[float, ...], measured: dict[float, float]) -> float:
    possible = [rate for rate in stated if not measured or _agrees(rate, tuple(measured.values()))]
    if len(possible) == 1:
        return possible[0]
    rates = " and ".join(f"{rate:g}" for rate in stated[:4])
    conflict = "" if possible else ", which the time column contradicts"
    raise TableError(f"its header states a sampling rate of {rates} Hz{conflict}; {ASK}")


def _from_unknown_unit(measured: dict[float, float], warn: Warn) -> float:
    for unit, rate in measured.items():
        if _LOWEST <= rate <= _HIGHEST:
            if unit != 1:
                warn(
                    f"the time column states no unit; took {_UNITS[unit]}, since only they give a"
                    f" usual ECG rate, {rate:g} Hz (--sampling-rate sets another)"
                )
            return rate
    raise TableError(
        f"the time column states no unit, and its step of {1 / measured[1.0]:.4g} gives no usual"
        f" ECG rate in s, ms, µs or ns; {ASK}"
    )
