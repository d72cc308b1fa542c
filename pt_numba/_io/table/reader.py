"""A table as a recording: one pass over its time column when opened, one more for the samples."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from functools import partial
from itertools import chain, islice
from pathlib import Path

import numpy as np

from ..._wording import counted
from ..channels import Requests
from ..recording import Chunk, ReadError, Recording, check_gaps, reading
from .clocks import TimeColumn, best_clock
from .columns import choose_columns, select, sort_columns
from .header import read_sidecars
from .intervals import refuse_if_intervals
from .labels import voltage_unit
from .layout import find_layout
from .limits import BLOCK_BYTES, Counts, Floats, TableError
from .rows import body_blocks, selected
from .samples import Line, Sampler, line_kinds
from .text import batched, text_blocks
from .timeline import ASK, ClockError, Timeline, settle_rate
from .workbook import is_workbook, workbook_blocks

_HEAD = BLOCK_BYTES // 2
_ADVICE = "; where one stands for a missing sample, write NaN in it"


def open_table(path: Path, channels: Requests, sampling_rate: float | None) -> Recording:
    """Open a CSV, TSV or text file, gzipped or not, or an xlsx workbook."""
    with _naming(path):
        return Table(path, channels, sampling_rate)


class Table(Recording):
    """The chosen columns of a table."""

    def __init__(self, path: Path, channels: Requests, sampling_rate: float | None) -> None:
        self.name = Path(re.sub(r"(?i)(?<=.)\.gz$", "", path.name)).stem
        sidecars, described = read_sidecars(path)
        self.files, self.warnings = (path, *sidecars), []
        if is_workbook(path):
            self.format, self._blocks = "xlsx", workbook_blocks(path, self.warn)
        else:
            self.format, self._blocks = "table", partial(text_blocks, path, self.warn_of_loss)
        self._layout = layout = find_layout(self._head(self._blocks()), described)
        self._selection: tuple[int, str] | None = None
        first = self._head(self._body())
        if selection := select(path, first, layout, channels):
            self._selection = selection
            channels = channels and [request for request in channels if request != selection[1]]
            first = self._head(self._body())  # now without the rows of other signals
        clocks, signals = sort_columns(first, layout)
        clock = best_clock(clocks, first, layout)
        refuse_if_intervals(
            path, first, self._body(), layout, signals, clock, sampling_rate, bool(channels)
        )
        choice = choose_columns(path, layout, signals, self._body(), channels)
        self.channels, header = choice.labels, layout.header
        self.warnings += choice.warnings
        self.units = tuple(voltage_unit(header.label(i), header.unit(i)) for i in choice.indices)
        gaps = self._set_rate(clock, sampling_rate)
        self._set_start([clock, *clocks] if clock else [])
        # The state before each block of the last full pass, so that `read` can skip ahead.
        lone = layout.width == 1 or self.format == "xlsx"
        self._marks = [Sampler(layout, choice.indices, gaps, lone, self.sampling_rate)]

    def chunks(self) -> Iterator[Chunk]:
        """All samples in order, NaN where missing."""
        marks = [self._marks[0]]
        with _naming(self.files[0]):
            for text in self._body():
                marks.append(copy(marks[-1]))
                chunks = marks[-1].chunks(text)
                check_gaps(self.files[0], marks[-1].position - marks[-1].rows, self.sampling_rate)
                yield from chunks
            if not marks[-1].found_cells:
                raise TableError(f"there is no number in {', '.join(self.channels)}")
        self._marks, end = marks, marks[-1]
        self.length = end.position
        self._count(
            (self._layout.doubtful_titles, "row", f"above the numbers taken for a title{_ADVICE}"),
            (end.missing_cells, "empty or non-numeric cell", "read as missing samples"),
            (end.resumed, "later block", "placed by its stated start, or else after a short gap"),
            (end.skipped_words, "line", "of text among the rows left out"),
            (end.skipped_blanks, "empty row", f"left out as spacing{_ADVICE}"),
        )

    def read(self, start: int, stop: int) -> Floats:
        """Without parsing the blocks that are known to lie before `start`."""
        skip = max(sum(mark.position <= start for mark in self._marks) - 1, 0)
        sampler, blocks = copy(self._marks[skip]), islice(self._body(), skip, None)
        position, parts = sampler.position, [np.empty((0, len(self.channels)))]
        with _naming(self.files[0]):
            for chunk in chain.from_iterable(map(sampler.chunks, blocks)):
                if position >= stop:
                    break
                if position + len(chunk) > start:
                    parts.append(chunk[max(start - position, 0) : stop - position])
                position += len(chunk)
        return np.concatenate(parts)

    def _head(self, blocks: Iterator[str]) -> str:
        if (head := next(batched(blocks, _HEAD), "")) or not self.has_losses:
            return head
        raise TableError("it is cut short before its first row")

    def _body(self) -> Iterator[str]:
        for text in body_blocks(self._blocks(), self._layout, self.warn_of_loss):
            wanted = self._selection
            yield selected(text, self._layout, *wanted, self.warn) if wanted else text

    def _set_rate(
        self, clock: TimeColumn | None, given: float | None
    ) -> tuple[Counts, Counts] | None:
        """Returns the gaps, if the clock can be followed."""
        stated = self._layout.header.rates
        if given is None and not stated and (clock is None or clock.counts_rows):
            counter = ", only a column that could count rows or milliseconds" if clock else ""
            raise TableError(f"it states no sampling rate and has no time column{counter}; {ASK}")
        if clock:
            try:
                return self._follow(Timeline(clock, self._times(clock)), given)
            except ClockError as error:
                if given is None and not clock.counts_rows:
                    raise TableError(f"{error}; mend it, or {ASK} to ignore the times") from error
                what = "the counter" if clock.counts_rows else "the time column"
                self.warn(f"ignored {what} and took the rows as evenly spaced: {error}")
        self.sampling_rate = settle_rate(given, stated, {}, self.warn)
        return None

    def _times(self, clock: TimeColumn) -> Iterator[tuple[Floats, Counts]]:
        line = self._layout.first_line + 1
        for text, times in clock.read_all(self._body(), self._layout):
            kept = np.flatnonzero(line_kinds(text, self._layout, np.isnan(times)) == Line.SAMPLE)
            yield times[kept], line + kept
            line += len(times)

    def _follow(self, timeline: Timeline, given: float | None) -> tuple[Counts, Counts]:
        rate = settle_rate(given, self._layout.header.rates, timeline.rates, self.warn)
        rows, lengths = timeline.gaps(rate)
        check_gaps(self.files[0], lost := int(lengths.sum()), rate)
        self.sampling_rate, self.length = rate, timeline.rows + lost
        self._count(
            (int((lengths > 0).sum()), "jump", f"in time left {lost / rate:.6g} s without samples"),
            (timeline.swapped, "row", "where time steps back a little, kept in place"),
            (timeline.unstamped, "row", "with an empty or non-numeric time, kept in place"),
        )
        return rows, lengths

    def _set_start(self, clocks: list[TimeColumn]) -> None:
        """Local time as it is written goes before Unix time."""
        starts = filter(None, [*(clock.start for clock in clocks), self._layout.header.start])
        if start := min(starts, key=lambda start: not start.text, default=None):
            self.start_time, self.has_date = start.time, start.has_date
            if not start.text:
                self.warn("the start time is taken from Unix stamps, so clock times are in UTC")

    def _count(self, *results: tuple[int, str, str]) -> None:
        for count, noun, fate in results:
            if count > 0:
                self.warn(f"{counted(count, noun)} {fate}")


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        with reading(path):
            yield
    except TableError as error:
        raise ReadError(path, str(error)) from error
