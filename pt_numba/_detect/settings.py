"""The user's options, checked: the rate, the preset, the rules and single overrides."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from .._data.constants import HOLTER_FILTERS, PAPER_FILTERS, Filters, Times, Weights
from .._data.options import PRESETS, check_choice, check_number, check_rate

_LOWEST_SCALED_RATE = 25.0  # two samples to a QRS complex


RULES = {"holter": HOLTER_FILTERS, "paper": PAPER_FILTERS}
MARKS = ("main", "positive")

# What each override may be for a human; a preset scales the range. The kernels' windows are sized
# for these limits.
OVERRIDES = {
    "low_pass_hz": (5.0, 40.0),
    "high_pass_hz": (2.5, 20.0),
    "integration_s": (0.04, 0.3),
    "refractory_s": (0.1, 1.0),
    "t_wave_s": (0.1, 1.0),
    "flat_s": (0.5, 10.0),
}
OPTION_NAMES = ("preset", "rules", "threads", "labels", "mark", *OVERRIDES)

# Half-power frequency times length: of two equal running sums, and of a delay less a running mean.
_LOW_PASS_PRODUCT, _HIGH_PASS_PRODUCT = 0.319, 0.755


@dataclass(frozen=True, eq=False)
class Settings:
    """All that decides the result. Times are a human's; `preset.scale` turns them into seconds."""

    sampling_rate: float
    preset: str
    rules: str
    filters: Filters
    times: Times
    weights: Weights
    mark: str


def _override(name: str, value: object, preset: str) -> float:
    """Check an override, and return what it would be for a human."""
    if name not in OVERRIDES:
        options = ", ".join(option for option in OPTION_NAMES if option != name)
        raise TypeError(f"unknown keyword {name!r}; the options are {options}")
    scale = PRESETS[preset].scale
    factor = 1 / scale if name.endswith("_hz") else scale
    low, high = (float(f"{limit * factor:.3g}") for limit in OVERRIDES[name])
    return check_number(name, value, low, high, f" with preset={preset!r}") / factor


@lru_cache(maxsize=64)
def _build(
    rate: float, preset: str, rules: str, mark: str, given: tuple[tuple[str, float], ...]
) -> Settings:
    lowest = math.ceil(_LOWEST_SCALED_RATE / PRESETS[preset].scale)
    if rate < lowest:
        raise ValueError(
            f"sampling_rate must be at least {lowest} Hz with preset={preset!r}, "
            f"whose QRS complex would fall between two samples, got {rate:g}"
        )
    filters, times = RULES[rules], Times()
    for name, value in given:
        if name == "low_pass_hz":
            filters = replace(filters, low_pass=(_LOW_PASS_PRODUCT / value,) * 2)
        elif name == "high_pass_hz":
            filters = replace(filters, high_pass=_HIGH_PASS_PRODUCT / value)
        elif name == "integration_s":
            filters = replace(filters, integration=value)
        else:
            times = replace(times, **{name.removesuffix("_s"): value})
    return Settings(rate, preset, rules, filters, times, Weights(), mark)


def make_settings(
    sampling_rate: object,
    preset: object,
    rules: object,
    overrides: Mapping[str, object],
    mark: object = "main",
) -> Settings:
    """Check the options. Equal options give the same object, so it can key a cache."""
    rate = check_rate(sampling_rate)
    heart = check_choice("preset", preset, PRESETS)
    given = tuple((name, _override(name, value, heart)) for name, value in overrides.items())
    return _build(
        rate, heart, check_choice("rules", rules, RULES), check_choice("mark", mark, MARKS), given
    )
