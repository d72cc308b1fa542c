"""Heart rate variability (HRV) by the Task Force of 1996, and the common nonlinear measures."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .ectopy import Figures
from .events import Columns
from .intervals import Floats
from .spectrum import Bands, band_powers

# Far less than a sample and far more than rounding, which must not push a tie over a limit.
_TIE_MS = 1e-4
_BIN_MS = 1000 / 128  # of the triangular index
_LEAST_FOR_MEAN, _LEAST_FOR_SPECTRUM = 1 / 2, 2 / 3  # of a window's time, in NN intervals
_BOXES = {"dfa_alpha1": range(4, 17), "dfa_alpha2": range(16, 65, 4)}  # in beats, after Peng
_FEWEST_BOXES = 4
_LARGEST_SLOWING = 0.05  # from one interval to the next, for deceleration capacity, after Bauer
_BANDS = ("vlf_ms2", "lf_ms2", "hf_ms2")


def _ratio(above: Any, below: Any) -> Floats:
    return np.asarray(above / np.where(below > 0, below, np.nan))


def _deviation(values: Floats) -> float:
    return float(values.std(ddof=1)) if len(values) > 1 else math.nan


def _mean(values: Floats) -> float:
    return float(_ratio(values.sum(), len(values)))


class Variability:
    """Interval `i` lasts `nn[i]` seconds, or is NaN, and belongs to `times[i]`, where it ends."""

    def __init__(self, times: Floats, nn: Floats, window_edges_s: Floats, bands: Bands) -> None:
        self._times, self._nn_ms = times, 1000 * nn
        normal, changes = np.isfinite(nn), np.diff(self._nn_ms, prepend=np.nan)
        self._normal_ms, paired = self._nn_ms[normal], np.isfinite(changes)
        self._centre = np.nan_to_num(_mean(self._normal_ms))
        centred, changes = (
            np.where(normal, self._nn_ms - self._centre, 0),
            np.where(paired, changes, 0),
        )
        self._terms = (normal, centred, centred**2, paired, changes**2, abs(changes) > 50 + _TIE_MS)
        self._middles_s = (window_edges_s[:-1] + window_edges_s[1:]) / 2
        self.windows = self._windows(window_edges_s, bands)

    def _time_domain(self, edges_s: Floats, groups: NDArray[np.intp], count: int) -> Columns:
        """For each group of the periods between some edges."""
        bounds = np.r_[0, np.searchsorted(self._times, edges_s[1:-1]), len(self._times)]
        sizes = np.diff(bounds)[: len(groups)]
        firsts, groups = bounds[: len(groups)][sizes > 0], groups[sizes > 0]
        normal, total, squares, pairs, changes, large = (
            np.bincount(groups, np.add.reduceat(term, firsts, dtype=float), count)
            for term in self._terms
        )
        scatter = np.maximum(squares - _ratio(total**2, normal), 0)
        return {
            "nn_intervals": normal.astype(np.int64),
            "nn_fraction": _ratio(normal, np.bincount(groups, sizes[sizes > 0], count)),
            "mean_nn_ms": self._centre + _ratio(total, normal),
            "sdnn_ms": np.sqrt(_ratio(scatter, normal - 1)),
            "rmssd_ms": np.sqrt(_ratio(changes, pairs)),
            # NeuroKit2's denominator. Without holes it is the standard's: all NN intervals.
            "pnn50_percent": 100 * _ratio(large, pairs + (pairs > 0)),
        }

    def _windows(self, edges_s: Floats, bands: Bands) -> Columns:
        count = len(edges_s) - 1
        columns = self._time_domain(edges_s, np.arange(count), count)
        means_ms = columns["mean_nn_ms"]
        self._covered = columns["nn_intervals"] * means_ms / 1000 / bands.window_s
        full, powers = self._covered >= _LEAST_FOR_SPECTRUM, np.full((3, count), np.nan)
        if full.any():
            powers[:, full] = band_powers(
                self._times, self._nn_ms, edges_s[:-1][full], means_ms[full], bands
            )
        return columns | _with_ratios(*powers)

    def between(self, edges_s: Floats, groups: NDArray[np.intp], count: int) -> Columns:
        """The main figures of each group of periods. A window counts where its middle lies."""
        full = np.isfinite(self.windows["lf_ms2"])
        owners = groups[np.searchsorted(edges_s, self._middles_s[full], side="right") - 1]
        sizes = np.bincount(owners, minlength=count)
        powers = (_ratio(np.bincount(owners, self.windows[b][full], count), sizes) for b in _BANDS)
        return self._time_domain(edges_s, groups, count) | _with_ratios(*powers)

    def whole(self) -> Figures:
        """All figures of the whole recording."""
        columns = self.between(np.array([0, np.inf]), np.zeros(1, np.intp), 1)
        counted, normal = self._covered >= _LEAST_FOR_MEAN, self._normal_ms
        bins = np.bincount(((normal + _TIE_MS) / _BIN_MS).astype(np.intp))
        return {name: values.item() for name, values in columns.items()} | {
            "sdann_ms": _deviation(self.windows["mean_nn_ms"][counted]),
            "sdnn_index_ms": _mean(self.windows["sdnn_ms"][counted]),
            "triangular_index": float(_ratio(len(normal), bins.max(initial=0))),
            "spectral_windows": int(np.isfinite(self.windows["lf_ms2"]).sum()),
            "sd1_ms": _poincare_width(self._nn_ms[1:] - self._nn_ms[:-1]),
            "sd2_ms": _poincare_width(self._nn_ms[1:] + self._nn_ms[:-1]),
            **{name: _fluctuation_slope(normal, boxes) for name, boxes in _BOXES.items()},
            "deceleration_capacity_ms": _deceleration_capacity(self._nn_ms),
        }


def _with_ratios(vlf: Floats, lf: Floats, hf: Floats) -> Columns:
    return dict(zip(_BANDS, (vlf, lf, hf), strict=True)) | {
        "lf_hf": _ratio(lf, hf),
        "lf_nu": 100 * _ratio(lf, lf + hf),
        "hf_nu": 100 * _ratio(hf, lf + hf),
    }


def _poincare_width(pairs: Floats) -> float:
    return _deviation(pairs[np.isfinite(pairs)]) / math.sqrt(2)


def _fluctuation_slope(normal_ms: Floats, boxes: range) -> float:
    """Detrended fluctuation analysis, of the NN intervals laid end to end."""
    if len(normal_ms) < _FEWEST_BOXES * boxes[-1] or np.ptp(normal_ms) < _TIE_MS:
        return math.nan
    walk, squares = np.cumsum(normal_ms - normal_ms.mean()), []
    for size in boxes:
        rows = walk[: len(walk) // size * size].reshape(-1, size).T.copy()
        rows -= rows.mean(axis=0)
        ramp = np.arange(size) - (size - 1) / 2
        trends = (np.einsum("i,ij->j", ramp, rows) ** 2).sum() / (ramp**2).sum()
        squares.append(max(np.einsum("ij,ij->", rows, rows) - trends, _TIE_MS) / rows.size)
    return float(np.polyfit(np.log(boxes), np.log(squares) / 2, 1)[0])


def _deceleration_capacity(nn_ms: Floats) -> float:
    """The mean step round each interval that is a little longer than the last."""
    earlier, last, anchor, coming = (nn_ms[k:][: max(len(nn_ms) - 3, 0)] for k in range(4))
    slower = (anchor > last + _TIE_MS) & (anchor <= last * (1 + _LARGEST_SLOWING) + _TIE_MS)
    at = np.flatnonzero(slower)
    steps = (anchor[at] + coming[at] - last[at] - earlier[at]) / 4
    return _mean(steps[np.isfinite(steps)])
