"""The signals that cases run on, all derived from one set of two-lead records."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
import scipy.signal
from numpy.typing import NDArray

from benchmarks.speed.cases import LAYOUTS, Signal
from groundtruth.datasets import data_folder, load, whole_records
from pt_numba._io.wfdb.annotated import read_signals
from pt_numba._simulation import simulate

RATE = 360
_HOLTER_RATE, _THREE_LEAD_RATE = 128, 256
_STEPS_PER_MV = 200  # MIT-BIH's own, so that its int16 copy loses nothing


class Size(NamedTuple):
    """How many records are taken, and how many samples from the start of each."""

    records: int
    samples: int


FULL = Size(48, 650_000)
TRACKED = Size(48, 162_500)  # short calls are seldom interrupted, and 62 MB still exceed a cache
COUNTED = Size(48, 180 * RATE)  # valgrind is some thirty times as slow
QUICK = Size(4, 120 * RATE)


@dataclass(frozen=True)
class Source:
    """Records x samples x two leads, and a stretch of electrode motion noise."""

    records: NDArray[np.float64]
    motion: NDArray[np.float64]
    holter: NDArray[np.float64]  # as `records`, from a Holter recorder at `_HOLTER_RATE`
    description: str


class Inputs(dict[str, Signal]):
    """Signals by name, each made when it is first asked for."""

    def __init__(self, size: Size) -> None:
        self.source = _recorded(size) if os.environ.get("PT_NUMBA_DATA") else _simulated(size)

    def __missing__(self, name: str) -> Signal:
        self[name] = _MAKERS[name](self)
        return self[name]


def _recorded(size: Size) -> Source:
    records = np.empty((*size, 2))
    found = load("mitdb-both")
    for count, row in enumerate(records):
        if (record := next(found, None)) is None:
            raise ValueError(f"mitdb must hold {size.records} records, got {count}")
        row[:] = record.signal[: size.samples]
    motion = read_signals(data_folder() / "nstdb" / "em", [0]).samples[:, 0]
    svdb = islice(whole_records(data_folder() / "svdb", [0, 1]), size.records)
    holter = np.array([record.signal[: size.samples * _HOLTER_RATE // RATE] for record in svdb])
    return Source(
        records, motion, holter, f"{_hours(size)} of MIT-BIH, from {size.records} records"
    )


def _simulated(size: Size) -> Source:
    rng = np.random.default_rng(0)
    records = np.empty((*size, 2))
    for seed, row in enumerate(records):
        row[:, 0] = simulate(size.samples / RATE, RATE, seed)[0]
        row[:, 1] = rng.normal(-0.6 * row[:, 0], 0.02)
    # Motion is troublesome because it reaches into the QRS band.
    band = scipy.signal.butter(2, (1, 10), "bandpass", fs=RATE, output="sos")
    motion = scipy.signal.sosfilt(band, rng.normal(0, 2, size.samples))
    holter = _at_rate(records, _HOLTER_RATE)
    return Source(
        records, motion, holter, f"{_hours(size)} of simulated ECG, with simulated motion noise"
    )


def _hours(size: Size) -> str:
    return f"{size.records * size.samples / RATE / 3600:.2g} h"


def _records(inputs: Inputs) -> Signal:
    return Signal(np.ascontiguousarray(inputs.source.records[..., 0]), RATE)


def _at_rate(records: NDArray[np.float64], rate: int) -> NDArray[np.float64]:
    up, down = Fraction(rate, RATE).as_integer_ratio()
    return np.ascontiguousarray(scipy.signal.resample_poly(records, up, down, 1, padtype="line"))


def _resampled(inputs: Inputs, rate: int) -> Signal:
    return Signal(_at_rate(inputs["records"].pieces, rate), rate)


def _stored(values: NDArray[np.float64]) -> NDArray[np.int16]:
    return np.rint(values * _STEPS_PER_MV).astype(np.int16)


def _three_leads(inputs: Inputs) -> Signal:
    """The third is the difference of the two, as lead III is."""
    two = _stored(_at_rate(inputs.source.records, _THREE_LEAD_RATE)).reshape(-1, 2)
    return Signal(np.column_stack([two, two[:, 0] - two[:, 1]])[None], _THREE_LEAD_RATE)


def _apart(inputs: Inputs, name: str) -> Signal:
    return Signal(inputs[name].pieces[0].T.copy(), inputs[name].rate)


def _joined(inputs: Inputs, name: str) -> Signal:
    return Signal(inputs[name].pieces.reshape(1, -1), inputs[name].rate)


def _excerpts(inputs: Inputs, every: int, seconds: int) -> Signal:
    return Signal(inputs["records"].pieces[::every, : seconds * RATE].copy(), RATE)


def _opening(inputs: Inputs, records: int) -> Signal:
    return Signal(inputs["records"].pieces[:records].reshape(1, -1), RATE)


def _from_day(make: Callable[[NDArray[np.float64]], NDArray]) -> Callable[[Inputs], Signal]:
    return lambda inputs: Signal(make(inputs["day"].pieces), RATE)


def _motion(inputs: Inputs) -> Signal:
    return Signal(np.resize(inputs.source.motion, inputs["day"].pieces.shape), RATE)


_OTHER_RATES = (128, 250, 1000)
_MAKERS: dict[str, Callable[[Inputs], Signal]] = {
    "records": _records,
    "day": partial(_joined, name="records"),
    **{f"records-{rate}": partial(_resampled, rate=rate) for rate in _OTHER_RATES},
    **{f"day-{rate}": partial(_joined, name=f"records-{rate}") for rate in _OTHER_RATES},
    "record": partial(_opening, records=1),
    "eight-records": partial(_opening, records=8),
    "part": partial(_excerpts, every=8, seconds=300),
    "strips": partial(_excerpts, every=1, seconds=10),
    "minutes": partial(_excerpts, every=16, seconds=60),
    "two-leads": lambda inputs: Signal(inputs.source.records.reshape(1, -1, 2), RATE),
    "svdb": lambda inputs: Signal(_stored(inputs.source.holter).reshape(1, -1, 2), _HOLTER_RATE),
    "three-leads": _three_leads,
    **{f"{name}-apart": partial(_apart, name=name) for name in LAYOUTS},
    "int16": _from_day(_stored),
    "float32": _from_day(lambda day: day.astype(np.float32)),
    "ten-days": _from_day(lambda day: np.tile(day, 10)),
    "white": _from_day(lambda day: np.random.default_rng(0).standard_normal(day.shape)),
    "motion": _motion,
    # Not zeros: pages that were never written all map to one, which would sit in the cache.
    "flat": _from_day(lambda day: np.full_like(day, 0.5)),
    "nan": _from_day(lambda day: np.full_like(day, np.nan)),
}
