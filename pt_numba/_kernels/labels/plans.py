"""The records in which the labelling kernels get their settings and weights, vectors first."""

from typing import Annotated, TypeAlias

import numpy as np

from ..._data.arrays import Array, Layout
from ..grid import LANES, WIDE
from .layout import CHANNELS, MOST_LAYERS
from .state import FEATURES, VIEW_STEPS, VIEWS

MOST_SPAN, MOST_WIDTH = 128, 40  # steps round a beat that is sorted, and in its complex

# Filled by `_detect/label_plan.py`, as is the next.
VIEW_PLAN = np.dtype(
    [
        *((name, "f4", VIEW_STEPS) for name in ("windows", "offsets", "drifts")),
        ("taps", "f4", WIDE),
        ("edges", "i8", VIEWS + 1),
        ("sources", "i8", VIEWS),
        *((name, "i8") for name in ("tap_count", "qrs_steps", "lead_in", "span", "reach")),
        *((name, "f8") for name in ("usual_sharpness", "sample_s")),
    ],
    align=True,
)
MODEL = np.dtype(
    [
        ("weights", "i2", (FEATURES + 3 * MOST_LAYERS * CHANNELS) * CHANNELS),
        ("biases", "i4", (MOST_LAYERS + 1) * CHANNELS),
        ("last_weights", "f4", CHANNELS * LANES),
        ("last_biases", "f4", LANES),
        ("taps", "i8", (MOST_LAYERS, 3)),
        *((name, "i8") for name in ("layers", "rows_back", "rows_ahead")),
    ],
    align=True,
)
# Filled by `_review/plan.py`.
SORTING_PLAN = np.dtype(
    [
        *((name, "f4", MOST_SPAN) for name in ("near", "far")),
        ("p_basis", "f4", MOST_SPAN // 2 * LANES),
        ("taps", "f4", 2 * WIDE),
        ("window", "f4", MOST_WIDTH),
        *((name, "i8") for name in ("p_steps", "tap_count", "span", "start", "width")),
    ],
    align=True,
)

ViewPlans: TypeAlias = Annotated[Array, Layout(VIEW_PLAN)]
Models: TypeAlias = Annotated[Array, Layout(MODEL)]
SortingPlans: TypeAlias = Annotated[Array, Layout(SORTING_PLAN)]
