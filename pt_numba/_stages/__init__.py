"""Why a beat was or was not found: the detector's stages over a stretch, and their picture."""

from .entry import stages
from .result import Stages

__all__ = ["Stages", "stages"]
