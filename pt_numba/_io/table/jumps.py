"""Telling real jumps in a stretch of time stamps from rounding and jitter.

A stamp's offset is how much later it is than its row number alone would say. Rounding, jitter and
rows that arrive in bursts move the offset and move it back. Only lost samples move it for good.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

# The stamps on each side of a step that show whether its shift lasts.
REACH = 256

_Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Steps:
    """What the steps from each stamp to the next are like. Times are in the clock's unit."""

    period: float
    # How far a step may be off by rounding and jitter.
    noise: float
    is_gap: NDArray[np.bool_]
    is_backwards: NDArray[np.bool_]


def judge_steps(rows: _Floats, times: _Floats) -> Steps:
    """Judge stamps of which no two neighbours are equal."""
    spans, steps = np.diff(rows), np.diff(times)
    coarse = _is_coarse(spans, steps)
    period = _period(rows, times, coarse)
    if not period > 0:
        return Steps(period, 0.0, np.zeros(len(steps), dtype=bool), steps < 0)
    excess = steps - spans * period
    scatter = 7 * float(np.median(np.abs(excess - np.median(excess))))  # 4.7 sigma
    least = (1.25 if coarse else 0.5) * period
    is_gap = excess > max(least, scatter)
    if is_gap.any():
        is_gap[is_gap] = (
            _lasting_shift(times - times[0] - (rows - rows[0]) * period, is_gap) > least
        )
    noise = float(np.abs(excess[~is_gap]).max(initial=0))
    return Steps(period, noise, is_gap, steps < -max(0.9 * period, scatter))


def _is_coarse(spans: _Floats, steps: _Floats) -> bool:
    """Whether rounding alone can make a step a whole period too long."""
    if np.mean(spans > 1) > 0.01 and np.mean(steps[spans > 1] < 1.5 * np.median(steps)) > 0.5:
        return True  # stamps repeat
    usual = float(np.median(steps))
    if not usual > 0 or abs(np.log10(usual) - np.round(np.log10(usual))) > 1e-3:
        return False
    # 990 Hz in milliseconds has a double step in every hundred; 1000 Hz that loses rows has them
    # anywhere.
    distances = np.diff(np.flatnonzero((np.abs(steps / usual - 2) < 0.01) & (spans == 1)))
    return len(distances) > 1 and bool(np.mean(np.abs(distances - np.median(distances)) <= 1) > 0.8)


def _period(rows: _Floats, times: _Floats, coarse: bool) -> float:
    """The mean of the ordinary steps, which gaps cannot bias, unless few steps are ordinary."""
    lag = min(max(len(times) // 16, 1), max(int(REACH / np.median(np.diff(rows))), 1))
    overall = float(np.median((times[lag:] - times[:-lag]) / (rows[lag:] - rows[:-lag])))
    steps = np.diff(times) / np.diff(rows)
    usual = np.median(steps)
    ordinary = steps[(steps > 0.45 * usual) & (steps < 1.55 * usual)]
    if coarse or len(ordinary) < 0.75 * len(steps) or ordinary.mean() < 0.25 * overall:
        return overall
    return float(ordinary.mean())


def _lasting_shift(offsets: _Floats, chosen: NDArray[np.bool_]) -> _Floats:
    """By how much all offsets after each chosen step exceed all those before it."""
    windows = sliding_window_view(np.pad(offsets, REACH - 1, mode="edge"), REACH)
    steps = np.flatnonzero(chosen)
    batches = np.array_split(steps, 1 + len(steps) // 1024)
    return np.concatenate([windows[at + REACH].min(1) - windows[at].max(1) for at in batches])
