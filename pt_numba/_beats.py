"""The result of a detection."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._spans import overlaps


@dataclass(frozen=True, eq=False)
class Beats:
    """The beats of a recording.

    Attributes:
        peaks: The sample of each beat's R wave; int64, strictly increasing.
        unusable: Half-open spans of samples with no readable signal; int64, shape (n, 2).
        sampling_rate: In hertz.
        length: The number of samples in the recording.
        preset: The preset that the beats were found with.
    """

    peaks: NDArray[np.int64]
    unusable: NDArray[np.int64]
    sampling_rate: float
    length: int
    preset: str = "human"

    @property
    def rr(self) -> NDArray[np.float64]:
        """Seconds from each peak to the next; NaN where an unusable span lies between."""
        intervals = np.diff(self.peaks) / self.sampling_rate
        intervals[overlaps(self.unusable, self.peaks[:-1], self.peaks[1:])] = np.nan
        return intervals
