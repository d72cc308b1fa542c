"""The labeller's settings at one working rate, and its weights, as the kernels need them."""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np

from .._data.arrays import Array
from .._data.options import PRESETS
from .._kernels.grid import LANES, WIDE
from .._kernels.labels.layout import CHANNELS, MOST_LAYERS, TAPS
from .._kernels.labels.plans import MODEL, VIEW_PLAN
from .._kernels.labels.state import SPAN, VIEW_STEPS
from .._kernels.network.layout import VALUE_ONE, WEIGHT_BITS
from .._kernels.shape import CENTRE
from .network import stored_weights
from .plan import as_record, grid_for, padded
from .settings import Settings
from .taps import smoothing_taps

LABEL_WEIGHTS_FILE = "labels.npz"

# Each view: whether it is of the level, and its ends in seconds from the mark.
_VIEWS = (
    (False, -0.09, 0.09),
    (True, -0.11, 0.14),
    (True, -0.10, 0.38),
    (True, -0.29, -0.06),
    (False, -0.23, -0.065),
)
_TAPER = 0.03  # at each end of a view
_SMOOTHING = 0.006  # one standard deviation
_USUAL_SHARPNESS = 60.0  # the slope over the level, per second


def _view(level: bool, steps: int, rate: float) -> list[Array]:
    """Its window, and unit vectors along what a baseline's offset and drift would add."""
    at = np.arange(math.ceil(steps / WIDE) * WIDE)
    window = np.clip(np.minimum(at + 1, steps - at) / (_TAPER * rate), 0, 1)
    drift = window * (at - (steps - 1) / 2)
    return [window, window / np.linalg.norm(window), level * drift / np.linalg.norm(drift)]


def step_rate(settings: Settings) -> float:
    """The steps in a second of a human heart."""
    grid = grid_for(settings)
    return settings.sampling_rate * PRESETS[settings.preset].scale * grid.upsampling / grid.group


@lru_cache(maxsize=64)
def label_plans(settings: Settings) -> Array:
    """Worked out once."""
    rate = step_rate(settings)
    taps = smoothing_taps(rate, _SMOOTHING)
    firsts = np.array([round(start * rate) for _, start, _ in _VIEWS])
    views = [_view(level, round((stop - start) * rate) + 1, rate) for level, start, stop in _VIEWS]
    lengths, before = np.array([len(view[0]) for view in views]), CENTRE - firsts.min()
    used = np.array([np.count_nonzero(view[0]) for view in views])
    span = math.ceil((before + (firsts + used).max() + CENTRE) / WIDE) * WIDE
    windows, offsets, drifts = (padded(row, VIEW_STEPS) for row in np.hstack(views))
    fields: dict[str, Any] = {
        "windows": windows,
        "offsets": offsets,
        "drifts": drifts,
        "taps": padded(taps, WIDE),
        "tap_count": len(taps),
        "edges": np.r_[0, np.cumsum(lengths)],
        "qrs_steps": used[0],
        "sources": before + firsts + [SPAN * level for level, _, _ in _VIEWS],
        "lead_in": before + len(taps) // 2,
        "span": span,
        "reach": span - before + len(taps),  # steps after the mark
        "usual_sharpness": _USUAL_SHARPNESS / rate,
        "sample_s": 1 / (settings.sampling_rate * PRESETS[settings.preset].scale),
    }
    return as_record(fields, VIEW_PLAN)


@cache
def label_models(file: str = LABEL_WEIGHTS_FILE, taps: tuple[tuple[int, ...], ...] = TAPS) -> Array:
    """A network's weights. All have room for the most layers, so that one kernel serves them."""
    stored, spare = stored_weights(file), MOST_LAYERS - len(taps)
    weights = np.pad(stored["weights"].astype(float), ((0, 3 * CHANNELS * spare), (0, 0)))
    biases = np.pad(stored["biases"].astype(float), ((0, spare), (0, 0)))
    # By pair of inputs and by output, with the two weights of a pair side by side.
    paired = weights.reshape(-1, 2, CHANNELS).swapaxes(1, 2)
    fields = {
        "weights": np.rint(paired * 2**WEIGHT_BITS).astype(np.int16).ravel(),
        "biases": np.rint(biases * 2**WEIGHT_BITS * VALUE_ONE).astype(np.int32).ravel(),
        "last_weights": np.concatenate([padded(row, LANES) for row in stored["last_weights"]])
        / VALUE_ONE,
        "last_biases": padded(stored["last_biases"], LANES),
        "taps": np.pad(taps, ((0, spare), (0, 0))),
        "layers": len(taps),
        "rows_back": -sum(layer[0] for layer in taps),
        "rows_ahead": sum(layer[-1] for layer in taps),
    }
    return as_record(fields, MODEL)
