"""The network's weights, laid out for the kernels at one working rate."""

import math
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from .._data.arrays import Array
from .._kernels.network.layout import CHANNELS, DILATIONS, FRAME_RATE, MOST_TAPS, TRAINED_RATE
from .._kernels.network.running import FRAME_BITS
from .taps import without_mains

WEIGHTS_FILE = "network.npz"


@cache
def stored_weights(name: str = WEIGHTS_FILE) -> dict[str, Array]:
    """What `python -m training` wrote."""
    with np.load(Path(__file__).with_name(name)) as stored:
        return dict(stored)


def _resampled(filters: Array, rate: float) -> Array:
    """Taps x filters that respond at this rate as the trained ones do at theirs."""
    trained = np.arange(filters.shape[1]) - filters.shape[1] // 2
    count = 2 * math.ceil(len(trained) / 2 * rate / TRAINED_RATE) + 2
    delays = (np.arange(count) - count // 2)[:, None] / rate - trained / TRAINED_RATE
    return without_mains(np.sinc(min(rate, TRAINED_RATE) * delays) @ filters.T, rate)


def network_fields(rate: float) -> dict[str, Any]:
    """The plan's fields for the network."""
    stored = stored_weights()
    taps = _resampled(stored["filters"], rate)
    # By layer, tap, pair of inputs and output, with the two weights of a pair side by side.
    paired = stored["weights"].reshape(-1, CHANNELS, CHANNELS // 2, 2, 3).transpose(0, 4, 2, 1, 3)
    return {
        "weights": paired.ravel(),
        "biases": stored["biases"].ravel(),
        "filters": np.pad(taps, ((0, MOST_TAPS - len(taps)), (0, 0))).astype(np.float32).ravel(),
        "filter_taps": len(taps),
        "dilations": np.array([*DILATIONS, 0]),
        "frame_steps": round(rate / FRAME_RATE * 2**FRAME_BITS),
    }
