"""BIOPAC's AcqKnowledge files, through bioread. The chosen channels are held in memory."""

import logging
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

from .binary import side_by_side
from .blocks import BlockedRecording
from .channels import Requests, at_one_rate, choose_channels
from .recording import Chunk, ReadError, blaming, library, printable

_MOST_PACKING = 1100  # zlib cannot shrink data further
_SEGMENT = re.compile(r"Segment \d+\b")
_FIRST_YEAR = 1990  # a marker without a date has that of 1970


class AcqRecording(BlockedRecording):
    """The ECG of an .acq file."""

    def __init__(self, path: Path, requests: Requests, rate: float | None) -> None:
        bioread = library("bioread", path)
        with _blamed(path), path.open("rb") as file:
            header = bioread.read_headers(file)
            every, room = header.channels, _MOST_PACKING if header.is_compressed else 1
        if sum(abs(channel.data_length) for channel in every) > room * path.stat().st_size:
            raise ReadError(path, "it is cut short, or its AcqKnowledge header is damaged")
        rates = [channel.samples_per_second for channel in every]
        choice = choose_channels(
            path, [c.name for c in every], requests, units=[c.units for c in every]
        )
        choice = at_one_rate(path, choice, rates, requests)
        super().__init__(path, "AcqKnowledge", choice)
        self.settle_rate(rates[choice.indices[0]], rate)
        with _blamed(path), path.open("rb") as file:
            every = bioread.read(file, list(choice.indices)).channels
            chosen = [every[index] for index in choice.indices]
            self.gains = [1 / channel.raw_scale_factor for channel in chosen]
            self.baselines = [-c.raw_offset / c.raw_scale_factor for c in chosen]
        self.units = tuple(printable(channel.units) for channel in chosen)
        self._leads = [channel.raw_data for channel in chosen]
        self.settle_length(None, max(map(len, self._leads)))
        self._place_segments(header.event_markers or [], chosen[0].frequency_divider)

    def _place_segments(self, markers: list[Any], divider: int) -> None:
        """Each segment opens with a marker, which has a type and a date from version 4.4 on."""
        opening = [m for m in markers if m.type_code == "apnd" or _SEGMENT.match(m.text)]
        # Some compressed files count from a sample below zero, in 32 bits without a sign.
        origin = next((m.sample_index for m in opening[:1] if m.sample_index >> 31), 0)
        began: dict[int, Any] = {0: None}
        for marker in opening:
            # Markers count samples of the fastest rate.
            first = math.ceil((marker.sample_index - origin) % 2**32 / divider)
            date = marker.date_created_utc if marker.type_code == "apnd" else None
            if first < self.length:
                began[first] = date if date and date.year >= _FIRST_YEAR else None
        firsts = sorted(began)
        self.place_by_clock(
            [stop - first for first, stop in pairwise([*firsts, self.length])],
            [began[first].timestamp() if began[first] else math.nan for first in firsts],
        )
        if began[0]:
            self.start_time, self.has_date = began[0].replace(tzinfo=None), True
            self.warn("the start time is taken from a marker, so clock times are in UTC")

    def unbroken(self, first: int, stop: int) -> Iterator[Chunk]:
        yield side_by_side([lead[first:stop] for lead in self._leads])


@contextmanager
def _blamed(path: Path) -> Iterator[None]:
    """On a damaged file bioread logs, and raises whatever its parser trips over."""
    log = logging.getLogger("bioread")
    was_disabled, log.disabled = log.disabled, True
    try:
        with blaming(path, "not an AcqKnowledge file, or it is damaged"):
            yield
    finally:
        log.disabled = was_disabled
