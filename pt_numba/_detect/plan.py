"""Settings as the kernels need them: one record, with every time in steps or cells."""

import math
from dataclasses import asdict
from functools import lru_cache
from typing import Any

import numpy as np

from .._data import constants
from .._data.arrays import Array, Record
from .._data.options import PRESETS
from .._kernels.grid import CELL, LANES, STEPS_AT_ONCE, STRETCH
from .._kernels.network.layout import MOST_TAPS, TILE
from .._kernels.network.running import FRAME_BITS, LOOK_TILES
from .._kernels.plan import BASELINE, PLAN, WIDTH
from .._kernels.shape import CENTRE
from .memory import aligned_zeros
from .network import network_fields
from .settings import Settings
from .taps import baseline_taps, hum_taps, shape_taps

_Fields = dict[str, Any]


def _resampling(rate: float) -> tuple[int, int]:
    """Samples to a group and steps to a group, for a working rate of 100 to 200 Hz.

    The QRS complex has little above 40 Hz, so a higher rate would only cost time. The paper's
    200 Hz is left as it is.
    """
    if rate > 200:
        return max(2, round(rate / 125)), 1
    return 1, 2 ** max(math.ceil(math.log2(100 / rate)), 0)


def padded(values: Any, length: int) -> Array:
    """As float32, with zeros up to a fixed length."""
    result = np.zeros(length, np.float32)
    result[: len(values)] = values
    return result


def _window(cells: float, length: int = LANES) -> Array:
    return padded(np.ones(min(max(round(cells), 1), length)), length)


def _filter_fields(settings: Settings, rate: float) -> _Fields:
    filters = settings.filters
    # Round the pair together, and to an even sum so that their delay is a whole step.
    # The paper's round down: below 200 Hz its five-point derivative smooths more than it should.
    whole = math.floor if filters.low_pass == constants.PAPER_FILTERS.low_pass else round
    both = max(2 * whole(sum(filters.low_pass) * rate / 2 + 1e-6), 2)
    first = max(whole(filters.low_pass[0] * rate + 1e-6), both // 2)
    low_pass = np.array([min(first, both - 1), max(both - first, 1)])
    high_pass = max(round(filters.high_pass * rate), 3)
    integration = round(filters.integration * rate)
    return {
        "low_pass": low_pass,
        "high_pass": high_pass,
        "integration": integration,
        "delay": both // 2 - 1 + high_pass // 2,
        "warm_up": math.ceil((both + high_pass + integration + 2) / CELL) * CELL,
    }


def _shape_fields(steps: _Fields, rate: float) -> _Fields:
    taps = shape_taps(rate, constants.SHAPE_SMOOTHING)
    width = min(steps["shape"], WIDTH)
    return {
        "shape_taps": padded(taps, WIDTH),
        "hum_taps": hum_taps(rate).astype(np.float32),
        "shape_count": len(taps),
        "shape_width": width,
        "shape_window": _window(width, WIDTH),
        "shape_lead": CENTRE + width // 2 + len(taps) // 2,
    }


def _location_fields(steps: _Fields, group: int, upsampling: int) -> _Fields:
    return {
        "baseline_taps": padded(baseline_taps(steps["reach"], steps["baseline"]), BASELINE),
        "ramp": np.arange(LANES),
        # From a step to the middle of its group, and half a sample more for rounding.
        "centre_offset": (group + 1 - upsampling) / 2,
        "summit_radius": max(round(0.4 * group), 1),
        "mark_spacing": math.ceil(steps["refractory"] / 2 * group / upsampling),
        "location_reach": steps["baseline"] + 1,
    }


def _holter_fields(steps: _Fields) -> _Fields:
    masking = _window(steps["masking_reach"] / CELL)
    return {
        "before": masking[::-1],
        "after": masking,
        "masking_cells": np.count_nonzero(masking),
        "rivals": _window(steps["refractory"] / CELL - 1),
        "summed": _window(steps["integration"] / CELL + 1.5),
        "look_ahead_cells": 2 * LANES + 2,
        "dead_cells": math.ceil(min(steps["flat"], steps["outlook"]) / CELL),
    }


def _streaming_fields(fields: _Fields, rules: str) -> _Fields:
    """How far the rules reach, which sets how much successive blocks overlap."""
    if rules == "paper":
        ahead, back = fields["learning_cells"] * CELL, fields["search_back"]
    else:
        # After a doubt the network starts at the last beat, and runs up to it from further back.
        tile = (TILE * fields["frame_steps"] >> FRAME_BITS) + 1
        ahead = (LOOK_TILES + 1) * tile + MOST_TAPS
        back = max(fields["silence"] + LANES * CELL + ahead + tile, fields["patience"] + tile)
    look_back = back + fields["warm_up"] + fields["location_reach"] + CELL
    held = fields["flat"] + fields["guard"] + fields["wave_steps"] + ahead + 2 * CELL
    # A block's first stretch has had no warm-up, and a flat line cut by its start looks too short.
    spoiled = fields["flat"] + fields["guard"] + fields["wave_steps"] + fields["warm_up"]
    spoiled = math.ceil(spoiled / STRETCH) * STRETCH
    return {
        "look_back": look_back,
        "overlap": spoiled + look_back + fields["location_reach"] + held,
        "flush_cells": fields["warm_up"] // CELL + 2,
    }


def as_record(fields: _Fields, layout: np.dtype[Any]) -> Array:
    """An array of one record, which is how kernels take it."""
    if unmatched := fields.keys() ^ set(layout.names or ()):
        raise KeyError(f"the fields and their layout differ in {', '.join(sorted(unmatched))}")
    records = aligned_zeros(1, layout)
    for name, value in fields.items():
        records[name] = value
    return records


def make_plan(settings: Settings) -> Record:
    """Lay out the settings. The record's `base` is the array of one that kernels are passed."""
    scaled_rate = settings.sampling_rate * PRESETS[settings.preset].scale
    group, upsampling = _resampling(scaled_rate)
    rate = scaled_rate * upsampling / group
    times = asdict(settings.times)
    steps = {name: max(round(time * rate), 1) for name, time in times.items()}
    steps["flat"] = max(steps["flat"], 2 * CELL * upsampling)  # so that it fills a whole run
    if settings.rules == "paper":
        steps["fade"] = 0
    filters = _filter_fields(settings, rate)
    fields = {
        **network_fields(rate),
        **asdict(settings.weights),
        **steps,
        "group": group,
        "upsampling": upsampling,
        "upsampling_bits": upsampling.bit_length() - 1,
        "flat_samples": math.floor(steps["flat"] * group / upsampling),
        "bridge_groups": max(steps["bridge"] // upsampling, 1),
        "dropout_samples": math.ceil(settings.times.dropout * scaled_rate - 1e-6),
        # Under 100 Hz an R wave can be one sample wide.
        "mends_glitches": settings.rules != "paper" and upsampling == 1,
        "wave_steps": steps["shape"] + steps["guard"],
        "positive": settings.mark == "positive",
        "learning_cells": steps["learning"] // CELL,
        **filters,
        **_shape_fields(steps, rate),
        **_location_fields(steps, group, upsampling),
        **_holter_fields(steps | filters),
    }
    return as_record(fields | _streaming_fields(fields, settings.rules), PLAN)[0]


class Grid:
    """A plan's sizes as Python integers, which are quicker to reach than a record's fields."""

    def __init__(self, plan: Record) -> None:
        self.plan, self.plans = plan, plan.base
        self.group, self.upsampling = int(plan["group"]), int(plan["upsampling"])
        self.guard = int(plan["guard"])
        self.flush_cells = int(plan["flush_cells"])
        self.overlap, self.location_reach = int(plan["overlap"]), int(plan["location_reach"])

    def steps(self, samples: int) -> int:
        """The steps that this many samples complete."""
        return samples // self.group * self.upsampling

    def samples(self, steps: int) -> int:
        """The sample at which a step starts."""
        return steps * self.group // self.upsampling

    def step_of(self, samples: Array) -> Array:
        """The step in which each sample lies."""
        return np.asarray(samples * self.upsampling // self.group)

    def room(self, samples: int) -> int:
        """The steps that a block of samples needs room for, should it be the last."""
        needed = self.steps(samples) + (self.flush_cells + self.upsampling) * CELL
        return (needed // STEPS_AT_ONCE + 1) * STEPS_AT_ONCE


@lru_cache(maxsize=64)
def grid_for(settings: Settings) -> Grid:
    """The plan and its sizes, worked out once."""
    return Grid(make_plan(settings))
