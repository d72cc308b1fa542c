"""The columns that tell when a sample was taken: times, stamps and counters."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import stamps
from .layout import Layout
from .rows import parse_numbers, parse_text


@dataclass(frozen=True)
class Clock:
    """A column of numbers that rise with time."""

    column: int
    # Seconds in one unit, where the file says.
    unit: float | None = None
    # A counter shows where rows are lost, but not the rate.
    counts_rows: bool = False
    # The value at which it starts again from zero.
    wrap: float | None = None
    start: stamps.Start | None = None

    def read(self, text: str, layout: Layout) -> NDArray[np.float64]:
        """Its value in each line, or NaN."""
        return parse_numbers(text, layout, [self.column])[:, 0]


@dataclass(frozen=True)
class StampClock(Clock):
    """A column of clock times, whose dates may be in a column of their own."""

    date_columns: tuple[int, ...] = ()
    first_date: str = ""

    def read(self, text: str, layout: Layout) -> NDArray[np.float64]:
        """Seconds since the first midnight in each line, or NaN."""
        cells = parse_text(text, layout, [*self.date_columns, self.column])
        return stamps.seconds(cells, self.first_date)


def stamp_clock(text: str, layout: Layout, column: int) -> StampClock:
    """The clock for a column of stamps, from the first rows of the table."""
    for dates in (layout.date_columns[:1], ()):
        cells = parse_text(text, layout, [*dates, column])
        if first := next(filter(stamps.is_stamp, cells), ""):
            break
    first_date = stamps.date_of(first)
    start = stamps.start_of(first)
    if start and not first_date:
        from_zero = start.time.hour == start.time.minute == start.time.second == 0
        if from_zero or "elapsed" in layout.header.label(column).lower():
            start = None
    wrap = None if first_date else stamps.DAY
    return StampClock(column, 1.0, False, wrap, start, dates, first_date)
