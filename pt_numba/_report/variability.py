"""Heart rate variability: its figures, and its course over the recording."""

import numpy as np

from .._outputs.results import Results
from .._plots.style import EVENTS, MARK, MUTED, PANEL, RATE
from .._rhythm.periods import spans_s
from .._rhythm.spectrum import BANDS
from .._wording import counted, duration, figure
from .sheets import LEFT, WIDTH, Column, Sheets
from .trend import draw_fibrillation, time_axis, time_plot

# Each figure's name and decimals. The first column has those of the day and the night too.
_MAIN = {
    "mean_nn_ms": ("Mean NN, ms", 0),
    "sdnn_ms": ("SDNN, ms", 1),
    "rmssd_ms": ("RMSSD, ms", 1),
    "pnn50_percent": ("pNN50, %", 1),
    "lf_ms2": ("LF, ms²", 0),
    "hf_ms2": ("HF, ms²", 0),
    "lf_hf": ("LF/HF", 2),
}
_MORE = {
    "sdann_ms": ("SDANN, ms", 1),
    "sdnn_index_ms": ("SDNN index, ms", 1),
    "triangular_index": ("Triangular index", 1),
    "vlf_ms2": ("VLF, ms²", 0),
    "lf_nu": ("LF, n.u.", 1),
    "hf_nu": ("HF, n.u.", 1),
    "spectral_windows": ("Windows with a spectrum", 0),
    "sd1_ms": ("SD1, ms", 1),
    "sd2_ms": ("SD2, ms", 1),
    "dfa_alpha1": ("DFA \N{GREEK SMALL LETTER ALPHA}1", 2),
    "dfa_alpha2": ("DFA \N{GREEK SMALL LETTER ALPHA}2", 2),
    "deceleration_capacity_ms": ("Deceleration capacity, ms", 1),
    "nn_intervals": ("NN intervals", 0),
}
_COLUMNS = (
    Column("", 2, "left"),
    Column("Whole", 38),
    Column("Day", 52),
    Column("Night", 66),
    Column("", 74, "left"),
    Column("Whole", 122),
    Column("", 130, "left"),
    Column("Whole", 178),
)
# The curves of each panel, by its unit.
_PANELS = {
    "ms": {"sdnn_ms": "SDNN", "rmssd_ms": "RMSSD"},
    "ms²": {"lf_ms2": "LF", "hf_ms2": "HF"},
    "ratio": {"lf_hf": "LF/HF"},
}
_COLOURS = (RATE, EVENTS["tachycardia"])
_PANEL_HEIGHT, _FEWEST_WINDOWS = 31.0, 3


def draw_variability(sheets: Sheets, results: Results) -> None:
    hrv, (dusk, dawn) = results.details.hrv, results.details.night
    if np.isnan(hrv["sdnn_ms"]):
        return
    with_course = len(results.rhythm.windows) >= _FEWEST_WINDOWS
    remark = f"night is from {dusk:g} to {dawn:g} h" if results.clock.start else "no clock time"
    sheets.heading(
        "Heart rate variability", remark, keep=45 + with_course * (3 * _PANEL_HEIGHT + 31)
    )
    if hrv["hrv_caution"]:
        sheets.entry("HRV caution", hrv["hrv_caution"], MARK)
    main = [
        [name, *(figure(hrv[part + key], decimals) for part in ("", "day_", "night_"))]
        for key, (name, decimals) in _MAIN.items()
    ]
    more = [[name, figure(hrv[key], decimals)] for key, (name, decimals) in _MORE.items()]
    beside = zip(main, more[: len(main)], [*more[len(main) :], ["", ""]], strict=True)
    sheets.table(_COLUMNS, ([*first, *second, *third] for first, second, third in beside))
    if with_course:
        _draw_course(sheets, results)


def _draw_course(sheets: Sheets, results: Results) -> None:
    windows = results.rhythm.windows
    edges_s, is_night = results.details.nights
    nights = np.column_stack([edges_s[:-1], edges_s[1:]])[is_night & bool(results.clock.start)]
    length = duration(BANDS[results.beats.preset].window_s)
    remark = f"{counted(len(windows), 'window')} of {length}"
    remark += "; nights are grey" if len(nights) else ""
    remark += "; AF is the bar above" if results.rhythm.af_fraction > 0 else ""
    sheets.y += 6
    sheets.text(LEFT + WIDTH, sheets.y, remark, 7, colour=MUTED, align="right")
    for unit, curves in _PANELS.items():
        if unit != "ms" and not results.rhythm.hrv["spectral_windows"]:
            break
        highest = np.fmax.reduce(np.concatenate([windows[key] for key in curves]), initial=0)
        plot = time_plot(sheets, results, 5, _PANEL_HEIGHT, (0, 1.08 * highest or 1))
        plot.shade(nights, PANEL)
        plot.y_axis(unit, 5)
        draw_fibrillation(plot, results)
        for key, colour in zip(curves, _COLOURS, strict=False):
            plot.steps(spans_s(windows), windows[key], colour, 0.6)
        plot.legend(dict(zip(curves.values(), _COLOURS, strict=False)))
        plot.x_axis()
    time_axis(sheets, plot, results.clock)
