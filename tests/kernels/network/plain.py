"""The network written plainly, in floating point, as the training computes it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pt_numba._detect.network import stored_weights
from pt_numba._kernels.network import layout


def answers(steps):
    """Three log-odds for each frame of steps at 125 Hz, with zeros before and after them."""
    stored, stride = stored_weights(), layout.TRAINED_RATE // layout.FRAME_RATE
    taps, margin = stored["filters"].shape[1], 2 * layout.REACH
    tile_steps = stride * layout.TILE
    padded = np.pad(steps, (stride * margin, stride * margin + -len(steps) % tile_steps))
    windows = sliding_window_view(np.pad(padded, (taps // 2, taps // 2 - 1)), taps)[::stride]
    sizes = np.abs(windows @ stored["filters"].T)
    tiles = sizes.reshape(-1, layout.TILE * layout.CHANNELS).mean(axis=1)
    means = np.convolve(tiles, np.ones(layout.SIZE_TILES) / layout.SIZE_TILES, "same")
    values = layout.FEATURE_RANGE * sizes / (sizes + np.repeat(means, layout.TILE)[:, None] + 1e-99)
    for weights, biases, d in zip(
        stored["weights"], stored["biases"], layout.DILATIONS, strict=True
    ):
        sums = sum(np.roll(values, (1 - k) * d, axis=0) @ weights[..., k].T for k in range(3))
        values = (sums + biases / layout.VALUE_ONE) / 2**layout.WEIGHT_BITS
        values = values.clip(0, layout.VALUE_LIMIT)
    return values[margin:-margin, :3].T - layout.ANSWER_OFFSET
