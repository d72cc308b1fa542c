"""The kinds of heart, and the checks on arguments that all entry points share."""

import numbers
import os
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

LOWEST_RATE, HIGHEST_RATE = 50.0, 20_000.0


class Preset(NamedTuple):
    """A kind of heart: how long its waves last beside an adult human's, and the mean rates (bpm)
    beyond which a wrong preset or sampling rate is likelier than such a rhythm. `pause_s` is the
    shortest pause, and `fastest_sinus` a rate that its sinus node does not reach."""

    scale: float
    slowest: float
    fastest: float
    pause_s: float
    fastest_sinus: float


PRESETS = {
    "human": Preset(1.0, 30, 200, 2.0, 215),
    "neonate": Preset(0.65, 60, 280, 1.2, 250),
    "dog": Preset(0.7, 35, 280, 2.0, 320),
    "rabbit": Preset(0.4, 110, 450, 0.8, 480),
    "rat": Preset(0.25, 180, 650, 0.48, 700),
    "mouse": Preset(0.17, 250, 900, 0.3, 950),
}
# A healthy animal's sinus rhythm is as irregular as a patient's AF, and can speed up as abruptly
# as a patient's atrial tachycardia begins. So what tells those two holds for these presets only.
HUMANS = ("human", "neonate")


def check_number(name: str, value: object, low: float, high: float, remark: str = "") -> float:
    """A number within its limits. `remark` follows them in the error."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number from {low:g} to {high:g}{remark}, got {value!r}")
    if not low <= value <= high:  # type: ignore[operator]
        raise ValueError(f"{name} must be from {low:g} to {high:g}{remark}, got {value!r}")
    return float(value)


def check_choice(name: str, value: object, allowed: Iterable[str]) -> str:
    """One of the allowed words."""
    if isinstance(value, str) and value in allowed:
        return value
    error = ValueError if isinstance(value, str) else TypeError
    raise error(f"{name} must be one of {', '.join(map(repr, allowed))}, got {value!r}")


def check_rate(sampling_rate: object) -> float:
    """Check the `sampling_rate` argument."""
    return check_number("sampling_rate", sampling_rate, LOWEST_RATE, HIGHEST_RATE, " Hz")


def check_threads(threads: object) -> int | None:
    """Check the `threads` option."""
    if threads is None:
        return None
    if isinstance(threads, bool) or not isinstance(threads, numbers.Integral):
        raise TypeError(f"threads must be a whole number from 1 up, or None, got {threads!r}")
    if int(threads) < 1:
        raise ValueError(f"threads must be a whole number from 1 up, or None, got {threads!r}")
    return int(threads)


def check_labels(labels: object, name: str = "labels") -> bool:
    """Check the `labels` option, or another of its kind."""
    if not isinstance(labels, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {labels!r:.60}")
    return bool(labels)


def available_cores() -> int:
    """The cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
