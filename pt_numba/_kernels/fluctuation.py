"""The inner loop of detrended fluctuation analysis."""

from .._data.arrays import Doubles1D, Ints1D
from .._jit import kernel


@kernel
def detrended_squares(walk: Doubles1D, sizes: Ints1D, squares: Doubles1D) -> None:
    """For each size of box, the mean square that is left when a line is fitted to every box."""
    for number in range(len(sizes)):
        size, rest = sizes[number], 0.0
        boxes, ramp_squares = len(walk) // size, size * (size * size - 1) / 12
        for box in range(boxes):
            values, total, moment, square = walk[box * size :], 0.0, 0.0, 0.0
            for k in range(1, size):
                value = values[k] - values[0]  # the walk itself may be too large to square
                total, moment, square = total + value, moment + k * value, square + value * value
            moment -= total * (size - 1) / 2
            rest += square - total * total / size - moment * moment / ramp_squares
        squares[number] = rest / (boxes * size)
