"""The filters' stages as the detector's own kernel computes them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._data.arrays import Array, Record
from .._data.samples import Converter, Samples
from .._data.spans import Spans, union
from .._kernels.grid import CELL, LANES, STEP_MARGIN, STEPS_AT_ONCE, STRETCH
from .._kernels.tracing import trace_stretches
from .lead import SampleBlock, Workspace, read
from .plan import Grid, grid_for
from .settings import Settings

_DERIVATIVE_DELAY = 2  # the middle of five points


class FilterOutput(NamedTuple):
    """One filter's output, a value for each step, in the unit that the rules work in."""

    values: NDArray[np.float64]
    delay: float  # steps by which it trails the input
    gain: float  # dividing by this gives the input's unit, or its square


class Filtered(NamedTuple):
    """Every stage of a run of samples, and a little beyond, while the filters empty."""

    low_pass: FilterOutput
    band_pass: FilterOutput
    derivative: FilterOutput
    square: FilterOutput
    integral: FilterOutput
    step_samples: NDArray[np.float64]  # where each step lies, counted from the first sample given
    samples_per_step: float

    def positions(self, stage: FilterOutput) -> NDArray[np.float64]:
        """The sample, with its fraction, that each value belongs to once the delay is removed."""
        return self.step_samples - stage.delay * self.samples_per_step

    def at_samples(self, stage: FilterOutput, count: int) -> NDArray[np.float64]:
        """A stage without its delay and gain, interpolated at the first `count` samples."""
        return np.interp(np.arange(count), self.positions(stage), stage.values / stage.gain)


def stretch_samples(settings: Settings) -> int:
    """The spacing of the grid, in samples, on which the filters start again from rest."""
    return grid_for(settings).samples(STRETCH)


def filter_stages(samples: Samples, settings: Settings) -> Filtered:
    """Filter one lead: one axis, at least one sample, of any type that `as_samples` allows.

    For part of a recording, start at a multiple of `stretch_samples`, and give a stretch more on
    each side: both ends are treated as the recording's. In between, the values are the detector's
    to the bit, except that the low-pass counts from the first sample's level. The unit must
    not be extreme (beyond 2**60 or 2**-60).
    """
    grid = grid_for(settings)
    space, _ = _take_in(samples, grid)
    count = grid.steps(len(samples)) + grid.flush_cells * CELL
    rows = _trace(space, grid.plans)[:, :count]
    rows[0] += _lost_levels(space.steps, count, grid.plan)
    stages = zip(rows, *_delays_and_gains(grid), strict=True)
    low_pass, band_pass, derivative, square, integral = (FilterOutput(*stage) for stage in stages)
    # A step lies at the middle of its group. Interpolated steps lead up to their sample.
    spacing = grid.group / grid.upsampling
    step_samples = (np.arange(count) + 1.0) * spacing - (grid.group + 1) / 2
    return Filtered(low_pass, band_pass, derivative, square, integral, step_samples, spacing)


def find_gaps(samples: Samples, settings: Settings) -> Spans:
    """The missing samples and flat lines that the detector's front end sees in one lead."""
    return union(_take_in(samples, grid_for(settings))[1][:, :2])


def _take_in(samples: Samples, grid: Grid) -> tuple[Workspace, Spans]:
    native, space = Converter(samples).native(samples), Workspace(grid.room(len(samples)))
    _, gaps = read(SampleBlock(native, 0, True, space), grid)
    return space, gaps


def _trace(space: Workspace, plans: Array) -> NDArray[np.float64]:
    """A row for each stage and a column for each step, with the lanes put back in time order."""
    rows, trace = np.empty((5, space.room)), np.empty((5, STEPS_AT_ONCE))
    for start in range(0, space.room, STEPS_AT_ONCE):
        trace_stretches(space.steps, start, plans, space.scratch, space.squares, trace)
        in_order = trace.reshape(5, STRETCH, LANES).swapaxes(1, 2)
        rows[:, start : start + STEPS_AT_ONCE] = in_order.reshape(5, -1)
    return rows


def _lost_levels(steps: Array, count: int, plan: Record) -> NDArray[np.float64]:
    """What joins up the low-pass: each stretch counts from the level where its warm-up began.

    The high-pass removes any level, so the later stages need nothing of the kind.
    """
    levels = np.cumsum(steps, dtype=np.float64)
    before_warm_up = STEP_MARGIN + np.arange(count) // STRETCH * STRETCH - plan["warm_up"] - 1
    lost: NDArray[np.float64] = levels[before_warm_up] * plan["low_pass"].prod()
    return lost


def _delays_and_gains(grid: Grid) -> tuple[list[float], list[float]]:
    widths, band = grid.plan["low_pass"], float(grid.plan["delay"])
    slope = band + _DERIVATIVE_DELAY
    integral = slope + (int(grid.plan["integration"]) - 1) / 2
    gain = float(grid.group * grid.upsampling * widths.prod())
    delays = [int(widths.sum()) / 2 - 1, band, slope, slope, integral]
    return delays, [gain, gain, gain, gain**2, gain**2]
