"""A table with a row for each beat, such as a chest strap's log, and not for each sample."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..._data.options import LOWEST_RATE
from ..channels import Kind
from ..intervals import are_intervals, as_seconds, refusal
from .clocks import TimeColumn
from .layout import Layout
from .limits import Floats
from .rows import parse_numbers

_NAME = re.compile(
    r"(?i)(?<![a-z])(?:r[-_ ]?r[is]?|nni?|ibi|ppi?|inter[-_ ]?beat)(?:(?![a-z])|[-_ ]?int|ms)"
)


def refuse_if_intervals(
    path: Path,
    first: str,
    blocks: Iterable[str],
    layout: Layout,
    signals: dict[int, bool],
    clock: TimeColumn | None,
    rate: float | None,
    chosen: bool,
) -> None:
    """By a column's name, by the times beside it, or else by its values.

    `first` is the beginning of `blocks`. The values do not overrule a user who has `chosen`.
    """
    header, columns = layout.header, list(signals)
    if not columns or any(header.kind(column) is Kind.ECG for column in columns):
        return
    values = dict(zip(columns, parse_numbers(first, layout, columns).T, strict=True))
    sized = {c: seconds for c in columns if (seconds := as_seconds(values[c])) is not None}
    if not sized:
        return
    times = clock.read(first, layout) if clock and not clock.counts_rows else None
    unit = clock and clock.unit
    for column, seconds in sized.items():
        named = _NAME.search(header.label(column)) and _changes_by_row(values[column])
        if named or (times is not None and _advances_by(times, unit, values[column], seconds)):
            raise refusal(path)
    if chosen or header.rates or (times is not None and not _is_slow(times, unit)):
        return
    unknown = [c for c in columns if signals[c] and header.kind(c) is Kind.UNKNOWN]
    for column in (column for column in unknown if column in sized):
        if all(_is_heart_rate(values[c], sized[column]) for c in unknown if c != column):
            parts = (parse_numbers(text, layout, [column])[:, 0] for text in blocks)
            if are_intervals(parts, rate):
                raise refusal(path, columns.index(column))


def _changes_by_row(values: Floats) -> bool:
    """Beside an ECG's samples, an interval is held, interpolated or empty from beat to beat."""
    return bool(np.mean(np.abs(np.diff(values)) > 5e-4 * np.nanmedian(values)) > 0.2)


def _advances_by(times: Floats, unit: float | None, values: Floats, seconds: Floats) -> bool:
    """Whether the time goes on by a row's value, at that row or the next."""
    steps = np.diff(times)
    if unit:  # a phone stamps the intervals as they arrive, in bursts, so only the mean holds
        steps = steps[np.isfinite(steps)] * unit
        return len(steps) > 0 and bool(abs(steps.mean() / seconds.mean() - 1) < 0.1)
    return any(
        np.isclose(steps * scale, own, rtol=0.005).mean() > 0.9 and _changes_by_row(values)
        for own in (values[1:], values[:-1])
        for scale in (1e-3, 1, 1e3)
    )


def _is_slow(times: Floats, unit: float | None) -> bool:
    """Whether the rows are too far apart to be samples of an ECG."""
    steps = np.diff(times[np.isfinite(times)])
    return bool(unit and len(steps) and np.quantile(steps, 0.5) * unit > 3 / LOWEST_RATE)


def _is_heart_rate(values: Floats, seconds: Floats) -> bool:
    return bool(abs(np.nanmedian(values) * np.median(seconds) / 60 - 1) < 0.1)
