"""The artefact correction of Lipponen and Tarvainen (2019), with NeuroKit2's results."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._data.spans import Spans, overlaps
from .._detect.memory import aligned
from .._kernels import correction as kernels
from .._kernels.grid import LANES
from .columns import Floats, Indices

_SPREAD_WINDOW, _MEDIAN_WINDOW, _ALPHA = 91, 11, 5.2
_SERIES = ("rr", "drrs", "mrrs", "s12", "s22")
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

    def report(self) -> dict[str, Any]:
        faults = {name: places.tolist() for name, places in self.faults.items()}
        return {**faults, "method": "kubios", **self.series, "c1": kernels.C1, "c2": kernels.C2}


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
    return found.report(), peaks


def report_of_no_change(peaks: Indices, rate: float) -> dict[str, Any]:
    """The keys of a correction, for any number of peaks, with no peak listed as corrected."""
    series = {name: np.full(len(peaks), np.nan) for name in _SERIES}
    if len(peaks) > 2:
        series = _examine(peaks, rate, nan_for_no_spread=True).series
    return _Examination(dict.fromkeys(_FAULTS, peaks[:0]), series).report()


def undone_at_gaps(found: Indices, mended: Indices, gaps: Spans) -> Indices:
    """Timing says nothing across a gap. Between the unchanged peaks round one, the found stay."""
    unchanged = np.intersect1d(found, mended)
    edges = np.r_[0, unchanged, np.iinfo(np.int64).max]
    at_gap = overlaps(gaps, edges[:-1], edges[1:])
    restored = found[at_gap[np.searchsorted(unchanged, found)]]
    return np.union1d(restored, mended[~at_gap[np.searchsorted(unchanged, mended)]])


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
    return _Examination(faults, dict(zip(_SERIES, (rr, drr, mrr, s12, s22), strict=True)))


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
