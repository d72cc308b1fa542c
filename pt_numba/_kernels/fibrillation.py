"""A layer of the network that reads atrial fibrillation from intervals. Rows are channels."""

from .._data.arrays import Floats2D
from .._jit import kernel
from .grid import WIDE
from .network.integers import rows_at_once
from .simd import load_wide, maximum, multiply_add, store, wide_zeros

MARGIN = WIDE  # zeros before and after the values: as far as a layer reaches


@kernel
def convolve(
    values: Floats2D, weights: Floats2D, reach: int, residual: bool, out: Floats2D
) -> None:
    """Rectified sums over the values `reach` before, at and `reach` after each place.

    `weights` is (3 x inputs + 1) x outputs, the biases last. A `residual` layer adds its input.
    """
    inputs, together = len(values), rows_at_once()  # so that no sum waits for its last term
    for at in range(MARGIN, out.shape[1] - MARGIN, WIDE):
        for first in range(0, len(out), together):
            a = b = c = d = e = f = g = h = wide_zeros()
            for tap in range(3):
                for channel in range(inputs):
                    x = load_wide(values, (channel, at + (tap - 1) * reach))
                    w = weights[tap * inputs + channel, first:]
                    a, b = multiply_add(x, w[0], a), multiply_add(x, w[1], b)
                    c, d = multiply_add(x, w[2], c), multiply_add(x, w[3], d)
                    if together > 4:
                        e, f = multiply_add(x, w[4], e), multiply_add(x, w[5], f)
                        g, h = multiply_add(x, w[6], g), multiply_add(x, w[7], h)
            for k, total in enumerate((a, b, c, d, e, f, g, h)):
                if k == together:
                    break
                value = maximum(total + weights[3 * inputs, first + k], 0.0)
                if residual:
                    value += load_wide(values, (first + k, at))
                store(out, (first + k, at), value)
