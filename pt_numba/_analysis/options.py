"""The choices that decide a recording's results."""

import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .._data.options import HIGHEST_RATE
from .._detect.settings import make_settings
from .._rhythm import NIGHT, Limits, Night, check_night, make_limits


@dataclass(frozen=True)
class Options:
    """Results are reused only if all of these are the same."""

    channels: tuple[str | int, ...] | None
    sampling_rate: float | None
    preset: str
    rules: str
    limits: Limits
    night: Night


def make_options(
    *,
    channels: Iterable[str | int] | str | int | None = None,
    sampling_rate: float | None = None,
    preset: str = "human",
    rules: str = "holter",
    night: Night = NIGHT,
    **limits: float | None,
) -> Options:
    """Check the options before any file is read, so that a mistake is reported once and early."""
    make_settings(HIGHEST_RATE if sampling_rate is None else sampling_rate, preset, rules, {})
    rate = None if sampling_rate is None else float(sampling_rate)
    applied = make_limits(preset, **limits)
    return Options(_channels(channels), rate, preset, rules, applied, check_night(night))


def _channels(given: Any) -> tuple[str | int, ...] | None:
    if given is None:
        return None
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not items:
        raise ValueError("channels must name at least one channel, or be None, got an empty list")
    if any(isinstance(x, bool) or not isinstance(x, str | numbers.Integral) for x in items):
        raise TypeError(f"channels must be names or indices, got {given!r}")
    return tuple(item if isinstance(item, str) else int(item) for item in items)
