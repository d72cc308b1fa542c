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

    Attributes
    ----------
    sampling_rate : float
        In hertz.
    start : int
        The stretch's first sample.
    ecg : numpy.ndarray
        The input, with NaN where it is missing.
    low_pass : numpy.ndarray
        In the input's unit. The detector drops the offset; this has the input's again.
    band_pass : numpy.ndarray
        In the input's unit.
    derivative : numpy.ndarray
        In the input's unit per step of the working rate.
    square : numpy.ndarray
        The derivative's square.
    integral : numpy.ndarray
        The square's mean over the moving window.
    candidates : numpy.ndarray
        A structured array with a row for each peak of the integral that the rules judged:
        `time_s`; `verdict` ("beat", "search_back", "t_wave", "vetoed" or "noise"); in the
        integral's unit `height`, `threshold1`, `threshold2`, `signal_level` and `noise_level`;
        and `network`, which is true where the network decided.
    peaks : numpy.ndarray
        Those of `detect` that lie in the stretch. They come from all leads.
    unusable : numpy.ndarray
        The half-open spans of the stretch in which this lead is unreadable.
    false_indices : numpy.ndarray or None
        The peaks that match no reference beat; None without a reference.
    missed_indices : numpy.ndarray or None
        The reference beats that match no peak; None without a reference.

    Examples
    --------
    >>> import neurokit2 as nk
    >>> import pt_numba
    >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
    >>> stages = pt_numba.stages(ecg, 250, start_s=2.5, duration_s=4)
    >>> stages.integral.shape, int((stages.candidates["verdict"] == "beat").sum())
    ((1000,), 4)
    """

    def plot(self) -> "Figure":
        """Draw every stage on one time axis.

        Returns
        -------
        matplotlib.figure.Figure
            A new pyplot figure.

        Examples
        --------
        >>> import neurokit2 as nk
        >>> import pt_numba
        >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
        >>> figure = pt_numba.stages(ecg, 250).plot()
        >>> figure.axes[2].get_ylabel()
        'Band-pass'
        """
        from .picture import draw_stages, new_figure

        figure = new_figure()
        draw_stages(figure, self)
        return figure

    def __repr__(self) -> str:
        start_s, duration_s = self.start / self.sampling_rate, len(self.ecg) / self.sampling_rate
        return f"Stages(start_s={start_s:g}, duration_s={duration_s:g}, beats={len(self.peaks)})"
