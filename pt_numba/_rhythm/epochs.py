"""The stretches that a user asks for: a length, or a table of onsets and durations."""

import numbers
import warnings
from collections.abc import Collection, Iterable, Mapping
from datetime import datetime, timedelta
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from .._data.options import check_number
from .._detect.plausibility import DetectionWarning
from .events import Columns
from .intervals import Floats
from .periods import period_spans

_ONSETS, _DURATIONS = ("onset", "start_s"), ("duration", "duration_s")  # BIDS's names, and ours
_SHORTEST_S, _LONGEST_S = 1.0, 366 * 86_400.0


class Epochs(NamedTuple):
    """In seconds from the start of the recording; NaN where unknown. `columns` are the user's."""

    onsets_s: Floats
    durations_s: Floats
    columns: Columns

    def cut_to(self, duration_s: float) -> Floats:
        """The start and stop of the part of each inside a recording; empty for an unknown one."""
        spans_s = np.column_stack([self.onsets_s, self.onsets_s + self.durations_s])
        return np.where(np.isnan(spans_s[:, 1:]), 0, spans_s).clip(0, duration_s)

    def apart_from(self, names: Collection[str]) -> Columns:
        """The user's columns, renamed where one of ours has their name."""
        renamed: Columns = {}
        for name, values in self.columns.items():
            while name in names or name in renamed:
                name += "_given"
            renamed[name] = values
        return renamed


def check_length(seconds: object) -> float:
    """Of epochs that follow one another."""
    return check_number("the length of the epochs", seconds, _SHORTEST_S, _LONGEST_S, " seconds")


def as_epochs(given: Any, duration_s: float, clock: np.datetime64) -> Epochs:
    """From the argument of `Rhythm.epochs`."""
    if isinstance(given, Epochs):
        return given
    if isinstance(given, timedelta | np.timedelta64):
        given = given / np.timedelta64(1, "s")
    if isinstance(given, numbers.Number):
        spans_s = period_spans(duration_s, check_length(given), 0)
        return Epochs(spans_s[:, 0], np.diff(spans_s)[:, 0], {})
    columns = _columns(given)
    onset, duration = (_find(names, columns) for names in (_ONSETS, _DURATIONS))
    if columns[onset].dtype == object and any(getattr(x, "tzinfo", None) for x in columns[onset]):
        text = f"the time zone in {onset} is ignored: the times are taken as the recording's own"
        warnings.warn(text, DetectionWarning, stacklevel=4)
    onsets_s = _seconds(onset, columns.pop(onset), clock)
    durations_s = _seconds(duration, columns.pop(duration), None)
    if len(negative := np.flatnonzero(durations_s < 0)):
        raise ValueError(f"row {negative[0]}: {duration} must not be negative")
    return Epochs(onsets_s, durations_s, columns)


def _columns(table: Any) -> Columns:
    """Of a data frame, a mapping, a structured array, or rows such as MNE's annotations."""
    if isinstance(table, str | bytes | PathLike) or not isinstance(table, Iterable):
        raise TypeError(
            f"epochs must be seconds or a table, got {table!r:.60}. For a file, read it with "
            "pandas or pass it to analyze"
        )
    pairs: Iterable[tuple[Any, Any]]
    if isinstance(table, np.ndarray) and table.dtype.names:
        pairs = [(name, table[name]) for name in table.dtype.names]
    elif hasattr(table, "items"):
        pairs = list(table.items())
    else:
        rows = list(table)
        if not all(isinstance(row, Mapping) for row in rows):
            raise TypeError("the table of epochs needs named columns: onset and duration")
        names = dict.fromkeys([*(name for row in rows for name in row)] or ["onset", "duration"])
        pairs = [(name, [row.get(name) for row in rows]) for name in names]
    columns = {str(name): _column(values) for name, values in pairs}
    if len(columns) < len(list(pairs)):
        raise ValueError("the table of epochs has two columns of one name")
    try:
        return dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True))
    except ValueError:
        raise ValueError("the columns of the table of epochs must be equally long") from None


def _column(values: Any) -> np.ndarray:
    """A list that mixes text with numbers, or holds lists, is kept as it is."""
    if not isinstance(values, list | tuple):
        return np.atleast_1d(np.asarray(values))
    plain = any(all(isinstance(x, kind) for x in values) for kind in (str, numbers.Real))
    return np.array(values) if plain else np.fromiter(values, object, len(values))


def _find(names: tuple[str, ...], columns: Columns) -> str:
    for name in names:
        if found := [own for own in columns if own.strip().casefold() == name]:
            return found[0]
    raise ValueError(
        f"the table of epochs needs a column named {names[0]}, but has {list(columns)!r:.200}"
    )


def _seconds(name: str, values: np.ndarray, clock: np.datetime64 | None) -> Floats:
    """`clock` is None for durations."""
    if values.dtype.kind not in "iuf":
        cells = values.astype(f"{values.dtype.kind}8[us]") if values.dtype.kind in "mM" else values
        values = np.array([_cell(name, row, x, clock) for row, x in enumerate(cells.tolist())])
    if len(huge := np.flatnonzero(np.abs(values) > 1e11)):
        raise ValueError(f"row {huge[0]}: {name} must be in seconds, got {values[huge[0]]:g}")
    return values.astype(float)


def _cell(name: str, row: int, value: Any, clock: np.datetime64 | None) -> float:
    if value is None or str(value) in ("", "n/a", "NaT", "<NA>"):
        return np.nan
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, datetime) and clock is not None:
        if np.isnat(clock):
            raise ValueError(f"{name} holds clock times, so rhythm() needs the start_time")
        return float((np.datetime64(value.replace(tzinfo=None)) - clock) / np.timedelta64(1, "s"))
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return float(value)
    try:
        return float(str(value))
    except ValueError:
        kinds = "seconds" if clock is None else "seconds or a datetime"
        raise ValueError(f"row {row}: {name} must be {kinds}, got {value!r:.60}") from None
