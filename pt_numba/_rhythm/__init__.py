"""From beats to heart rate, episodes and pauses, atrial fibrillation, ectopy and HRV."""

from .limits import NIGHT, Limits, Night, check_night, make_limits
from .result import Rhythm, describe

__all__ = ["NIGHT", "Limits", "Night", "Rhythm", "check_night", "describe", "make_limits"]
