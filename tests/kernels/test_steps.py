"""The steps alone are those of the whole front end, to the bit."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from pt_numba._detect import lead
from pt_numba._detect.plan import grid_for
from pt_numba._detect.settings import make_settings


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int16])
@pytest.mark.parametrize("rate", [60, 128, 360, 1000])
@pytest.mark.parametrize(("length", "leads"), [(1, 1), (50, 3), (700, 1), (60_001, 1), (40_000, 2)])
def test_steps_and_gaps_are_the_front_ends(dtype, rate, length, leads):
    rng = np.random.default_rng([rate, length])
    signal = 300 * np.sin(np.arange(length) * 9 / rate) + rng.normal(0, 2, length)
    signal[rng.integers(length, size=length // 150)] += 5000
    for at in rng.integers(length, size=length // 300):
        missing = dtype != np.int16 and rng.random() < 0.9
        signal[at : at + rng.choice([1, 5, 40, 2 * rate], p=[0.4, 0.4, 0.18, 0.02])] = (
            np.nan if missing else 7
        )
    samples = np.column_stack([signal] * leads).astype(dtype)[:, 0]
    grid = grid_for(make_settings(rate, "human", "holter", {}))
    whole, alone = (lead.Workspace(grid.room(length)) for _ in range(2))
    _, gaps = lead.read(lead.SampleBlock(samples, 0, False, whole), grid)
    assert_array_equal(lead.read_steps(samples, alone, grid), gaps)
    assert_array_equal(alone.steps, whole.steps)
