"""The detector's steps round each beat, in batches of about half an hour."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._data.arrays import Array
from .._data.beats import BeatData
from .._data.samples import Converter
from .._data.source import Source
from .._detect import lead
from .._detect.plan import Grid
from .._detect.unit import Unit
from .._kernels.grid import STEP_MARGIN, STRETCH
from .._kernels.labels.sorting import gather
from .blocks import blocks

BATCH_BEATS = 3000  # at most
_BLOCK_SAMPLES = 2**19
_SECOND_STEPS = 125  # about


class StepBlock(NamedTuple):
    """Some of the beats, each lead's steps, and the places of the beats in them."""

    beats: slice
    leads: list[Array]
    places: Array
    gaps: list[Array]  # each lead's spans of missing or flat samples


Watch = Callable[[StepBlock], StepBlock]  # takes what it needs of a block, and hands that on


class Batch(NamedTuple):
    """Some of the beats, and their steps: beats x leads x time."""

    beats: slice
    steps: Array


def check_length(samples: int, beats: BeatData) -> None:
    """Beats of another recording, or of another part of it, would get wrong labels silently."""
    if samples != beats.length:
        raise ValueError(
            f"the ECG has {samples:,} samples, but the beats belong to a recording of "
            f"{beats.length:,}: pass the ECG that they were found in, whole and at the same rate"
        )


def step_blocks(source: Source, beats: BeatData, grid: Grid) -> Iterator[StepBlock]:
    """The source through the detector's front end, which bridges gaps and drops any offset."""
    margin = grid.samples(STRETCH)
    length = max(_BLOCK_SAMPLES // margin, 4) * margin
    tools: list[tuple[Converter, Unit, lead.Workspace]] = []
    peaks, end = np.minimum(beats.peaks, beats.length - 1), 0
    for samples, start, inside in blocks(source, peaks, length, margin):
        end, room = start + len(samples), grid.room(len(samples) + margin)
        tools = tools or [
            (Converter(own), Unit(grid.samples(_SECOND_STEPS)), lead.Workspace(room))
            for own in samples.T
        ]
        gaps = []
        for own, (converter, unit, space) in zip(samples.T, tools, strict=True):
            scaled = unit.scaled(converter.native(own), start)
            gaps.append(start + lead.read_steps(scaled, space, grid)[:, :2])
        places = STEP_MARGIN + grid.step_of(peaks[inside]) - grid.steps(start)
        if inside.stop > inside.start and peaks[inside.stop - 1] >= end:
            break
        yield StepBlock(inside, [space.steps for _, _, space in tools], places, gaps)
    check_length(end, beats)


def batches(stream: Iterator[StepBlock], count: int, before: int, width: int) -> Iterator[Batch]:
    """`count` beats in equal batches, with `width` steps from `before` steps ahead of each peak."""
    edges = np.linspace(0, count, math.ceil(count / BATCH_BEATS) + 1).astype(int).tolist()
    cut = np.empty(0)
    for inside, leads, places, _ in stream:
        at = inside.start
        while at < inside.stop:
            first, last = edges[:2]
            if at == first:
                cut = np.empty((last - first, len(leads), width), np.float32)
            stop = min(last, inside.stop)
            starts = places[at - inside.start : stop - inside.start] - before
            for number, steps in enumerate(leads):
                gather(steps, starts, number, cut[at - first : stop - first])
            if (at := stop) == last:
                yield Batch(slice(edges.pop(0), last), cut)
