"""A table of stretches to analyse, as people save it: a BIDS `events.tsv`, or a spreadsheet."""

import itertools
import re
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import numpy as np

from ..._rhythm.epochs import Epochs
from ..._wording import Clock
from ..recording import ReadError
from ..table import stamps
from ..table.limits import Floats, TableError
from ..table.numbers import is_number
from .cells import Cells, blamed_on, read_cells

Warn = Callable[[str], None]

_UNITS_S = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "milliseconds"), 1e-3),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
}
# In a table that we wrote, the user's columns come before this one.
FIRST_FIGURE = "usable_fraction"


def _spellings(*words: str) -> dict[str, float]:
    """Each name that a column may have, the likeliest first, with the seconds of its unit."""
    endings = {"": 1.0, **{f"_{unit}": seconds for unit, seconds in _UNITS_S.items()}}
    stems = itertools.product(words, ("", "_time", "time"))
    return {"".join((*stem, end)): unit for stem in stems for end, unit in endings.items()}


_ONSETS = _spellings("onset", "start", "begin", "from", "time")
_DURATIONS = _spellings("duration", "length")
_STOPS = _spellings("stop", "end", "offset", "to")


def read_epochs(path: Path, clock: Clock, warn: Warn) -> Epochs:
    """An EDF+ file, such as a hypnogram, gives its annotations."""
    from ..edf.annotations import is_edf, read_annotations

    if not path.is_file():
        raise ReadError(path, "no such table of epochs")

    def warn_of_file(text: str) -> None:
        warn(f"{path.name}: {text}")

    if is_edf(path):
        start, annotations = read_annotations(path)
        since_s = _since_start(start, clock) if start else 0
        shifted = [(since_s + at, seconds, text) for at, seconds, text in annotations]
        return from_annotations(shifted, clock, warn)
    with blamed_on(path):
        lacking = "it is not a table of epochs, which needs a column named onset or start"
        return _from_cells(read_cells(path, _ONSETS, lacking, warn_of_file), clock, warn_of_file)


def from_annotations(
    annotations: list[tuple[float, float, str]], clock: Clock, warn: Warn
) -> Epochs:
    """Each is an onset, a duration and a text."""
    onsets_s, durations_s, texts = map(np.array, zip(*annotations, strict=True))
    if not (durations_s > 0).any():
        durations_s = _until_the_next(onsets_s, clock, warn)
    return Epochs(onsets_s, durations_s, {"description": texts})


def _since_start(moment: datetime, clock: Clock) -> float:
    if clock.start is None:
        return 0.0
    seconds = (moment - clock.start.replace(tzinfo=None)).total_seconds()
    if 0 <= seconds < clock.duration_s:
        return seconds
    # Anonymised files keep their time of day, but not their date.
    return (seconds + stamps.DAY / 2) % stamps.DAY - stamps.DAY / 2


def _until_the_next(onsets_s: Floats, clock: Clock, warn: Warn) -> Floats:
    warn("the epochs have no durations, so each lasts until the next begins")
    later = np.unique(np.append(onsets_s[~np.isnan(onsets_s)], clock.duration_s))
    return np.asarray(
        np.append(later, np.nan)[np.searchsorted(later, onsets_s, "right")] - onsets_s
    )


def _from_cells(cells: Cells, clock: Clock, warn: Warn) -> Epochs:
    if not cells.rows:
        raise TableError("it has no rows")
    ours = cells.names[:1] == ["format_version"] and FIRST_FIGURE in cells.names
    onset, duration, stop = (
        next((name for name in names if name in cells.names), "")
        for names in (["start_s"] if ours else _ONSETS, _DURATIONS, _STOPS)
    )
    duration = "duration_s" if ours else duration
    end = duration or stop
    mark = cells.decimal_mark(onset, end)
    onsets_s = _times(cells, onset, _ONSETS[onset], mark, clock, warn)
    if duration:
        durations_s = _elapsed(cells, duration, _DURATIONS[duration], mark)
    elif stop:
        durations_s = _until_stops(cells, onset, stop, onsets_s, mark, clock)
    else:
        durations_s = _until_the_next(onsets_s, clock, warn)
    if end and _has_other_unit(cells, onset) != _has_other_unit(cells, end):
        for bare in (name for name in (onset, end) if _has_no_unit(cells, name)):
            warn(f"{bare} names no unit, and is taken as seconds")
    for row in np.flatnonzero(durations_s < 0)[:1].tolist():
        raise cells.refuse(row, end, "from 0 up" if duration else f"no earlier than {onset}")
    used = {onset, end, "format_version", "start_time"} if ours else {onset, end}
    return Epochs(onsets_s, durations_s, _other_columns(cells, used, ours))


def _other_columns(cells: Cells, used: set[str], ours: bool) -> dict[str, np.ndarray]:
    """As they are written: a condition may well be called None, and a subject 007."""
    width = cells.names.index(FIRST_FIGURE) if ours else max(map(len, [cells.names, *cells.rows]))
    columns: dict[str, np.ndarray] = {}
    for place in range(width):
        texts = [row[place].strip() if place < len(row) else "" for row in cells.rows]
        heading, name = (
            own[place] if place < len(own) else "" for own in (cells.headings, cells.names)
        )
        if name not in used and (heading or any(texts)):
            heading = heading or f"column_{place + 1}"
            if heading in columns:
                heading += f"_{place + 1}"
            columns[heading] = np.array(texts)
    return columns


def _is_timed(cells: Cells, name: str) -> bool:
    return any(":" in cell for cell in cells.texts(name))


def _unit_s(cells: Cells, name: str, unit_s: float) -> float:
    """A row of units under the headings may name it."""
    return _UNITS_S.get(cells.unit_of(name), unit_s)


def _has_other_unit(cells: Cells, name: str) -> bool:
    return _unit_s(cells, name, (_ONSETS | _DURATIONS | _STOPS)[name]) != 1


def _has_no_unit(cells: Cells, name: str) -> bool:
    named = name.rpartition("_")[2] in _UNITS_S or cells.unit_of(name) in _UNITS_S
    return not named and all(is_number(text) for text in cells.texts(name) if text)


def _elapsed(cells: Cells, name: str, unit_s: float, mark: str) -> Floats:
    """Numbers, or H:MM:SS."""
    texts = cells.texts(name)
    if not _is_timed(cells, name):
        seconds = cells.seconds(name, mark)
        own_unit = np.array([cell[-1:].isalpha() for cell in texts])
        return np.asarray(seconds * np.where(own_unit, 1, _unit_s(cells, name, unit_s)))
    seconds = stamps.seconds(texts, "")
    for row in np.flatnonzero(np.isnan(seconds)).tolist():
        if texts[row]:
            raise cells.refuse(row, name, "seconds or H:MM:SS throughout")
    return seconds


def _of_day(cells: Cells, name: str, clock: Clock) -> tuple[Floats, Floats]:
    """Each cell's seconds since midnight, and its days after the recording's first or NaN."""
    assert clock.start
    times, days = np.full((2, len(cells.rows)), np.nan)
    dates = cells.texts("date")
    for row, text in enumerate(cells.texts(name)):
        if not text:
            continue
        # By the clock, 10:30 is hours and minutes. A spreadsheet leaves out midnight.
        text = re.sub(r"(?<![\d:+-])(\d\d?:\d\d)(?![\d:.,])", r"\1:00", text, count=1)
        start = stamps.start_of(f"{text} 0:00:00" if stamps.is_date(text) else text)
        if is_number(text) or not start:
            raise cells.refuse(row, name, "a clock time such as 14:30:00 throughout, or seconds")
        times[row] = Clock(start.time, False, 0).time_of_day_s
        date = stamps.date_of(start.text) or dates[row].removesuffix(" 00:00:00")
        if date and clock.has_date:
            if stamps.is_date(date):
                days[row] = stamps.days_between(clock.start.date().isoformat(), date)
            if np.isnan(days[row]):
                raise TableError(f"line {cells.lines[row]}: {date!r:.40} is not a date")
    return times, days


def _times(cells: Cells, name: str, unit_s: float, mark: str, clock: Clock, warn: Warn) -> Floats:
    """Seconds from the start of the recording."""
    texts = cells.texts(name)
    dated = any(map(stamps.date_of, texts)) or any(cells.texts("date"))
    if not _is_timed(cells, name) or not (clock.start or dated):
        return _elapsed(cells, name, unit_s, mark)
    if not clock.start:
        raise TableError(f"{name} holds clock times, but the recording does not say when it began")
    if _seems_elapsed(texts, clock) and not dated:
        warn(f"{name} is taken as time since the start, not as the time of day")
        return _elapsed(cells, name, unit_s, mark)
    if any(re.search(r"(?i)(z|utc|gmt|:\d\d ?[+-]\d\d(:?\d\d)?)$", text) for text in texts):
        warn(f"the time zone in {name} is ignored: the times are taken as the recording's own")
    times, days = _of_day(cells, name, clock)
    seconds = times - clock.time_of_day_s
    if np.isnan(days[~np.isnan(times)]).any():
        seconds %= stamps.DAY
        # A time outside the recording belongs to whichever of its ends is nearer.
        seconds -= stamps.DAY * (seconds > (clock.duration_s + stamps.DAY) / 2)
        if clock.duration_s > stamps.DAY:
            warn(f"{name} has no dates, so each time is the first after that of the row before")
            known = ~np.isnan(seconds)
            seconds[known] += stamps.DAY * np.cumsum(np.diff(seconds[known], prepend=0) < 0)
    return np.where(np.isnan(days), seconds, times - clock.time_of_day_s + stamps.DAY * days)


def _seems_elapsed(texts: list[str], clock: Clock) -> bool:
    """H:MM:SS may count from the start: if it begins at zero, or fits the recording only so."""
    seconds = stamps.seconds([text for text in texts if text], "")
    by_clock = (seconds - clock.time_of_day_s) % stamps.DAY < clock.duration_s
    fits = bool((seconds < clock.duration_s).all()) and clock.time_of_day_s > 0
    return fits and (seconds[0] == 0 or not by_clock.any() or seconds.max() >= stamps.DAY)


def _until_stops(
    cells: Cells, onset: str, stop: str, onsets_s: Floats, mark: str, clock: Clock
) -> Floats:
    """The durations, from a column of stops that is written as that of the onsets is."""
    if _is_timed(cells, onset) != _is_timed(cells, stop) and any(cells.texts(stop)):
        raise TableError(f"{onset} and {stop} must both be seconds, or both be times")
    dated = any(map(stamps.date_of, cells.texts(onset)))
    if not (_is_timed(cells, stop) and clock.start) or (
        _seems_elapsed(cells.texts(onset), clock) and not dated
    ):
        return _elapsed(cells, stop, _STOPS[stop], mark) - onsets_s
    times, days = _of_day(cells, stop, clock)
    durations_s = times - clock.time_of_day_s - onsets_s
    has_date = np.array([bool(stamps.date_of(text)) for text in cells.texts(stop)])
    has_date &= ~np.isnan(days)
    return np.where(has_date, durations_s + stamps.DAY * days, durations_s.round(6) % stamps.DAY)
