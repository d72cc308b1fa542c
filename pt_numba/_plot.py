"""Draw a signal with its beats and unusable spans. Matplotlib is imported on first use."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# More than a screen has pixels across, so thinning to this many columns does not show.
_COLUMNS = 4000
_UNITS = ((3 * 3600, 3600.0, "h"), (600, 60.0, "min"), (0, 1.0, "s"))


def plot_beats(
    ecg: Any, sampling_rate: float, peaks: NDArray[np.int64], unusable: NDArray[np.int64]
) -> "Figure":
    """Draw each lead in a new figure. Zooming in brings back every sample."""
    import matplotlib.pyplot as plt

    samples = np.asarray(ecg)
    leads = samples.T if samples.ndim == 2 else samples[np.newaxis]
    duration = len(samples) / sampling_rate
    seconds, unit = next((size, name) for least, size, name in _UNITS if duration >= least)
    figure, axes = plt.subplots(
        len(leads), sharex=True, squeeze=False, figsize=(11, 2 + 2 * len(leads)), layout="tight"
    )
    for ax, lead in zip(axes[:, 0], leads, strict=True):
        _draw_lead(ax, lead, sampling_rate * seconds, peaks, unusable)
    axes[0, 0].set_title(f"pt_numba: {len(peaks):,} beats", loc="left")
    axes[0, 0].legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False)
    axes[-1, 0].set_xlabel(f"Time ({unit})")
    return figure


def _draw_lead(
    ax: "Axes",
    lead: NDArray[Any],
    per_unit: float,
    peaks: NDArray[np.int64],
    unusable: NDArray[np.int64],
) -> None:
    at, values = _outline(lead, 0, len(lead))
    (trace,) = ax.plot(at / per_unit, values, color="#37474f", linewidth=0.7, label="ECG")
    (marks,) = ax.plot(peaks / per_unit, lead[peaks], "o", color="#e65100", mew=0, label="Beat")
    if len(unusable):
        # The edge line keeps a span visible when it is narrower than a pixel.
        ax.broken_barh(
            [(start / per_unit, (stop - start) / per_unit) for start, stop in unusable],
            (0, 1),
            transform=ax.get_xaxis_transform(),
            color="#90caf9",
            alpha=0.6,
            linewidth=0.8,
            label="Unusable",
        )

    def redraw(ax: "Axes") -> None:
        start, stop = np.clip(np.sort(ax.get_xlim()) * per_unit + (-1, 2), 0, len(lead))
        at, values = _outline(lead, int(start), int(stop))
        trace.set_data(at / per_unit, values)
        first, last = np.searchsorted(peaks, (start, stop))
        marks.set_markersize(5 if last - first <= 1000 else 1.5)

    ax.set_ylabel("Amplitude")
    ax.callbacks.connect("xlim_changed", redraw)
    ax.set_xlim(0, max(len(lead), 1) / per_unit)


def _outline(lead: NDArray[Any], start: int, stop: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The samples of a range, or where they are too many each column's lowest and highest."""
    step = (stop - start) // _COLUMNS
    if step <= 2:
        return np.arange(start, stop), lead[start:stop]
    edges = np.arange(0, stop - start, step)
    extremes = [extreme.reduceat(lead[start:stop], edges) for extreme in (np.fmin, np.fmax)]
    return np.repeat(start + edges, 2), np.column_stack(extremes).ravel()
