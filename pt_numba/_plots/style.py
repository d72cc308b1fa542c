"""Colours, and the Matplotlib settings that the report is drawn with."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style

INK, MUTED, RULE, PANEL = "#1c2733", "#5d6b7a", "#c9d1d9", "#f2f5f8"
RATE, RANGE, MARK = "#173f6b", "#9fb4cc", "#c2185b"
PAPER_MAJOR, PAPER_MINOR = "#eeb4b4", "#fae5e5"
EVENTS = {
    "AF": "#3b6fd4",
    "tachycardia": "#e08214",
    "bradycardia": "#2a9d9f",
    "pause": MARK,
    "ventricular": "#7b3fb5",
    "unusable": "#7d8590",
}
LABEL_COLOURS = {"N": MUTED, "S": "#1f78b4", "V": MARK, "Q": "#e08214"}

_SETTINGS = {
    # A file name with dollar signs in it is not a formula.
    "text.parse_math": False,
    "text.color": INK,
    "font.family": "DejaVu Sans",  # ships with Matplotlib, so every machine draws the same page
    "font.size": 7,
    "pdf.fonttype": 42,  # text that can be searched and copied
    "savefig.dpi": 300,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": MUTED,
    "axes.linewidth": 0.5,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    **{f"{axis}tick.color": MUTED for axis in "xy"},
    **{f"{axis}tick.major.width": 0.5 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
}
_turn = threading.RLock()  # Matplotlib's settings belong to the process


@contextmanager
def report_style() -> Iterator[None]:
    """Draw and save inside this, whatever style the user has set."""
    with _turn, matplotlib.style.context(["default", _SETTINGS]):
        yield
