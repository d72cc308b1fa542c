"""Runs the front end on one block, and hands back what it made without the margins."""

from typing import NamedTuple

import numpy as np

from pt_numba._detect.lead import SampleBlock, Workspace, read
from pt_numba._detect.plan import Grid, make_plan
from pt_numba._detect.settings import make_settings
from pt_numba._kernels.grid import CELL_MARGIN, LANES, STEP_MARGIN, STEPS_AT_ONCE, STRETCH
from pt_numba._kernels.tracing import trace_stretches


def plan_for(rate=200, rules="paper", preset="human", **overrides):
    return make_plan(make_settings(rate, preset, rules, overrides))


class Front(NamedTuple):
    grid: Grid
    block: SampleBlock
    count: int
    gaps: np.ndarray

    @property
    def plan(self):
        return self.grid.plan

    @property
    def steps(self):
        return self.block.space.steps[STEP_MARGIN:]

    @property
    def cells(self):
        return self.block.space.cells[:, CELL_MARGIN : CELL_MARGIN + self.count]


def run_front(samples, rate, final=True, **options):
    """The workspace starts full of NaN, so that nothing can rely on what it held before."""
    grid = Grid(plan_for(rate, **options))
    space = Workspace(grid.room(len(samples)))
    for array in (space.steps, space.cells, space.scratch, space.squares):
        array.fill(np.nan)
    block = SampleBlock(np.asarray(samples), 0, final, space)
    count, gaps = read(block, grid)
    return Front(grid, block, count, gaps[:, :2])


def traced(samples, rate, **options):
    """Low-pass, band-pass, derivative, square and integral: a row each, a column a step."""
    front = run_front(samples, rate, **options)
    space, parts = front.block.space, []
    for start in range(0, space.room, STEPS_AT_ONCE):
        trace = np.full((5, STEPS_AT_ONCE), np.nan)
        trace_stretches(space.steps, start, front.grid.plans, space.scratch, space.squares, trace)
        parts.append(trace.reshape(5, STRETCH, LANES).swapaxes(1, 2).reshape(5, STEPS_AT_ONCE))
    return np.hstack(parts)[:, : front.grid.steps(len(samples))]


def impulse_responses(at=100, length=2000, **options):
    """The three linear stages at 200 Hz. On a ramp, because a flat line would be a gap."""
    ramp = np.arange(float(length))
    with_impulse = traced(ramp + 4 * (ramp == at), 200, **options)
    return (with_impulse - traced(ramp, 200, **options))[:3] / 4
