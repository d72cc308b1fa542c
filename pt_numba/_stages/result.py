"""What `stages` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._settings import Settings
from .._spans import Spans

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LEVELS = ("height", "threshold1", "threshold2", "signal_level", "noise_level")
CANDIDATE = np.dtype([("time_s", "f8"), ("verdict", "U16"), *((name, "f8") for name in LEVELS)])


class Caption(NamedTuple):
    """What only the picture needs to know."""

    settings: Settings
    subject: str  # the recording and the lead, where there is something to tell them by
    unit: str
    leads: int
    unscored: Spans


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Stages:
    """One lead's way through the detector over a stretch. Made by `stages`.

    Times and sample indices count from the start of the recording. The six signals have a value
    for each of `time_s`, with the filters' delays and gains removed.

    Attributes:
        sampling_rate: In hertz.
        start: The stretch's first sample.
        ecg: The input, with NaN where it is missing.
        low_pass: In the input's unit. The detector drops the offset; this has the input's again.
        band_pass: In the input's unit.
        derivative: In the input's unit per step of the working rate.
        square: The derivative's square.
        integral: The square's mean over the moving window.
        candidates: A structured array with a row for each peak of the integral that the rules
            judged: `time_s`; `verdict` ("beat", "search_back", "t_wave", "vetoed" or "noise");
            and in the integral's unit `height`, `threshold1`, `threshold2`, `signal_level` and
            `noise_level`.
        peaks: Those of `detect` that lie in the stretch. They come from all leads.
        unusable: The half-open spans of the stretch in which this lead is unreadable.
        false_indices: The peaks that match no reference beat; None without a reference.
        missed_indices: The reference beats that match no peak; None without a reference.
    """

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

    def plot(self) -> "Figure":
        """Draw every stage on one time axis, in a new pyplot figure, which is returned."""
        from .picture import draw_stages, new_figure

        figure = new_figure()
        draw_stages(figure, self)
        return figure

    def __repr__(self) -> str:
        start_s, duration_s = self.start / self.sampling_rate, len(self.ecg) / self.sampling_rate
        return f"Stages(start_s={start_s:g}, duration_s={duration_s:g}, beats={len(self.peaks)})"
