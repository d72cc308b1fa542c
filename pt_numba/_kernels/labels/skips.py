"""Looking inside long intervals for a beat that was missed."""

from ..._data.arrays import Array, Floats1D, Floats2D, Ints1D
from ..._jit import inlined, kernel


@inlined
def _steepest(steps: Array, start: int, stop: int) -> float:
    steepest = 0.0
    for at in range(max(start, 1), stop):
        steepest = max(steepest, abs(steps[at - 1] + steps[at] + steps[at + 1]))
    return steepest


@kernel
def steepest_slopes(
    steps: Floats1D, ends: Ints1D, backs: Ints1D, half: int, slopes: Floats2D
) -> None:
    """Over three steps. The first row of `slopes` is from `backs` before each end up to its
    complex, and the second within that, which reaches `half` to each side."""
    for k in range(len(ends)):
        slopes[0, k] = _steepest(steps, ends[k] - backs[k], ends[k] - half)
        slopes[1, k] = _steepest(steps, ends[k] - half, ends[k] + half)
