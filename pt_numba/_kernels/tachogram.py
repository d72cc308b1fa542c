"""The NN intervals at even times, for their spectrum."""

from typing import Annotated

from .._data.arrays import Array, Doubles1D, Doubles2D, Floats2D, Layout
from .._jit import inlined, kernel


@inlined
def _count_before(times: Array, moment: float) -> int:
    low, high = 0, len(times)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if times[middle] < moment else (low, middle)
    return low


@inlined
def _detrend(values: Array) -> None:
    count, total, moment = len(values), 0.0, 0.0
    for k in range(count):
        total, moment = total + values[k], moment + (k - (count - 1) / 2) * values[k]
    slope = 12 * moment / (count * (count * count - 1))
    for k in range(count):
        values[k] -= total / count + slope * (k - (count - 1) / 2)


@kernel
def resample(
    known_times: Doubles1D,
    known: Doubles1D,
    times: Doubles1D,
    normal: Annotated[Array, Layout("?", 1)],
    segments: Doubles2D,
    series: Floats2D,
    seen: Floats2D,
) -> None:
    """For each segment the detrended straight lines between the `known` intervals, and whether
    each point lies in a `normal` interval. Intervals end at their times."""
    for row in range(len(segments)):
        start, step = segments[row, 0], (segments[row, 1] - segments[row, 0]) / series.shape[1]
        coming, inside = _count_before(known_times, start), _count_before(times, start)
        level = known[min(coming, len(known) - 1)]  # taken away first, to spare single precision
        for k in range(series.shape[1]):
            moment = start + (k + 0.5) * step
            while coming < len(known) and known_times[coming] < moment:
                coming += 1
            while inside < len(times) and times[inside] < moment:
                inside += 1
            last, after = max(coming - 1, 0), min(coming, len(known) - 1)
            share = (moment - known_times[last]) / max(known_times[after] - known_times[last], 1e-9)
            series[row, k] = known[last] - level + share * (known[after] - known[last])
            seen[row, k] = 0 < inside < len(times) and normal[inside]
        _detrend(series[row])
