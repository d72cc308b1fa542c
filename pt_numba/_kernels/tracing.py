"""The filters' stages themselves, for pictures. The detector keeps only their summaries."""

from .._data.arrays import Doubles1D, Doubles2D, Floats1D
from .._jit import kernel
from .filters import filter_stretches
from .plan import Plans


@kernel
def trace_stretches(
    steps: Floats1D,
    start: int,
    plans: Plans,
    scratch: Floats1D,
    squares: Doubles1D,
    trace: Doubles2D,
) -> None:
    """See `filter_stretches`."""
    filter_stretches(steps, start, plans[0], scratch, squares, (steps, 0, 0), trace)
