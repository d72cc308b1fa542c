"""What is known of a stretch, which the pictures read."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._data.spans import Spans

LEVELS = ("height", "threshold1", "threshold2", "signal_level", "noise_level")
CANDIDATE = np.dtype(
    [("time_s", "f8"), ("verdict", "U16"), *((name, "f8") for name in LEVELS), ("network", "?")]
)


class Method(NamedTuple):
    """How the beats were found. Not the detector's settings, which a pickle must outlive."""

    preset: str
    rules: str
    floor: float  # the share of SPK under which the Holter rules ignore a peak


class Caption(NamedTuple):
    """What only the picture needs to know."""

    method: Method
    subject: str  # the recording and the lead, where there is something to tell them by
    unit: str
    leads: int
    unscored: Spans


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StageValues:
    """The fields of `Stages`, which describes them."""

    sampling_rate: float
    start: int
    ecg: NDArray[np.float64]
    low_pass: NDArray[np.float64]
    band_pass: NDArray[np.float64]
    derivative: NDArray[np.float64]
    square: NDArray[np.float64]
    integral: NDArray[np.float64]
    candidates: NDArray[Any]
    peaks: NDArray[np.int64]
    unusable: NDArray[np.int64]
    false_indices: NDArray[np.int64] | None
    missed_indices: NDArray[np.int64] | None
    _context: NDArray[Any]  # the candidates with those round the stretch, for lines to run on to
    _caption: Caption

    @property
    def time_s(self) -> NDArray[np.float64]:
        """The time of each of the signals' values, in seconds."""
        return np.arange(self.start, self.start + len(self.ecg)) / self.sampling_rate
