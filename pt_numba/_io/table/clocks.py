"""The columns that tell when a sample was taken: times, stamps and counters."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from ..channels import Kind, classify
from . import stamps
from .header import stated_start
from .labels import names_time, time_unit
from .layout import Layout
from .limits import Floats
from .rows import parse_numbers, parse_text

_FEWEST_STEPS = 8  # a signal can rise this often in a row by chance
_EPOCH_MILLISECONDS = 1e11  # since 1973: no count of rows
_STEP_IN_DAYS = 2e-5  # over a second, while no recorder takes so few seconds for a sample


class TimeColumn(NamedTuple):
    """A column that rises with time. The dates of clock times may have a column of their own."""

    columns: tuple[int, ...]
    # Seconds in one unit, where the file says.
    unit: float | None = None
    # A counter shows where rows are lost, but not the rate.
    counts_rows: bool = False
    # The value at which it starts again from zero.
    wrap: float | None = None
    start: stamps.Start | None = None
    # None for a column of numbers.
    first_date: str | None = None

    def read(self, text: str, layout: Layout) -> Floats:
        """Its value in each line, or NaN."""
        if self.first_date is None:
            return parse_numbers(text, layout, self.columns)[:, 0]
        return stamps.seconds(parse_text(text, layout, self.columns), self.first_date)

    def read_all(self, blocks: Iterable[str], layout: Layout) -> Iterator[tuple[str, Floats]]:
        """Where a recording was stopped and resumed, its times go on from the start it states."""
        start = layout.header.start if self.first_date is None and not self.counts_rows else None
        zero = shift = 0.0
        due: float | None = 0.0  # the time since the start at which the next stamp lies
        for text in blocks:
            times = self.read(text, layout)
            if start:
                waits = block_starts(text, start)
                dues = [due, *(wait / (self.unit or 1) for wait in waits.values())]
                for due, part in zip(dues, np.split(times, list(waits)), strict=True):
                    if due is not None and len(known := part[np.isfinite(part)]):
                        zero = known[0] if due == 0 else zero
                        shift, due = zero + due - known[0], None
                    part += shift
            yield text, times


def block_starts(text: str, start: stamps.Start | None) -> dict[int, float]:
    """The lines in which the header comes again with a start, and its seconds after the first."""
    lines = enumerate(text.split("\n") if "# " in text else ())
    found = {at: new.text for at, x in lines if x.startswith("# ") and (new := stated_start(x))}
    began = start.text if start else ""  # which makes them NaN
    first, *later = stamps.seconds([began, *found.values()], stamps.date_of(began))
    return {at: float(seconds - first) for at, seconds in zip(found, later, strict=True)}


def rises(values: Floats) -> bool:
    """A signal falls about as often as it rises. A clock falls only when it wraps or jitters."""
    steps = _steps(values)
    ups, downs = (steps > 0).sum(), (steps < 0).sum()
    if ups < _FEWEST_STEPS or 6 * downs > ups:
        return False
    # A slow drift with sudden drops rises as often, but not in even steps.
    return bool(50 * downs <= ups or np.mean(steps == np.median(steps)) > 0.8)


def number_clock(column: int, label: str, unit: str, values: Floats) -> TimeColumn | None:
    """The column as a clock, if it is one: a count of beats or packets rises too."""
    steps, timed = _steps(values), names_time(label)
    if not steps.any():
        return None
    seconds = time_unit(label if timed else "", unit)
    is_counter = np.mean(steps == 1) > 0.8 and steps.all() and values[0] < _EPOCH_MILLISECONDS
    if is_counter and not (timed and seconds):
        # Counters wrap at a power of two. Any other fall is the start of another recording.
        size = float(values.max()) + 1
        wraps = (steps < 0).any() and size > 1 and np.log2(size).is_integer()
        return TimeColumn((column,), counts_rows=True, wrap=size if wraps else None)
    if timed or (classify(label) is Kind.UNKNOWN and (column == 0 or np.mean(steps > 0) > 0.25)):
        in_days = not seconds and np.median(np.abs(steps[steps != 0])) < _STEP_IN_DAYS
        start = stamps.serial_start(values[0]) if in_days else _unix_start(values[0])
        return TimeColumn((column,), seconds, start=start)
    return None


def stamp_clock(text: str, layout: Layout, column: int) -> TimeColumn:
    """The clock for a column of stamps, from the first rows of the table."""
    for columns in ((*layout.columns_of("date")[:1], column), (column,)):
        if first := next(filter(stamps.is_stamp, parse_text(text, layout, columns)), ""):
            break
    first_date, start = stamps.date_of(first), stamps.start_of(first)
    if start and not first_date:
        from_zero = start.time.hour == start.time.minute == start.time.second == 0
        start = None if from_zero or "elapsed" in layout.header.label(column).lower() else start
    return TimeColumn(columns, 1.0, False, None if first_date else stamps.DAY, start, first_date)


def best_clock(clocks: list[TimeColumn], text: str, layout: Layout) -> TimeColumn | None:
    """A time before a counter, a fine one before a coarse one, then the steadier, then a unit."""

    def merit(clock: TimeColumn) -> tuple[Any, ...]:
        values = clock.read(text, layout)
        steps = _steps(values[np.isfinite(values)])
        if not steps.any():
            return ()
        falls = bool(((steps < 0) & (steps > -(clock.wrap or np.inf) / 2)).any())
        even = np.mean(np.abs(steps - np.median(steps)) < 0.3 * np.median(steps))
        rising = round((steps > 0).sum() / len(values), 1)
        return not clock.counts_rows, rising, not falls, round(even, 1), clock.unit is not None

    merits = {clock: found for clock in clocks if (found := merit(clock))}
    return max(merits, key=merits.__getitem__, default=None)


def _steps(values: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.clip(np.diff(values), -1e300, 1e300)


def _unix_start(first: float) -> stamps.Start | None:
    """In whichever of s, ms, µs and ns puts it in the years from 2000 to 2099."""
    for seconds in first / 1000.0 ** np.arange(4):
        if 0.946e9 < seconds < 4.1e9:
            return stamps.Start(datetime(1970, 1, 1) + timedelta(seconds=seconds), True)
    return None
