"""Runs the detector up to a stretch, and keeps only what happens near it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._data.arrays import Array
from .._data.samples import Converter, Samples
from .._data.spans import Spans
from .._detect.filtered import stretch_samples
from .._detect.lead import Lead, SampleBlock
from .._detect.plan import Grid, grid_for
from .._detect.settings import Settings
from .._detect.stream import Stream
from .._kernels.found import DECISION
from .._kernels.grid import CELL
from .request import ShownLead

_SPARE_DECISIONS = 256  # for the candidates that earlier blocks left undecided


class Replay(NamedTuple):
    """The stretch with a margin on each side, from the sample `first` on."""

    first: int
    samples: NDArray[np.float64]
    decisions: Array
    peaks: NDArray[np.int64]
    unusable: Spans
    leads: int


class _RecordingLead(Lead):
    """A lead that keeps its decisions once it is told to record."""

    def __init__(self, grid: Grid, rules: str) -> None:
        super().__init__(grid, rules)
        self.recording = False
        self.recorded = [np.empty(0, DECISION)]

    def decide(self, block: SampleBlock, count: int) -> tuple[Array, Array]:
        if self.recording:
            # A search-back gives a peak a second decision, and peaks lie two cells apart at least.
            cells = self._grid.steps(len(block.samples)) // CELL
            self.decisions = np.empty(cells + _SPARE_DECISIONS, DECISION)
        found = super().decide(block, count)
        if self.recording:
            self.recorded.append(self.decisions[: self.state["decisions"]].copy())
        return found


def replay(source: ShownLead, stretch: range, settings: Settings, threads: int | None) -> Replay:
    """Read no further than it takes for all that lies in the stretch to be final."""
    grid = grid_for(settings)
    first, last = _with_margins(stretch, grid, stretch_samples(settings))
    recorder, stream = _RecordingLead(grid, settings.rules), None
    samples, peaks = [], []
    for piece in _cut(source.chunks, first, last):
        if stream is None:
            stream, converter = Stream(settings, threads, piece), Converter(piece[:, source.lead])
            stream.leads[source.lead] = recorder
        recorder.recording = stream.length >= first
        found = stream.feed(piece, final=False)
        if recorder.recording:
            peaks.append(found)
            samples.append(converter.native(piece[:, source.lead]).astype(np.float64))
    if stream is None:
        raise ValueError("the recording holds no samples")
    _check_reached(stretch, stream.length, settings.sampling_rate)
    if stream.length < last:
        peaks.append(stream.feed(np.empty((0, len(stream.leads))), final=True))
    if stream.units[source.lead].is_extreme:  # the levels would be in no unit that we could name
        raise ValueError(
            "the stages cannot be shown in so extreme a unit: scale the signal to between "
            "1e-18 and 1e18"
        )
    decisions = np.concatenate(recorder.recorded)
    return Replay(
        first,
        np.concatenate(samples),
        decisions[decisions["time"] >= grid.steps(first)],  # earlier ones were weighed unrecorded
        np.concatenate(peaks),
        stream.unusable([source.lead])[0],
        len(stream.leads),
    )


def _with_margins(stretch: range, grid: Grid, spacing: int) -> tuple[int, int]:
    """The blocks' overlap is as far as anything in the detector reaches, back or ahead.

    The margin starts where the filters start from rest, so that they give the same values again.
    """
    margin = grid.samples(grid.overlap) + 2 * spacing
    return max(stretch.start - margin, 0) // spacing * spacing, stretch.stop + margin


def _cut(chunks: Iterable[Samples], first: int, last: int) -> Iterator[Samples]:
    """The samples before `last`, in pieces none of which straddles `first`."""
    at = 0
    for chunk in chunks:
        split = max(first - at, 0)
        yield from (piece for piece in (chunk[:split], chunk[split : last - at]) if len(piece))
        at += len(chunk)
        if at >= last:
            return


def _check_reached(stretch: range, length: int, rate: float) -> None:
    if stretch.start >= length:
        raise ValueError(
            f"the stretch starts at {stretch.start / rate:.10g} s, "
            f"but the recording ends at {length / rate:.10g} s"
        )
