"""The review's windows at one working rate. Times are a human heart's, in seconds from the mark."""

import math
from functools import lru_cache

import numpy as np

from .._data.arrays import Array
from .._data.options import PRESETS
from .._detect.label_plan import label_plans, step_rate
from .._detect.plan import as_record, grid_for, padded
from .._detect.settings import Settings
from .._detect.taps import smoothing_taps
from .._kernels.grid import LANES, WIDE
from .._kernels.labels.plans import MOST_SPAN, MOST_WIDTH, SORTING_PLAN
from .._kernels.shape import CENTRE

# Standard deviations. Most of the slower wave is taken away, since moving electrodes make such.
_SMOOTHING, _SLOWER, _TAKEN = 0.005, 0.013, 0.75
_COMPLEX, _TAPER = 0.095, 0.03  # to each side, and of that at each end
_NEAR, _FAR = 0.11, 0.24  # the complex lies within the first, and noise is measured from there on
_P_WAVE = 0.22  # before the complex begins: room for a long PR interval
ONSETS = (-0.11, -0.035)  # where the complex may begin
_FURTHEST_MARK = 0.12  # from the complex, for a detector that marks all beats early or late


def _taps(rate: float) -> Array:
    quick, slow = smoothing_taps(rate, _SMOOTHING), smoothing_taps(rate, _SLOWER)
    return np.asarray(np.pad(quick, (len(slow) - len(quick)) // 2) - _TAKEN * slow)


def _p_basis(steps: int) -> Array:
    """Steps x 8. Half-waves from 4 to 20 Hz, which leave out the baseline and most muscle noise.

    Taken of the slope, the slow ones would count for too little, so they are raised.
    """
    halves = np.arange(2, 2 + LANES)
    waves = np.sin(np.pi * np.outer((np.arange(steps) + 0.5) / steps, halves))
    return np.asarray(waves * 3 / halves / np.sqrt(steps))


class Plan:
    """`plans` is for the kernels. A row of slopes has the mark at `mark`, and a row of steps at
    `before`, of its `width`."""

    def __init__(self, settings: Settings) -> None:
        self.grid, self.rate = grid_for(settings), step_rate(settings)
        self.pause_s = PRESETS[settings.preset].pause_s / PRESETS[settings.preset].scale
        self.sample_s = 1 / (settings.sampling_rate * PRESETS[settings.preset].scale)
        half, self.p_steps = round(_COMPLEX * self.rate), round(_P_WAVE * self.rate)
        self.mark = self.p_steps + round(-ONSETS[0] * self.rate) + CENTRE
        start, width = self.mark - half, math.ceil((2 * half + 1) / LANES) * LANES
        self.span = math.ceil((start + width + 2 * CENTRE + 1) / WIDE) * WIDE
        self.since = (np.arange(self.span) - self.mark) / self.rate
        away, taps = np.abs(self.since), _taps(self.rate)
        near, far = away <= _NEAR, (away > _NEAR) & (away <= _FAR)
        self.window = np.clip((_COMPLEX + 0.005 - away) / _TAPER, 0, 1).astype(np.float32)
        self.hann = np.hanning(round(0.14 * self.rate) | 1)  # as long as a wide complex
        self.within_reach = away <= _FURTHEST_MARK
        fields = {
            "near": padded(near, MOST_SPAN),
            "far": padded(far * near.sum() / far.sum(), MOST_SPAN),
            "window": padded(self.window[start : start + width], MOST_WIDTH),
            "taps": padded(taps, 2 * WIDE),
            "p_basis": padded(_p_basis(self.p_steps).ravel(), MOST_SPAN // 2 * LANES),
            "p_steps": self.p_steps,
            "tap_count": len(taps),
            "span": self.span,
            "start": start,
            "width": width,
        }
        self.plans = as_record(fields, SORTING_PLAN)
        self.lead_in = self.mark + len(taps) // 2
        labelling, slack = label_plans(settings)[0], round(_FURTHEST_MARK * self.rate) + CENTRE
        self.before = max(self.lead_in, int(labelling["lead_in"])) + slack
        after = max(self.span - self.mark + len(taps), int(labelling["reach"]))
        self.width = math.ceil((self.before + after + slack) / LANES) * LANES


plan_for = lru_cache(maxsize=64)(Plan)
