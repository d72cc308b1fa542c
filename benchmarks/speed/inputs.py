"""The signals that cases run on, all derived from one set of two-lead records."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.signal
from numpy.typing import NDArray

from benchmarks.speed.cases import Signal
from groundtruth.datasets import data_folder, load
from pt_numba._io.wfdb.annotated import read_signals
from pt_numba._simulation import simulate

RATE = 360
_STEPS_PER_MV = 200  # MIT-BIH's own, so that its int16 copy loses nothing


class Size(NamedTuple):
    """How many records are taken, and how many samples from the start of each."""

    records: int
    samples: int


FULL = Size(48, 650_000)
TRACKED = Size(48, 162_500)  # short calls are seldom interrupted, and 62 MB still exceed a cache
QUICK = Size(4, 120 * RATE)


@dataclass(frozen=True)
class Source:
    """Records x samples x two leads, and a stretch of electrode motion noise."""

    records: NDArray[np.float64]
    motion: NDArray[np.float64]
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
    return Source(records, motion, f"{_hours(size)} of MIT-BIH, from {size.records} records")


def _simulated(size: Size) -> Source:
    rng = np.random.default_rng(0)
    records = np.empty((*size, 2))
    for seed, row in enumerate(records):
        row[:, 0] = simulate(size.samples / RATE, RATE, seed)[0]
        row[:, 1] = rng.normal(-0.6 * row[:, 0], 0.02)
    # Motion is troublesome because it reaches into the QRS band.
    band = scipy.signal.butter(2, (1, 10), "bandpass", fs=RATE, output="sos")
    motion = scipy.signal.sosfilt(band, rng.normal(0, 2, size.samples))
    return Source(records, motion, f"{_hours(size)} of simulated ECG, with simulated motion noise")


def _hours(size: Size) -> str:
    return f"{size.records * size.samples / RATE / 3600:.2g} h"


def _records(inputs: Inputs) -> Signal:
    return Signal(np.ascontiguousarray(inputs.source.records[..., 0]), RATE)


def _resampled(inputs: Inputs, rate: int) -> Signal:
    up, down = Fraction(rate, RATE).as_integer_ratio()
    pieces = scipy.signal.resample_poly(inputs["records"].pieces, up, down, axis=1, padtype="line")
    return Signal(np.ascontiguousarray(pieces), rate)


def _joined(inputs: Inputs, name: str) -> Signal:
    return Signal(inputs[name].pieces.reshape(1, -1), inputs[name].rate)


def _excerpts(inputs: Inputs, every: int, seconds: int) -> Signal:
    return Signal(inputs["records"].pieces[::every, : seconds * RATE].copy(), RATE)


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
    "part": partial(_excerpts, every=8, seconds=300),
    "strips": partial(_excerpts, every=1, seconds=10),
    "minutes": partial(_excerpts, every=16, seconds=60),
    "two-leads": lambda inputs: Signal(inputs.source.records.reshape(1, -1, 2), RATE),
    "int16": _from_day(lambda day: np.rint(day * _STEPS_PER_MV).astype(np.int16)),
    "float32": _from_day(lambda day: day.astype(np.float32)),
    "ten-days": _from_day(lambda day: np.tile(day, 10)),
    "white": _from_day(lambda day: np.random.default_rng(0).standard_normal(day.shape)),
    "motion": _motion,
    # Not zeros: pages that were never written all map to one, which would sit in the cache.
    "flat": _from_day(lambda day: np.full_like(day, 0.5)),
    "nan": _from_day(lambda day: np.full_like(day, np.nan)),
}
