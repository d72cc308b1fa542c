"""LabChart's MATLAB export, whose vector `data` holds each channel of each block in turn."""

import warnings
from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from ..binary import side_by_side
from ..blocks import BlockedRecording
from ..channels import Kind, Requests, at_one_rate, choose_channels, classify
from ..matrix import Matrix
from ..recording import Chunk, ReadError, chunk_rows, library, printable

SIGNS = {"data", "datastart", "dataend"}

# Each has a row for each channel and a column for each block, and this value if it is absent.
_GRIDS = {"datastart": -1, "dataend": -1, "samplerate": 0, "unittextmap": -1}
_GRIDS |= {"scaleunits": 1, "scaleoffset": 0}
_NAMES = [*_GRIDS, "titles", "unittext", "blocktimes"]
_DAY_OF_1970 = 719_529  # as MATLAB counts days


class LabChartRecording(BlockedRecording):
    """The ECG among its channels, in their physical unit, since each block has its own scale."""

    def __init__(self, path: Path, data: Matrix, requests: Requests, rate: float | None) -> None:
        grids, titles, units, days = _description(path, data)
        sizes = np.where(grids["datastart"] > 0, grids["dataend"] - grids["datastart"] + 1, 0)
        # A channel may be off in a block, or have another rate. Its longest block speaks for it.
        usual = (np.arange(len(sizes)), sizes.argmax(axis=1))
        rates = grids["samplerate"][usual].tolist()
        units = [units.get(number, "") for number in grids["unittextmap"][usual]]
        titles = [titles.get(number + 1, "") for number in range(len(sizes))]
        described = zip(titles, units, sizes[usual], strict=True)
        kinds = [classify(title, unit) if held else Kind.OTHER for title, unit, held in described]
        choice = choose_channels(path, titles, requests, kinds=kinds)
        choice = at_one_rate(path, choice, rates, requests)
        super().__init__(path, path.stem, "LabChart", choice)
        leads, stated = list(choice.indices), rates[choice.indices[0]]
        self.units = tuple(printable(units[lead]) for lead in leads)
        self.settle_rate(stated or None, rate)
        sizes, alike = sizes[leads].astype(int), grids["samplerate"][leads] == stated
        if sizes[~alike].any():
            self.warn(f"blocks at another rate than {stated:g} Hz are not read")
        kept = (sizes * alike).any(axis=0)
        self._data, self._sizes = data, (sizes * alike)[:, kept]
        self._grids = {name: grid[leads][:, kept] for name, grid in grids.items()}
        lengths, days = self._sizes.max(axis=0), days[kept] - _DAY_OF_1970
        self._firsts = [0, *lengths.cumsum().tolist()]
        self.settle_length(None, self._firsts[-1])
        self.place_by_clock(lengths.tolist(), (days * 86_400).tolist())
        if 0 < days[0] < 100_000:  # a day's number holds the time to some ten microseconds
            since = timedelta(milliseconds=round(days[0] * 86_400_000))
            self.start_time, self.has_date = datetime(1970, 1, 1) + since, True

    def unbroken(self, first: int, stop: int) -> Iterator[Chunk]:
        block = bisect_right(self._firsts, first) - 1
        leads, step = range(len(self.channels)), chunk_rows(len(self.channels))
        first, stop = first - self._firsts[block], stop - self._firsts[block]
        for at in range(first, stop, step):
            yield side_by_side([self._lead(i, block, at, min(at + step, stop)) for i in leads])

    def _lead(self, lead: int, block: int, first: int, stop: int) -> Chunk:
        facts = {name: float(grid[lead, block]) for name, grid in self._grids.items()}
        offset, stop = max(int(facts["datastart"]) - 1, 0), min(stop, self._sizes[lead, block])
        parts = [part for (part,) in self._data.blocks([0], offset + first, offset + stop)]
        with np.errstate(all="ignore"):
            stored: Chunk = np.concatenate([np.empty(0), *(part.ravel() for part in parts)])
            return (stored + facts["scaleoffset"]) * facts["scaleunits"]


def _description(path: Path, data: Matrix) -> tuple[dict[str, Any], Any, Any, Any]:
    """The grids, the titles and units by their numbers from 1, and the day of each block."""
    try:
        found = _small_variables(path)
        shape = found["datastart"].shape
        grids = {
            k: np.broadcast_to(found.get(k, v), shape).astype(float) for k, v in _GRIDS.items()
        }
        starts, ends = grids["datastart"], grids["dataend"]
        if not ((starts == -1) | ((starts > 0) & (starts <= ends) & (ends <= data.room))).all():
            raise ValueError
        titles, units = (
            {number: str(text).strip("\0 ") for number, text in enumerate(found.get(name, ()), 1)}
            for name in ("titles", "unittext")
        )
        days = np.broadcast_to(np.ravel(found.get("blocktimes", np.nan)), shape[1:])
        return grids, titles, units, days.astype(float)
    except Exception as error:  # SciPy raises whatever its parser trips over
        raise ReadError(path, "a LabChart export that is damaged or cut short") from error


def _small_variables(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat

    try:
        with warnings.catch_warnings(action="ignore"):
            return dict(loadmat(path, variable_names=_NAMES))
    except NotImplementedError:  # saved again as version 7.3, whose text is numbers
        with library("h5py", path).File(path, "r", locking=False) as file:
            found = {name: file[name][()].T for name in _NAMES if name in file}
        for name in {"titles", "unittext"} & set(found):
            found[name] = ["".join(map(chr, row)) for row in np.atleast_2d(found[name])]
        return found
