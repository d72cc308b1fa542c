"""Runs the detector up to a stretch, and keeps only what happens near it."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._filtered import stretch_samples
from .._input import Converter, Samples
from .._kernels.found import VERDICT
from .._kernels.grid import CELL
from .._kernels.jit import Array
from .._lead import Block, Grid, Lead
from .._plan import make_plan
from .._settings import Settings
from .._spans import Spans
from .._stream import Stream
from .request import Source

_SPARE_VERDICTS = 256  # for the candidates that earlier blocks left undecided


class Replay(NamedTuple):
    """The stretch with a margin on each side, from the sample `first` on."""

    first: int
    samples: NDArray[np.float64]
    verdicts: Array
    peaks: NDArray[np.int64]
    unusable: Spans
    leads: int


class _Witness(Lead):
    """A lead that keeps its verdicts once it is told to listen."""

    def __init__(self, grid: Grid, rules: str) -> None:
        super().__init__(grid, rules)
        self.listening = False
        self.heard = [np.empty(0, VERDICT)]

    def decide(self, block: Block, *args: Any) -> Array:
        if self.listening:
            # A search-back gives a peak a second verdict, and peaks lie two cells apart at least.
            cells = self._grid.steps(len(block.samples)) // CELL
            self.verdicts = np.empty(cells + _SPARE_VERDICTS, VERDICT)
        beats = super().decide(block, *args)
        if self.listening:
            self.heard.append(self.verdicts[: self.state["verdicts"]].copy())
        return beats


def replay(source: Source, stretch: range, settings: Settings, threads: int | None) -> Replay:
    """Read no further than it takes for all that lies in the stretch to be final."""
    grid = Grid(make_plan(settings))
    first, last = _with_margins(stretch, grid, stretch_samples(settings))
    witness, stream = _Witness(grid, settings.rules), None
    samples, peaks = [], []
    for piece in _cut(source.chunks, first, last):
        if stream is None:
            stream, converter = Stream(settings, threads, piece), Converter(piece[:, source.lead])
            stream.leads[source.lead] = witness
        witness.listening = stream.length >= first
        found = stream.feed(piece, final=False)
        if witness.listening:
            peaks.append(found)
            samples.append(converter.native(piece[:, source.lead]).astype(np.float64))
    if stream is None:
        raise ValueError("the recording holds no samples")
    _check_reached(stretch, stream.length, settings.sampling_rate)
    if stream.length < last:
        peaks.append(stream.feed(np.empty((0, len(stream.leads))), final=True))
    verdicts = np.concatenate(witness.heard)
    return Replay(
        first,
        np.concatenate(samples),
        verdicts[verdicts["time"] >= grid.steps(first)],  # earlier ones were weighed unheard
        np.concatenate(peaks),
        witness.unusable.since(first),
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
