"""The yardstick of the baseline. A change to it needs a new format version."""

import numba
import numpy as np
from numpy.typing import NDArray


@numba.njit(cache=True)
def calibration_loop(samples: NDArray[np.float64]) -> float:
    """Each step waits for the last, which leaves a better compiler next to nothing to gain."""
    level = 0.0
    for at in range(len(samples)):
        level = 0.875 * level + samples[at]
    return level
