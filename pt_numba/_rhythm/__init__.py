"""From beats to heart rate, episodes and pauses, atrial fibrillation, ectopy and HRV."""

from .conclusions import Concluded
from .limits import NIGHT, Limits, Night, check_night, make_limits
from .result import Rhythm, make_rhythm

__all__ = [
    "NIGHT",
    "Concluded",
    "Limits",
    "Night",
    "Rhythm",
    "check_night",
    "make_limits",
    "make_rhythm",
]
