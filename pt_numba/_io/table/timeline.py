"""The sampling rate and the gaps, from a whole time column, the header and the user.

A stamp's offset is how much later it is than its row number alone would say. Rounding, jitter and
rows that arrive in bursts move the offset and move it back. Only lost samples move it for good.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .clocks import TimeColumn
from .limits import MAX_GAPS, Counts, Flags, Floats, TableError, Warn
from .stamps import DAY

ASK = "give the rate with --sampling-rate"

_REACH = 256  # the stamps on each side of a step that show whether its shift lasts
# Stamps are judged in windows, since a column with six digits grows coarser as it goes.
_WINDOW = 1 << 15
_LARGEST_STAMP = 1e24
_MOST_JITTER = 64  # periods
_MOST_GAPS = 0.25  # of all steps
_MOST_CHANGE = 1.05  # of the period, from one part of the file to another
_PARTS, _FEWEST_IN_PART = 8, 64
# A few seconds of samples and a gap of weeks is a wrong stamp, not a recording.
_ABSURD_RATIO = 100

_UNITS = {1: "seconds", 1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}
_UNITS |= {DAY: "days"}
# Units lie a factor of 1000 or more apart, so at most one gives a rate in here.
_LOWEST, _HIGHEST = 49.0, 5000.0
_AGREEMENT = 0.02
# Recorders divide a crystal's rate by twos, threes and fives.
_USUAL_RATES = [2**a * 3**b * 5**c for a in range(15) for b in range(3) for c in range(5)]
_NEAR_USUAL = 0.001


class ClockError(TableError):
    """The time column gives no even time axis."""


class Timeline:
    """Takes the time, or NaN, and the line number of every row, and keeps only a window of them."""

    def __init__(self, clock: TimeColumn, blocks: Iterable[tuple[Floats, Counts]]) -> None:
        self.rows = self.unstamped = self.swapped = self._steps = 0
        self._jumps = np.empty((3, 0))  # the row after each, and the rows and the time across it
        self._even_rows = self._even_time = self._noise = 0.0
        self._exact = np.nan  # the step, if nearly all are the same
        self._periods: list[float] = []
        held, judged = np.empty((3, 0)), 0
        for stamps in self._changes(clock, blocks):
            held = np.hstack([held, stamps])
            while held.shape[1] > _WINDOW + 8 * _REACH:
                self._judge(held[:, :_WINDOW], slice(judged, 1 - _REACH))
                held, judged = held[:, _WINDOW - 2 * _REACH :], _REACH
        if held.shape[1] > 1:
            self._judge(held, slice(judged, None))
        self._period, error = self._measure()
        units = [] if clock.counts_rows else [clock.unit] if clock.unit else list(_UNITS)
        # The rate for each unit that the column could be in.
        self.rates = {unit: _roundest(1 / self._period / unit, error) for unit in units}

    def gaps(self, rate: float) -> tuple[Counts, Counts]:
        """The row after each gap, and how many samples are missing before it."""
        # Hours of gap would magnify the error of the measured period.
        exact = (1 / rate / unit for unit, found in self.rates.items() if _agrees(rate, [found]))
        rows, spans, steps = self._jumps
        lengths = np.maximum(np.round(steps / next(exact, self._period) - spans), 0)
        if lengths.sum() > max(DAY * rate, _ABSURD_RATIO * self.rows):
            raise ClockError(
                f"time jumps by {lengths.sum() / rate / DAY:.4g} days,"
                f" which is implausible for {self.rows / rate:.4g} s of samples"
            )
        return rows.astype(np.int64), lengths.astype(np.int64)

    def _changes(
        self, clock: TimeColumn, blocks: Iterable[tuple[Floats, Counts]]
    ) -> Iterator[Floats]:
        """Row, time and line of each stamp. Of equal ones, only the first was taken at its time."""
        last, wraps = np.nan, 0
        for times, lines in blocks:
            known = np.flatnonzero(np.isfinite(times))
            stamps = np.array([self.rows + known, times[known], lines[known]])
            self.rows += len(times)
            self.unstamped += len(times) - len(known)
            if (absurd := stamps[2, np.abs(stamps[1]) > _LARGEST_STAMP]).size:
                raise ClockError(f"the time in line {absurd[0]:.0f} is implausible")
            steps = np.diff(stamps[1], prepend=last)
            last = stamps[1, -1] if len(known) else last
            if clock.wrap:
                # A counter cannot jitter. A clock that falls by under half a day runs backwards.
                wrapped = steps < (0 if clock.counts_rows else -clock.wrap / 2)
                stamps[1] += clock.wrap * (wraps + np.cumsum(wrapped))
                wraps += int(wrapped.sum())
            yield stamps[:, steps != 0]

    def _judge(self, stamps: Floats, new: slice) -> None:
        """Take in the `new` steps between these stamps. The others are their context."""
        if not self._steps and stamps.shape[1] > 2 and _repeats(stamps[0]):
            stamps = stamps[:, 1:]  # the recording began somewhere within the first
        rows, times, lines = stamps
        spans, steps = np.diff(rows), np.diff(times)
        coarse = _is_coarse(spans, steps)
        period = _period(rows, times, coarse)
        gap, falls, backwards = _jumps(rows, times, period, coarse)
        if backwards[new].any():
            raise ClockError(f"time runs backwards in line {lines[1:][new][backwards[new]][0]:.0f}")
        # Repeated stamps hide up to a period, however even their steps are.
        noise = max(np.ptp(np.append((steps - spans * period)[~gap], 0)), period * coarse)
        if _repeats(rows):
            _join_next(spans, steps, gap)
        usual = np.isclose(steps, np.median(steps), rtol=1e-3, atol=0) & (spans == 1)
        spans, steps, gap, usual = spans[new], steps[new], gap[new], usual[new]
        self._exact = float(steps[usual].mean()) if usual.mean() > 0.95 else self._exact
        self._jumps = np.hstack([self._jumps, [rows[1:][new][gap], spans[gap], steps[gap]]])
        if self._jumps.shape[1] > MAX_GAPS:
            raise ClockError(f"the time column has more than the limit of {MAX_GAPS} gaps")
        self._steps += len(steps)
        self.swapped += int(falls[new].sum())
        self._even_rows += float(spans[~gap].sum())
        self._even_time += float(steps[~gap].sum())
        self._noise = max(self._noise, float(noise))
        self._periods += _part_periods(spans[~gap], steps[~gap], period, noise)

    def _measure(self) -> tuple[float, float]:
        """The period in the clock's unit, and its relative uncertainty."""
        if not self._even_time > 0:
            raise ClockError("the time column does not advance")
        if (jumps := self._jumps.shape[1]) > max(_MOST_GAPS * self._steps, 1):
            raise ClockError(f"the time column is uneven: {jumps} of its {self._steps} steps jump")
        if self._periods and max(self._periods) > _MOST_CHANGE * min(self._periods):
            raise ClockError("the sampling rate changes along the time column")
        error = 2 * self._noise * np.sqrt(1 + jumps) / self._even_time
        period = self._even_time / self._even_rows
        # Where only the packets' arrival jitters, the steps within them are the more exact.
        return self._exact if abs(self._exact - period) <= error / 2 * period else period, error


def settle_rate(
    given: float | None, stated: list[float], measured: dict[float, float], warn: Warn
) -> float:
    """The user's rate, or else the header's, or else that of the time column."""
    if given is not None:
        for source, rates in (("header", stated), ("time column", measured.values())):
            if rates and not _agrees(given, rates):
                nearest = min(rates, key=lambda rate: max(rate / given, given / rate))
                warn(f"using {given:g} Hz as asked, but the {source} gives {nearest:g} Hz")
        return given
    if stated:
        possible = [rate for rate in stated if not measured or _agrees(rate, measured.values())]
        if len(possible) == 1:
            return possible[0]
        listed = " and ".join(f"{rate:g}" for rate in stated[:4])
        conflict = "" if possible else ", which the time column contradicts"
        raise TableError(f"its header states a sampling rate of {listed} Hz{conflict}; {ASK}")
    for unit, rate in measured.items():
        if len(measured) == 1 or _LOWEST <= rate <= _HIGHEST:
            if len(measured) > 1 and unit != 1:
                warn(
                    f"the time column states no unit; took {_UNITS[unit]}, since only they give a"
                    f" usual ECG rate, {rate:g} Hz (--sampling-rate sets another)"
                )
            return rate
    raise TableError(
        f"the time column states no unit, and its step of {1 / measured[1]:.4g} gives no usual"
        f" ECG rate in s, ms, µs or ns; {ASK}"
    )


def _agrees(rate: float, others: Iterable[float]) -> bool:
    return any(abs(other - rate) <= _AGREEMENT * rate for other in others)


def _roundest(rate: float, error: float) -> float:
    """The roundest rate that the stamps allow: 360, not 360.008."""
    usual = min(_USUAL_RATES, key=lambda usual: abs(usual - rate))
    if abs(usual - rate) <= usual * min(error, _NEAR_USUAL):
        return float(usual)
    rounded = (round(rate, decimals) for decimals in range(7))
    return next((x for x in rounded if abs(x - rate) <= rate * min(error + 1e-9, _AGREEMENT)), rate)


def _jumps(rows: Floats, times: Floats, period: float, coarse: bool) -> tuple[Flags, Flags, Flags]:
    """Which steps are gaps, which fall a little, and which run backwards for good."""
    steps = np.diff(times)
    if not period > 0:
        return np.zeros(len(steps), dtype=bool), steps < 0, steps < 0
    excess = steps - np.diff(rows) * period
    scatter = 7 * _median(np.abs(excess - _median(excess)))  # 4.7 sigma
    least = (1.25 if coarse else 0.5) * period
    offsets = times - times[0] - (rows - rows[0]) * period
    # Swapped rows and jittery packets step back a little, and not for good. A gap must outdo them.
    falls = steps < -max(0.9 * period, scatter)
    gap = excess > max(least, scatter)
    gap[gap] = _lasting_shift(offsets, gap) > max(least, -steps[falls].min(initial=0))
    backwards = falls & (steps < -_MOST_JITTER * period)
    backwards[falls] |= _lasting_shift(-offsets, falls) > excess[~gap].max(initial=1.5 * period)
    return gap, falls, backwards


def _lasting_shift(offsets: Floats, chosen: Flags) -> Floats:
    """By how much all offsets after each chosen step exceed all those before it."""
    windows = sliding_window_view(np.pad(offsets, _REACH - 1, mode="edge"), _REACH)
    batches = np.array_split(np.flatnonzero(chosen), 1 + chosen.sum() // 1024)
    return np.concatenate([windows[at + _REACH].min(1) - windows[at].max(1) for at in batches])


def _repeats(rows: Floats) -> bool:
    """Whether the stamps in these rows usually stand for more than one row each."""
    return bool(rows[-1] - rows[0] > 1.5 * (len(rows) - 1))


def _join_next(spans: Floats, steps: Floats, gap: Flags) -> None:
    """Recording resumes somewhere within a repeated stamp, so measure the gap up to the next."""
    gaps = np.flatnonzero((gap & ~np.append(False, gap[:-1]))[:-1])
    for values in (spans, steps):
        values[gaps] += values[gaps + 1]
        values[gaps + 1] = 0
    gap[gaps + 1] = False


def _median(values: Floats) -> float:
    """Of a sample of the values, with a stride that no packet length is a multiple of."""
    return float(np.median(values[:: 17 if len(values) > 17_000 else 1]))


def _is_coarse(spans: Floats, steps: Floats) -> bool:
    """Whether rounding alone can make a step a whole period too long."""
    usual = _median(steps)
    if np.mean(spans > 1) > 0.01 and np.mean(steps[spans > 1] < 1.5 * usual) > 0.5:
        return True  # stamps repeat
    if not usual > 0 or abs(np.log10(usual) - np.round(np.log10(usual))) > 1e-3:
        return False
    # 990 Hz in milliseconds doubles every hundredth step; 1000 Hz that loses rows doubles any.
    distances = np.diff(np.flatnonzero((np.abs(steps / usual - 2) < 0.01) & (spans == 1)))
    return len(distances) > 1 and bool(np.mean(np.abs(distances - np.median(distances)) <= 1) > 0.8)


def _period(rows: Floats, times: Floats, coarse: bool) -> float:
    """The mean of the ordinary steps, which gaps cannot bias, unless few steps are ordinary."""
    lag = max(min(len(times) // 16, int(_REACH * len(rows) / (rows[-1] - rows[0] + 1))), 1)
    overall = _median((times[lag:] - times[:-lag]) / (rows[lag:] - rows[:-lag]))
    steps = np.diff(times) / np.diff(rows)
    usual = _median(steps)
    ordinary = steps[(steps > 0.45 * usual) & (steps < 1.55 * usual)]
    if coarse or len(ordinary) < 0.75 * len(steps) or ordinary.mean() < 0.25 * overall:
        return overall
    return float(ordinary.mean())


def _part_periods(spans: Floats, steps: Floats, period: float, noise: float) -> list[float]:
    """The period in each part of a window, less what the noise could add to its difference."""
    if np.count_nonzero(spans) < _PARTS * _FEWEST_IN_PART:
        return []
    parts = np.array_split(np.array([spans, steps])[:, spans > 0], _PARTS, axis=1)
    rows, times = np.transpose([part.sum(axis=1) for part in parts])
    return list(np.clip(rows * period, times - 2 * noise, times + 2 * noise) / rows)
