"""The artefact correction of Lipponen and Tarvainen (2019), with NeuroKit2's results."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._detect.memory import aligned
from .._kernels import correction as kernels
from .._kernels.grid import LANES

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

_SPREAD_WINDOW, _MEDIAN_WINDOW, _ALPHA = 91, 11, 5.2
_FAULTS = {
    "ectopic": kernels.ECTOPIC,
    "missed": kernels.MISSED,
    "extra": kernels.EXTRA,
    "longshort": kernels.LONG_OR_SHORT,
}


class _Examination(NamedTuple):
    faults: dict[str, Indices]
    series: dict[str, Floats]

    @property
    def total(self) -> int:
        return sum(map(len, self.faults.values()))


def correct(peaks: Indices, rate: float, nan_for_no_spread: bool) -> tuple[dict[str, Any], Indices]:
    """What `nk.signal_fixpeaks` returns for three or more peaks.

    Correcting goes on for as long as it leaves fewer faults. NeuroKit2's releases differ in what a
    change amid perfectly equal intervals is: infinite, or NaN.
    """
    found = _examine(peaks, rate, nan_for_no_spread)
    while True:
        peaks = _mend(peaks, **found.faults)
        left = _examine(peaks, rate, nan_for_no_spread)
        if left.total >= found.total:
            break
        found = left
    faults = {name: places.tolist() for name, places in found.faults.items()}
    return {**faults, "method": "kubios", **found.series, "c1": kernels.C1, "c2": kernels.C2}, peaks


def _quartiles(values: Floats, width: int) -> Floats:
    quartiles = np.empty((3, len(values)))
    padded = np.concatenate([np.full(2 * width, np.inf), values, np.full(2 * width, np.inf)])
    window = aligned((width + 1) * LANES, np.float64)
    window[:] = np.inf
    kernels.running_quartiles(padded, width, window, quartiles)
    return quartiles


def _differences(values: NDArray[Any], unit: float) -> Floats:
    """One for each value: the first is the mean of the rest."""
    differences = np.diff(values) / unit
    return np.concatenate([[differences.mean()], differences])


def _in_spreads(values: Floats, nan_for_no_spread: bool) -> tuple[Floats, Floats]:
    """The values over their threshold, which is a multiple of the quartile deviation round each."""
    lower, _, upper = _quartiles(np.abs(values), _SPREAD_WINDOW)
    limit = _ALPHA * ((upper - lower) / 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where((limit == 0) & nan_for_no_spread, np.nan, values / limit), limit


def _examine(peaks: Indices, rate: float, nan_for_no_spread: bool) -> _Examination:
    rr = _differences(peaks, rate)
    median = _quartiles(rr, _MEDIAN_WINDOW)[1]
    drr, _ = _in_spreads(_differences(rr, 1), nan_for_no_spread)
    mrr, limit = _in_spreads((rr - median) * np.where(rr < median, 2, 1), nan_for_no_spread)
    s12, s22 = np.empty((2, len(rr)))
    kernels.subspaces(np.pad(drr, (1, 2), "reflect"), s12, s22)
    kinds = np.full(len(rr), kernels.SOUND, np.uint8)
    kernels.classify(rr, median, limit, drr, mrr, s12, s22, kinds)
    faults = {name: np.flatnonzero(kinds == kind) for name, kind in _FAULTS.items()}
    return _Examination(faults, {"rr": rr, "drrs": drr, "mrrs": mrr, "s12": s12, "s22": s22})


def _renumbered(places: Indices, changes: Indices, shift: int) -> Indices:
    """Places after peaks have been removed (-1) or added (+1), one after another, at `changes`."""
    passed = np.searchsorted(changes - shift * np.arange(len(changes)), places)
    return np.unique(places + shift * passed)


def _mend(
    peaks: Indices, ectopic: Indices, missed: Indices, extra: Indices, longshort: Indices
) -> Indices:
    peaks, missed = np.delete(peaks, extra), _renumbered(missed, extra, -1)
    holes = missed[(missed > 1) & (missed < len(peaks))]
    peaks = np.insert(peaks, holes, (peaks[holes - 1] + peaks[holes]) // 2)
    for places in (ectopic, longshort):
        places = _renumbered(_renumbered(places, extra, -1), missed, 1)
        places = places[(places > 1) & (places < len(peaks) - 1)]
        peaks[places] = (peaks[places - 1] + peaks[places + 1]) // 2
        peaks.sort(kind="stable")
    return peaks
