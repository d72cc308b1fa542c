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
from ..recording import Chunk, blaming, library, printable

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
        super().__init__(path, "LabChart", choice)
        leads, stated = list(choice.indices), rates[choice.indices[0]]
        self.units = tuple(printable(units[lead]) for lead in leads)
        self.settle_rate(stated or None, rate)
        held = np.where(grids["samplerate"] == stated, sizes, 0).astype(int)
        if (held < sizes)[leads].any():
            self.warn(f"blocks at another rate than {stated:g} Hz are not read")
        kept = held[leads].any(axis=0)
        places = np.array([grids["datastart"] - 1, held, grids["scaleoffset"], grids["scaleunits"]])
        self._data, self._places = data, places[:, leads][:, :, kept]
        lengths, days = held[leads].max(axis=0)[kept], days[kept] - _DAY_OF_1970
        self._firsts = [0, *lengths.cumsum().tolist()]
        self.settle_length(None, self._firsts[-1])
        self.place_by_clock(lengths.tolist(), (days * 86_400).tolist())
        if days[0] > 0:  # a day's number holds the time to some ten microseconds
            since = timedelta(milliseconds=round(days[0] * 86_400_000))
            self.start_time, self.has_date = datetime(1970, 1, 1) + since, True

    def unbroken(self, first: int, stop: int) -> Iterator[Chunk]:
        block = bisect_right(self._firsts, first) - 1
        first, stop, leads = first - self._firsts[block], stop - self._firsts[block], []
        for start, size, offset, scale in self._places[:, :, block].T:
            span = (int(max(start, 0) + min(at, size)) for at in (first, stop))
            parts = [part.ravel() for (part,) in self._data.blocks([0], *span)]
            with np.errstate(all="ignore"):
                leads.append((np.concatenate([np.empty(0), *parts]) + offset) * scale)
        yield side_by_side(leads)


def _description(path: Path, data: Matrix) -> tuple[dict[str, Any], Any, Any, Any]:
    """The grids, the titles and units by their numbers from 1, and each block's day or NaN."""
    with blaming(path, "a LabChart export that is damaged or cut short"):
        found = _small_variables(path)
        shape = found["datastart"].shape
        grids = {name: np.full(shape, found.get(name, x), float) for name, x in _GRIDS.items()}
        starts, ends = grids["datastart"], grids["dataend"]
        if not ((starts == -1) | ((starts > 0) & (starts <= ends) & (ends <= data.room))).all():
            raise ValueError
        titles, units = (
            {number: str(text).strip("\0 ") for number, text in enumerate(found.get(name, ()), 1)}
            for name in ("titles", "unittext")
        )
        days = np.full(shape[1], np.ravel(found.get("blocktimes", np.nan)), float)
        return grids, titles, units, np.where(abs(days - _DAY_OF_1970) < 1e5, days, np.nan)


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
