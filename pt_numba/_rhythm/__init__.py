"""From beats to heart rate, its class, episodes and pauses."""

from .limits import Limits, make_limits
from .result import Rhythm, describe

__all__ = ["Limits", "Rhythm", "describe", "make_limits"]
