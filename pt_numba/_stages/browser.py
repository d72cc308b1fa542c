"""A whole recording in outline, above the stages of whichever stretch is clicked on."""

from typing import Any

from matplotlib.backend_bases import Event, MouseButton, MouseEvent
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .._beats import Beats
from .._data.options import PRESETS
from .._data.samples import as_samples
from .._plots.style import MARK
from .._plots.traces import draw_trace, shade
from .._wording import counted
from .entry import stages
from .picture import SIZE, UNUSABLE, draw_stages, dress, new_figure

_LONGEST_WHOLE_S = 30.0  # for a human: beyond this, single beats are too narrow to make out
_OVERVIEW_HEIGHT = 1.4  # inches
_UNITS = ((3 * 3600, 3600.0, "Hours"), (600, 60.0, "Minutes"), (0, 1.0, "Seconds"))


def browse(ecg: ArrayLike, beats: Beats, options: dict[str, Any]) -> Figure:
    """Draw the first lead. `options` are those that `beats` were found with."""
    duration_s = beats.length / beats.sampling_rate
    longest_s = _LONGEST_WHOLE_S * PRESETS[beats.preset].scale
    if duration_s <= longest_s:
        return stages(ecg, beats.sampling_rate, duration_s=longest_s, **options).plot()
    figure = new_figure(_OVERVIEW_HEIGHT)
    browser = _Browser(figure, as_samples(ecg, "ecg"), beats, options)
    # Matplotlib holds a bound method only weakly, and nothing else holds the browser.
    figure.canvas.mpl_connect("button_press_event", lambda event: browser.click(event))
    return figure


class _Browser:
    """Keeps no stages but those on show: running the detector again takes less than drawing."""

    def __init__(self, figure: Figure, samples: Any, beats: Beats, options: dict[str, Any]) -> None:
        self._samples, self._rate, self._options = samples, beats.sampling_rate, options
        rows = figure.add_gridspec(2, height_ratios=(_OVERVIEW_HEIGHT, SIZE[1]))
        above, self._below = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
        duration_s = beats.length / self._rate
        self._seconds, unit = next(row[1:] for row in _UNITS if duration_s >= row[0])
        self._overview = ax = above.subplots()
        draw_trace(ax, samples[:, 0], 0, self._rate * self._seconds)
        shade(ax, beats.unusable / (self._rate * self._seconds), **UNUSABLE)
        dress(ax, "Input")
        ax.set_xlim(0, duration_s / self._seconds)
        ax.set_xlabel(unit, fontsize=9)
        title = f"The whole recording: {counted(len(beats.peaks), 'beat')}."
        above.suptitle(f"{title} Click on it to move the stretch.", x=0.01, ha="left", size=11)
        (self._cursor,) = ax.plot([], [], "v-", color=MARK, transform=ax.get_xaxis_transform())
        self._cursor.set(clip_on=False, in_layout=False, zorder=3)
        self._length_s = self._show(0.0)

    def click(self, event: Event) -> None:
        """Centre the stretch on a click, unless that is meant for zooming or panning."""
        if not isinstance(event, MouseEvent) or event.canvas.widgetlock.locked():
            return
        ours = event.inaxes is self._overview and event.button == MouseButton.LEFT
        if ours and event.xdata is not None:
            latest_s = len(self._samples) / self._rate - self._length_s
            self._show(min(max(event.xdata * self._seconds - self._length_s / 2, 0.0), latest_s))
            event.canvas.draw_idle()

    def _show(self, start_s: float) -> float:
        """Draw the stretch from this time on, and return its length."""
        shown = stages(self._samples, self._rate, start_s=start_s, **self._options)
        self._below.clear()
        draw_stages(self._below, shown)
        self._cursor.set_data(shown.time_s[[0, -1]] / self._seconds, [1, 1])
        return len(shown.ecg) / self._rate
