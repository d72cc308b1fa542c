"""Which columns are clocks and which are signals, from their names and their values."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..channels import Choice, Kind, Requests, choose_channels, classify
from .cells import SPACES
from .clocks import TimeColumn, number_clock, rises, stamp_clock
from .labels import is_numbered, is_unit, names_time, shown
from .layout import Layout
from .limits import Floats, TableError
from .rows import parse_numbers, parse_text, plain

_SIGNAL_COLUMN = re.compile(r"source|signal|sensor|channel|lead|type|kind|variable", re.IGNORECASE)
_MOST_SIGNALS = 64
_MOST_CODES = 16  # a column of events has no more values than this, and a lead has


def select(path: Path, text: str, layout: Layout, requests: Requests) -> tuple[int, str] | None:
    """The column of a long table that names each row's signal, and the name that is wanted."""
    for column in sorted(set(range(layout.width)) - set(layout.kinds)):
        cells = [cell.strip() for cell in parse_text(text, layout, [column])]
        names = list({plain(name): name for name in dict.fromkeys(cells) if name}.values())
        if len(names) > _MOST_SIGNALS or 10 * cells.count("") > len(cells):
            continue
        kinds = {classify(name) for name in names if len(name) > 1}  # a V is a beat's label
        said_to = len(names) > 1 and _SIGNAL_COLUMN.search(layout.header.label(column))
        if Kind.ECG in kinds or (Kind.OTHER in kinds and said_to):
            chosen = choose_channels(path, names, [x for x in requests or () if x in names]).indices
            if len(chosen) > 1:
                listed = ", ".join(names[index] for index in chosen)
                raise TableError(f"its rows hold several leads; give --channel one of {listed}")
            return column, names[chosen[0]]
    return None


def sort_columns(text: str, layout: Layout) -> tuple[list[TimeColumn], dict[int, bool]]:
    """The clocks, and for each signal whether it varies in this first block."""
    clocks = [stamp_clock(text, layout, column) for column in layout.columns_of("stamp")]
    signals, header = {}, layout.header
    for column, values in _finite(text, layout, layout.columns_of(".", ",")).items():
        label = header.label(column)
        timed = names_time(label) and not is_unit(label)  # µS is no time
        if timed or (rises(values) and header.kind(column) is not Kind.ECG):
            if clock := number_clock(column, label, header.unit(column), values):
                clocks.append(clock)
            if timed or clock or not (values % 1).any():  # else a sensor that drifts
                continue
        signals[column] = len(np.unique(values)) > 2  # a constant or a switch has no more
    return clocks, signals


def choose_columns(
    path: Path, layout: Layout, signals: dict[int, bool], later: Iterable[str], requests: Requests
) -> Choice:
    """The ECG among the signals. The indices that come back are columns of the table."""
    if not signals:
        raise TableError("it holds no signal: every column is a time, a counter or text")
    header, columns = layout.header, list(signals)
    kinds = {column: header.kind(column) for column in columns}
    flat = [column for column in columns if kinds[column] is Kind.UNKNOWN and not signals[column]]
    attached = [] if Kind.ECG in kinds.values() else _attached_later(later, layout, flat)
    if attached or any(signals.values()):
        kinds |= {column: Kind.OTHER for column in flat if column not in attached}
    written = [header.label(column) for column in range(layout.width)]
    delimited = layout.separator != SPACES and len(layout.kinds) > 2
    safe = written if header.sure else shown(written, delimited=delimited)
    if requests and not isinstance(requests, str):  # a name that is not shown can be asked for
        hidden = {written[c].casefold(): i for i, c in enumerate(columns) if written[c] != safe[c]}
        requests = [hidden.get(str(request).strip().casefold(), request) for request in requests]
    choice = choose_channels(path, [safe[c] for c in columns], requests, kinds=[*kinds.values()])
    return replace(choice, indices=tuple(columns[index] for index in choice.indices))


def _attached_later(blocks: Iterable[str], layout: Layout, flat: list[int]) -> list[int]:
    """Those of the flat or empty columns that turn out to be leads further down."""
    labels = {column: layout.header.label(column) for column in flat}
    doubtful = [column for column, label in labels.items() if is_numbered(label) or not label]
    attached: list[int] = []
    for text in blocks if doubtful else ():
        found = _finite(text, layout, doubtful).items()
        attached += [column for column, values in found if len(np.unique(values)) > _MOST_CODES]
        if not (doubtful := [column for column in doubtful if column not in attached]):
            break
    return attached


def _finite(text: str, layout: Layout, columns: list[int]) -> dict[int, Floats]:
    values = parse_numbers(text, layout, columns).T if columns else ()
    return {c: series[np.isfinite(series)] for c, series in zip(columns, values, strict=True)}
