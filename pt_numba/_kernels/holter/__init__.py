"""The default rules. `docs/algorithm.md` lists where and why they depart from the paper."""

from .rules import decide
from .state import CANDIDATE, SLOTS, STATE

__all__ = ["CANDIDATE", "SLOTS", "STATE", "decide"]
