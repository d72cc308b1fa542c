"""The record in which the detector's kernels get their settings. `_detect/plan.py` fills it."""

from dataclasses import fields
from typing import Annotated, TypeAlias

import numpy as np

from .._data.arrays import Array, Layout
from .._data.constants import Times, Weights
from .grid import LANES
from .network.layout import CHANNELS, DILATIONS, MOST_TAPS

WIDTH = 32  # steps in a template, the unused ones zero
HUM_TAPS = 5  # a pair of zeros for each mains frequency
BASELINE = 72  # steps that its baseline is taken from, at most

# Vectors come first, so that they start on cache lines. Sizes are in steps, unless they say not.
PLAN = np.dtype(
    [
        ("weights", "i2", len(DILATIONS) * 3 * CHANNELS**2),
        ("biases", "i4", len(DILATIONS) * CHANNELS),
        ("filters", "f4", MOST_TAPS * CHANNELS),
        *((name, "f4", WIDTH) for name in ("shape_taps", "shape_window")),
        *((name, "f4", LANES) for name in ("before", "after", "rivals", "summed")),  # of cells
        ("ramp", "f4", LANES),
        ("baseline_taps", "f4", BASELINE),
        ("hum_taps", "f4", HUM_TAPS),
        *((time.name, "i8") for time in fields(Times)),
        *((weight.name, "f8") for weight in fields(Weights)),
        # The input.
        *((name, "i8") for name in ("group", "upsampling", "upsampling_bits", "wave_steps")),
        *((name, "i8") for name in ("flat_samples", "bridge_groups", "dropout_samples")),
        ("mends_glitches", "?"),
        # The filters.
        ("low_pass", "i8", 2),
        *((name, "i8") for name in ("high_pass", "integration", "delay", "warm_up")),
        # The rules.
        *(
            (name, "i8")
            for name in ("learning_cells", "look_ahead_cells", "dead_cells", "masking_cells")
        ),
        *((name, "i8") for name in ("shape_count", "shape_width", "shape_lead")),
        *((name, "i8") for name in ("filter_taps", "frame_steps")),
        ("dilations", "i8", len(DILATIONS) + 1),
        # The marks.
        ("positive", "?"),
        ("centre_offset", "f8"),
        *((name, "i8") for name in ("summit_radius", "mark_spacing", "location_reach")),
        # The blocks.
        *((name, "i8") for name in ("look_back", "overlap", "flush_cells")),
    ],
    align=True,
)
Plans: TypeAlias = Annotated[Array, Layout(PLAN)]  # an array of one, since a kernel takes no record
