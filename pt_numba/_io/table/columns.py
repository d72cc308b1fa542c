"""Which columns are clocks and which are signals, from their names and their first values."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..channels import Choice, Kind, Requests, choose_channels, classify
from . import labels
from .cells import SPACES
from .clocks import Clock, stamp_clock
from .layout import Layout
from .limits import TableError
from .rows import parse_numbers

_FEWEST_STEPS = 8  # a signal can rise this often in a row by chance
_EPOCH_MILLISECONDS = 1e11  # since 1973: no count of rows

_Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Columns:
    """The best clock, if any, and the finite values of each signal in the first block."""

    clock: Clock | None
    signals: dict[int, _Floats]


def sort_columns(text: str, layout: Layout) -> Columns:
    """Sort the columns by the first block of samples."""
    clocks: list[Clock] = [stamp_clock(text, layout, column) for column in layout.stamp_columns]
    signals = {}
    values = parse_numbers(text, layout, list(layout.marks)).T if layout.marks else np.empty(0)
    for column, series in zip(layout.marks, values, strict=True):
        finite = series[np.isfinite(series)]
        label = _label(layout, column)
        if labels.names_time(label) or (_rises(finite) and not layout.header.names_ecg(column)):
            clocks += _number_clock(column, label, layout.header.unit(column), finite)
        else:
            signals[column] = finite
    return Columns(_best_clock(clocks, text, layout), signals)


def choose_columns(
    path: Path, layout: Layout, signals: dict[int, _Floats], requests: Requests
) -> Choice:
    """The ECG among the signals. The indices that come back are columns of the table."""
    if not signals:
        raise TableError("it holds no signal: every column is a time, a counter or text")
    columns = list(signals)
    written = [_label(layout, column) for column in columns]
    every = [_label(layout, column) for column in range(layout.width)]
    # Names from a machine's own header are no title line.
    safe = every if _has_sensor_labels(layout) else _shown(every, layout)
    kinds = [_kind(layout, column) for column in columns]
    if any(map(_varies, signals.values())):
        flat = [not _varies(signals[column]) for column in columns]
        kinds = [
            Kind.OTHER if is_flat and kind is Kind.UNKNOWN else kind
            for kind, is_flat in zip(kinds, flat, strict=True)
        ]
    names = [safe[column] for column in columns]
    choice = choose_channels(path, names, _resolved(requests, written, names), kinds=kinds)
    return replace(choice, indices=tuple(columns[index] for index in choice.indices))


def _has_sensor_labels(layout: Layout) -> bool:
    return len(layout.preamble.labels) > layout.value_columns[-1]


def _label(layout: Layout, column: int) -> str:
    if _has_sensor_labels(layout):
        return "".join(layout.preamble.labels[column : column + 1])
    return layout.header.label(column)


def _shown(names: list[str], layout: Layout) -> list[str]:
    delimited = layout.separator != SPACES and len(layout.value_columns) > 2
    return labels.shown(names, delimited=delimited)


def _kind(layout: Layout, column: int) -> Kind:
    label = _label(layout, column)
    # A column of "samples" that does not count upwards holds their values.
    if label.lower() in ("sample", "samples"):
        return Kind.UNKNOWN
    return classify(label, layout.header.unit(column).strip("()[]"))


def _resolved(requests: Requests, written: list[str], names: list[str]) -> Requests:
    """A name that is not shown can still be asked for."""
    if not requests or isinstance(requests, str):
        return requests
    pairs = enumerate(zip(written, names, strict=True))
    hidden = {label.casefold(): index for index, (label, name) in pairs if label != name}
    return [hidden.get(str(request).strip().casefold(), request) for request in requests]


def _varies(values: _Floats) -> bool:
    """A constant or a switch has at most two values."""
    return len(values) > 0 and bool(((values > values.min()) & (values < values.max())).any())


def _rises(values: _Floats) -> bool:
    """A signal falls about as often as it rises. A clock falls only when it wraps or jitters."""
    rises, falls = (values[1:] > values[:-1]).sum(), (values[1:] < values[:-1]).sum()
    if rises < _FEWEST_STEPS or 6 * falls > rises:
        return False
    # A slow drift with sudden drops rises as often, but not in even steps.
    steps = _steps(values)
    return bool(50 * falls <= rises or np.mean(steps == np.median(steps)) > 0.8)


def _steps(values: _Floats) -> _Floats:
    with np.errstate(over="ignore"):
        return np.clip(np.diff(values), -1e300, 1e300)


def _number_clock(column: int, label: str, unit: str, values: _Floats) -> list[Clock]:
    """The column as a clock, if it is one: a count of beats or packets rises too."""
    steps = _steps(values)
    if not steps.any():
        return []
    timed = labels.names_time(label)
    if timed and (seconds := labels.time_unit(label, unit)):
        return [Clock(column, unit=seconds)]
    if np.mean(steps == 1) > 0.8 and (steps != 0).all() and values[0] < _EPOCH_MILLISECONDS:
        return [Clock(column, counts_rows=True, wrap=_wrap(values))]
    unnamed = not label or classify(label) is Kind.UNKNOWN
    if timed or (unnamed and (column == 0 or np.mean(steps > 0) > 0.25)):
        return [Clock(column, unit=labels.time_unit("", unit))]
    return []


def _wrap(counter: _Floats) -> float | None:
    """Counters wrap at a power of two. Any other fall is the start of another recording."""
    size = float(counter.max()) + 1
    wraps = (counter[1:] < counter[:-1]).any() and size > 1 and np.log2(size).is_integer()
    return size if wraps else None


def _best_clock(clocks: list[Clock], text: str, layout: Layout) -> Clock | None:
    """A time before a counter, a fine one before a coarse one, a stated unit before none."""

    def merit(clock: Clock) -> tuple[bool, bool, float, bool]:
        values = clock.read(text, layout)
        steps = _steps(values[np.isfinite(values)])
        rising = float((steps > 0).sum()) / max(len(values), 1)
        return bool(steps.any()), not clock.counts_rows, round(rising, 1), clock.unit is not None

    merits = {clock: merit(clock) for clock in clocks}
    best = max(merits, key=merits.__getitem__, default=None)
    if best is None or not merits[best][0]:
        return None
    return replace(best, start=best.start or next((c.start for c in clocks if c.start), None))
