"""What counts as slow, fast and a pause, for each kind of heart."""

from typing import Any, Literal, NamedTuple

import numpy as np

from .._data.options import PRESETS, check_choice, check_number

Label = Literal["bradycardia", "normal", "tachycardia"]
Night = tuple[float, float]  # the hours of the clock at which it begins and ends

NIGHT = (22.0, 6.0)


class Limits(NamedTuple):
    """The rates that are still normal, the shortest pause and the shortest episode."""

    bradycardia_bpm: float
    tachycardia_bpm: float
    pause_s: float
    episode_s: float = 10.0

    def classify(self, bpm: float) -> Label | None:
        """The class of a rate; None for NaN."""
        if bpm < self.bradycardia_bpm:
            return "bradycardia"
        if bpm > self.tachycardia_bpm:
            return "tachycardia"
        return "normal" if bpm >= self.bradycardia_bpm else None


# Only the adult's 60 and 100 bpm are a convention. The rest are this package's own round figures.
# A pause is two beats' time at the lower limit.
_NORMAL_BPM = {
    "human": (60.0, 100.0),
    "neonate": (100.0, 180.0),
    "dog": (60.0, 160.0),
    "rabbit": (150.0, 330.0),
    "rat": (250.0, 500.0),
    "mouse": (400.0, 750.0),
}
DEFAULTS = {name: Limits(*bpm, PRESETS[name].pause_s) for name, bpm in _NORMAL_BPM.items()}
RANGES = {
    "bradycardia_bpm": (1.0, 2000.0),
    "tachycardia_bpm": (1.0, 2000.0),
    "pause_s": (0.05, 600.0),  # the top catches a value in milliseconds
    "episode_s": (0.0, 86_400.0),
}


def make_limits(preset: str, **given: float | None) -> Limits:
    """The preset's limits, with those that are not None in their place."""
    chosen = {
        name: check_number(name, value, *RANGES[name], "")
        for name, value in given.items()
        if value is not None
    }
    limits = DEFAULTS[check_choice("preset", preset, DEFAULTS)]._replace(**chosen)
    if limits.bradycardia_bpm >= limits.tachycardia_bpm:
        raise ValueError(
            f"bradycardia_bpm must be below tachycardia_bpm, got {limits.bradycardia_bpm:g} "
            f"and {limits.tachycardia_bpm:g} with preset={preset!r}"
        )
    return limits


def check_night(night: Any) -> Night:
    """Check the `night` option."""
    if np.shape(night) != (2,):
        raise TypeError(f"night must be two hours of the clock, such as (22, 6), got {night!r:.60}")
    dusk, dawn = (check_number("night", hour, 0, 24, " hours") % 24 for hour in night)
    if dusk == dawn:
        raise ValueError(f"night must begin and end at different hours, got {night!r}")
    return dusk, dawn
