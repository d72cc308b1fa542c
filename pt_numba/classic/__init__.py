"""Five simple QRS detectors from the teaching literature, and their filters.

They are for teaching and as baselines. `pt_numba.detect` is the one for real work.
"""

from ._detect import detect
from ._filters import comb, high_pass, moving_average, notch, remove_dc, resonator

__all__ = ["comb", "detect", "high_pass", "moving_average", "notch", "remove_dc", "resonator"]
