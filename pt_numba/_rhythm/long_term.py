"""The HRV that only a whole recording gets: over its windows, geometric and nonlinear."""

import math

import numpy as np

from .ectopy import Figures
from .intervals import Floats
from .variability import TIE_MS, Variability, ratio

_BIN_MS = 1000 / 128  # of the triangular index
_LEAST_FOR_MEAN = 1 / 2  # of a window's time, in NN intervals
_BOXES = {"dfa_alpha1": range(4, 17), "dfa_alpha2": range(16, 65, 4)}  # in beats, after Peng
_FEWEST_BOXES = 4
_LARGEST_SLOWING = 0.05  # from one interval to the next, for deceleration capacity, after Bauer


def long_term_figures(variability: Variability, windows_s: Floats) -> Figures:
    """By the summary's keys."""
    nn_ms, totals = variability.nn_ms, variability.totals(windows_s, spectra=False)
    windows, normal = variability.figures(totals), nn_ms[np.isfinite(nn_ms)]
    counted = variability.normal_s(totals) >= _LEAST_FOR_MEAN * variability.needs.vlf
    bins = np.bincount(((normal + TIE_MS) / _BIN_MS).astype(np.intp))
    return {
        "sdann_ms": _deviation(windows["mean_nn_ms"][counted]),
        "sdnn_index_ms": _mean(windows["sdnn_ms"][counted]),
        "triangular_index": float(ratio(len(normal), bins.max(initial=0))),
        "sd1_ms": _poincare_width(nn_ms[1:] - nn_ms[:-1]),
        "sd2_ms": _poincare_width(nn_ms[1:] + nn_ms[:-1]),
        **_fluctuation_slopes(normal),
        "deceleration_capacity_ms": _deceleration_capacity(nn_ms),
    }


def _deviation(values: Floats) -> float:
    return float(values.std(ddof=1)) if len(values) > 1 else math.nan


def _mean(values: Floats) -> float:
    return float(ratio(values.sum(), len(values)))


def _poincare_width(pairs: Floats) -> float:
    return _deviation(pairs[np.isfinite(pairs)]) / math.sqrt(2)


def _fluctuation_slopes(normal_ms: Floats) -> dict[str, float]:
    """Detrended fluctuation analysis, of the NN intervals laid end to end."""
    slopes = dict.fromkeys(_BOXES, math.nan)
    for name, boxes in _BOXES.items():
        if len(normal_ms) >= _FEWEST_BOXES * boxes[-1] and np.ptp(normal_ms) >= TIE_MS:
            from .._kernels.fluctuation import detrended_squares  # only now, for a quick import

            walk, squares = np.cumsum(normal_ms - normal_ms.mean()), np.empty(len(boxes))
            detrended_squares(walk, np.array(boxes, np.int64), squares)
            logs = np.log(np.maximum(squares, TIE_MS / len(walk))) / 2
            slopes[name] = float(np.polyfit(np.log(boxes), logs, 1)[0])
    return slopes


def _deceleration_capacity(nn_ms: Floats) -> float:
    """The mean step round each interval that is a little longer than the last."""
    earlier, last, anchor, coming = (nn_ms[k:][: max(len(nn_ms) - 3, 0)] for k in range(4))
    at = np.flatnonzero(
        (anchor > last + TIE_MS) & (anchor <= last * (1 + _LARGEST_SLOWING) + TIE_MS)
    )
    steps = (anchor[at] + coming[at] - last[at] - earlier[at]) / 4
    return _mean(steps[np.isfinite(steps)])
