"""What `stages` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .values import Caption as Caption  # pickles of release 0.1.0 look for it here
from .values import StageValues

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Stages(StageValues):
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
            in the integral's unit `height`, `threshold1`, `threshold2`, `signal_level` and
            `noise_level`; and `network`, which is true where the network decided.
        peaks: Those of `detect` that lie in the stretch. They come from all leads.
        unusable: The half-open spans of the stretch in which this lead is unreadable.
        false_indices: The peaks that match no reference beat; None without a reference.
        missed_indices: The reference beats that match no peak; None without a reference.
    """

    def plot(self) -> "Figure":
        """Draw every stage on one time axis, in a new pyplot figure, which is returned."""
        from .picture import draw_stages, new_figure

        figure = new_figure()
        draw_stages(figure, self)
        return figure

    def __repr__(self) -> str:
        start_s, duration_s = self.start / self.sampling_rate, len(self.ecg) / self.sampling_rate
        return f"Stages(start_s={start_s:g}, duration_s={duration_s:g}, beats={len(self.peaks)})"
