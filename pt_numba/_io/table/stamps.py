"""Clock times and dates, as seconds."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from .limits import Floats

DAY = 86_400

_DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ](?:\d\d?|[a-z]{3})[-/. ](?:\d{4}|\d\d)"
_STAMP = re.compile(
    rf"[\[ ]*(?:(?P<date>{_DATE})(?:,? +|[t_])|(?P<days>\d+) days?,? )?"
    r"(?:(?P<hours>\d+):)?(?P<minutes>\d+):(?P<seconds>\d\d?)(?:[.,:](?P<fraction>\d+))?"
    r" *(?P<half>[ap]m)? *(?:z|utc|gmt)?"
    r"(?:(?P<sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?"
    rf"(?: +(?P<date_after>{_DATE}))?[\] ]*",
    re.ASCII | re.IGNORECASE,
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_LONGEST = 48
_ZEROS = str.maketrans("123456789", "0" * 9)


class Start(NamedTuple):
    """Local time, whether its date is real, and how it was written: empty for Unix time (UTC)."""

    time: datetime
    has_date: bool
    text: str = ""


def is_stamp(cell: str) -> bool:
    """Whether the cell is a clock time, with or without a date."""
    return _match(cell) is not None


def is_date(cell: str) -> bool:
    """Whether the cell is a date alone."""
    return re.fullmatch(_DATE, cell, re.ASCII | re.IGNORECASE) is not None


def date_of(stamp: str) -> str:
    """The date in a stamp as it is written, or an empty string."""
    match = _match(stamp)
    return (match["date"] or match["date_after"] or "") if match else ""


def start_of(stamp: str) -> Start | None:
    """The time of day in a stamp, with its date unless that can be read in two ways."""
    match = _match(stamp)
    if not match or not match["hours"] or match["days"]:
        return None
    (clock,), days = _clock(match, _fields(match, [stamp])), {*_readings(date_of(stamp)).values()}
    midnight = datetime.combine(min(days) if len(days) == 1 else date(1970, 1, 1), time())
    return Start(midnight + timedelta(0, clock), len(days) == 1, stamp) if clock < DAY else None


def serial_start(days: float) -> Start | None:
    """From the number of a day in a spreadsheet, if that lies in the years from 1982 to 2099."""
    if not 30_000 < days < 73_051:
        return None
    return start_of(str(datetime(1899, 12, 30) + timedelta(seconds=round(days * DAY, 5))))


def seconds(cells: Sequence[str], first_date: str) -> Floats:
    """Seconds since the midnight that starts `first_date`; NaN for a cell that is no stamp.

    Cells with digits in the same places share one match, and their digits are summed as arrays.
    """
    values, stamps = np.full(len(cells), np.nan), np.array(cells, dtype=object)
    import pandas as pd  # only now, since a file of edits is read without it

    codes, shapes = pd.factorize(np.array("\n".join(cells).translate(_ZEROS).split("\n"), object))
    for code, shape in enumerate(shapes):
        midnight = " 0:00:00" * is_date(shape)  # which a spreadsheet leaves out
        if match := _match(shape + midnight):
            alike = stamps[rows := codes == code]
            values[rows] = _seconds(match, alike + midnight if midnight else alike, first_date)
    return values


def _match(cell: str) -> re.Match[str] | None:
    match = _STAMP.fullmatch(cell) if len(cell) <= _LONGEST else None
    # A bare 10:30 could be hours or minutes.
    return match if match and (match["hours"] or match["fraction"]) else None


def _fields(match: re.Match[str], stamps: Sequence[str]) -> dict[str, Floats]:
    """Each field as a number. One that the stamps lack spans no digits, and so is zero."""
    digits = np.frombuffer("".join(stamps).encode(), np.uint8).reshape(len(stamps), -1) - ord("0")
    fields = {name: np.zeros(len(stamps)) for name in _STAMP.groupindex}
    for name in fields:
        for position in range(*match.span(name)):
            fields[name] = 10 * fields[name] + digits[:, position]
    return fields


def _clock(match: re.Match[str], fields: dict[str, Floats]) -> Floats:
    hours, fraction = fields["hours"], fields["fraction"] / 10.0 ** len(match["fraction"] or "")
    if match["half"]:
        hours = hours % 12 + (12 if match["half"].lower() == "pm" else 0)
    return 3600 * hours + 60 * fields["minutes"] + fields["seconds"] + fraction


def _seconds(match: re.Match[str], stamps: Sequence[str], first_date: str) -> Floats:
    fields = _fields(match, stamps)
    days = fields["days"]
    if first_date or date_of(match[0]):
        dates = fields["date"] + fields["date_after"]
        _, examples, which = np.unique(dates, return_index=True, return_inverse=True)
        days = np.array([days_between(first_date, date_of(stamps[i])) for i in examples])[which]
    zone = 3600 * fields["zone_hours"] + 60 * fields["zone_minutes"]
    return _clock(match, fields) + (zone if match["sign"] == "-" else -zone) + DAY * days


def days_between(first: str, later: str) -> float:
    """Of day first and month first, the reading that puts the two dates closer together."""
    starts, ends = _readings(first), _readings(later)
    pairs = ((a, b) for a in starts for b in ends if a == b or "ymd" in (a, b))
    spans = [(ends[b] - starts[a]).days for a, b in pairs]
    return min(spans, key=abs, default=np.nan)


def _readings(text: str) -> dict[str, date]:
    """The dates that the text could mean, by the order of their fields."""
    fields, readings = re.split(r"[-/. ]", text.lower()), {}
    day_first = "." in text or any(map(str.isalpha, fields))
    for order in ["ymd"] if len(fields[0]) == 4 else ["dmy"] if day_first else ["dmy", "mdy"]:
        with suppress(ValueError, IndexError):
            year, month, day = (fields[order.index(letter)] for letter in "ymd")
            readings[order] = date(
                int(year) if len(year) == 4 else datetime.strptime(year, "%y").year,
                _MONTHS.index(month) + 1 if month.isalpha() else int(month),
                int(day),
            )
    return readings
