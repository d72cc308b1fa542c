"""Peaks of the integral and their measures, against the filtered signals themselves."""

import numpy as np
import pytest
from scipy.signal import argrelmax

from pt_numba._kernels import candidates
from pt_numba._kernels.grid import CELL, CELL_MARGIN, LANES, TOP
from pt_numba._kernels.holter import peaks
from tests.kernels import plain
from tests.kernels.front import run_front
from tests.recordings import steady

measure, is_blocked = candidates.measure, candidates.is_blocked
peak_bits = peaks.peak_bits


@pytest.mark.parametrize("rules", ["paper", "holter"])
@pytest.mark.parametrize("rate", [64, 200, 360])
def test_a_complex_is_measured_within_the_window_that_the_integral_summed(rules, rate):
    ecg, truth = steady(30, rate)
    front = run_front(ecg, rate, rules=rules)
    plan, (_, band, slope, _, integral) = front.plan, np.abs(plain.stages(ecg, front.plan))
    for beat in front.grid.steps(truth):
        top = beat + integral[beat : beat + plan["warm_up"]].argmax()
        window = slice(top - plan["integration"] - 1, top + 1)
        step, size, steepest = measure(front.block.space.cells, CELL_MARGIN + top // CELL, plan)
        assert step == window.start + band[window].argmax() - plan["delay"]
        assert size == pytest.approx(band[window].max(), rel=1e-4)
        assert steepest == pytest.approx(slope[window].max(), rel=1e-4)


def test_peaks_are_the_local_maxima_above_a_level(real_ecg):
    front = run_front(real_ecg[0][:20_000], 360, rules="holter")
    top = np.pad(front.cells[TOP], 1)
    level = float(np.median(top))
    found = [
        first + lane
        for first in range(0, front.count, LANES)
        for lane in range(LANES)
        if peak_bits(front.block.space.cells, CELL_MARGIN + first, level) >> lane & 1
    ]
    # Two cells may share one height: the first of them is the peak.
    maxima = argrelmax(top - 1e-9 * np.arange(len(top)))[0]
    assert found == [at - 1 for at in maxima if top[at] > level]


def test_a_step_in_a_gap_is_blocked():
    ecg, _ = steady(10, 200)
    ecg[1000:1100] = np.nan
    cells = run_front(ecg, 200).block.space.cells
    found = [is_blocked(cells, step) for step in (-5, 950, 999, 1050, 1100, 1150)]
    assert found == [False, False, True, True, True, False]
