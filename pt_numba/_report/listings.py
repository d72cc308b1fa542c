"""The report's tables, and the definitions behind its figures."""

import numpy as np
from numpy.typing import NDArray

from .._outputs.findings import Findings, listed
from .._rhythm.intervals import WINDOW
from .._wording import duration, figure, percent
from .sheets import Column, Sheets

_ORIGINS = {
    "detected": "Found and labelled automatically, and checked by nobody.",
    "supplied": "Supplied by the user. Those that came without a label got one automatically.",
}
_EPISODE_COLUMNS = (
    Column("Start", 2, "left"),
    Column("Kind", 50, "left"),
    Column("Length", 130),
    Column("Mean, bpm", 178),
)
_HOUR_COLUMNS = (
    Column("From", 2, "left"),
    Column("Length", 46),
    Column("Usable", 61),
    Column("Beats", 76),
    Column("V", 88),
    Column("S", 100),
    Column("Lowest, bpm", 122),
    Column("Mean, bpm", 142),
    Column("Highest, bpm", 164),
    Column("Pauses", 178),
)


def draw_episodes(sheets: Sheets, findings: Findings) -> None:
    episodes = findings.rhythm.episodes
    if len(episodes) == 0:
        return
    kinds = [_longest(episodes[episodes["kind"] == kind]) for kind in np.unique(episodes["kind"])]
    shown = np.sort(np.concatenate(kinds), order="start_s")
    remark = f"the longest of each kind: {len(shown)} of {len(episodes):,}"
    sheets.heading("Episodes", remark if len(shown) < len(episodes) else "", keep=25)
    rows = (
        (
            findings.clock.moment(row["start_s"]),
            row["kind"],
            duration(row["duration_s"]),
            figure(row["mean_hr"], 1),
        )
        for row in shown
    )
    sheets.table(_EPISODE_COLUMNS, rows)


def draw_hours(sheets: Sheets, findings: Findings) -> None:
    hours, clock = findings.rhythm.hours, findings.clock
    remark = "clock time" if clock.start else "time from the start"
    sheets.heading("Hour by hour", remark, keep=5 * min(len(hours) + 1, 6))
    rows = (
        (
            clock.hour(row["start_s"]),
            duration(row["duration_s"]),
            percent(row["usable_fraction"]),
            *map(figure, (row["beats"], *ectopic)),
            *(figure(row[name]) for name in ("min_hr", "mean_hr", "max_hr")),
            figure(row["pauses"] if row["usable_fraction"] else None),
        )
        for row, *ectopic in zip(hours, *map(findings.by_hour, "VS"), strict=True)
    )
    sheets.table(_HOUR_COLUMNS, rows)


def draw_definitions(sheets: Sheets, findings: Findings) -> None:
    limits = findings.rhythm.limits
    definitions = {
        "Beats": f"{_ORIGINS[findings.beats_source]} N is the patient's usual "
        "beat, S supraventricular ectopic, V ventricular, and Q cannot be told. All count towards "
        "the rate. Two V beats in a row are a couplet, and three or more a run.",
        "HRV": "From the NN intervals, those between two N beats, of the whole recording.",
        "Mean rate": "The number of RR intervals over their total time. Its class is bradycardia "
        f"under {limits.bradycardia_bpm:g} bpm and tachycardia over {limits.tachycardia_bpm:g} bpm."
        " Normal means a rate between those, and says nothing of the rhythm's origin.",
        "Lowest, highest": f"The rate over {WINDOW} intervals in a row, or as many as there are. "
        "The highest passes over those that a Q beat makes uneven, since that may be no beat.",
        "Episode": f"That rate stays beyond a limit for at least {limits.episode_s:g} s and "
        f"{WINDOW} intervals.",
        "Pause": f"An RR interval of {limits.pause_s:g} s or more, with a quiet baseline.",
        "Times": "pt-numba plot FILE --start TIME shows why a beat was or was not found. Copy the "
        f"time as it is printed here, such as {findings.clock.moment(0)}.",
        "Unusable": "Time in which no lead shows beats that can be trusted: it is missing, flat, "
        "noisy or possibly fluttering. It counts towards no rate, episode or pause.",
    }
    sheets.heading("Definitions", keep=36)
    for term, text in definitions.items():
        sheets.entry(term, text)


def _longest(events: NDArray[np.void]) -> NDArray[np.void]:
    return events[listed(events["duration_s"])]
