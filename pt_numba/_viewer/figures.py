"""A recording's figures as the page shows them, in the words of the report."""

from itertools import zip_longest
from typing import Any

import numpy as np

from .._data.classes import LABELS
from .._data.edits import FINDING_KINDS
from .._data.options import PRESETS
from .._data.spans import bridged
from .._data.table import Indices
from .._outputs.headlines import burdens, checked, rates
from .._outputs.results import Results
from .._outputs.summary import Summary, summarize
from .._wording import (
    FINDING_NAMES,
    Clock,
    duration,
    episode_totals,
    figure,
    particulars,
    rhythm_and_ectopy,
    variability,
)
from .families import surely_otherwise, unsure
from .plans import RHYTHM_NAMES
from .session import Session
from .signal import heights, millivolts
from .snapshot import Snapshot
from .strip import beat_rows, plain
from .verdicts import describe_kinds

_FEWEST_MINUTES = 120  # a shorter recording's trend shows each interval
_FINEST = 4000  # parts of a trend that a screen can tell apart
_MOST_SHOWN = 9


def about(session: Session) -> dict[str, Any]:
    """What no edit changes."""
    recording, beats = session.basis.recording, session.basis.measured.beats
    clock = Clock(recording.start_time, recording.has_date, beats.length / beats.sampling_rate)
    days = int((clock.time_of_day_s + clock.duration_s) // 86_400) + 1
    leads = zip(recording.channels, millivolts(recording), heights(recording, beats), strict=True)
    return {
        "name": session.slot.name,
        "title": recording.name,
        "rate": beats.sampling_rate,
        "duration_s": clock.duration_s,
        "scale": PRESETS[beats.preset].scale,
        "has_clock": clock.start is not None,
        "time_of_day_s": clock.time_of_day_s,
        "days": [clock.day(day * 86_400) for day in range(days)],
        "leads": [{"name": name, "millivolts": mv, "height": size} for name, mv, size in leads],
        "limits": session.basis.options.limits._asdict(),
        "kinds": describe_kinds(),
        "rhythms": [{"value": value, "name": name} for value, name in RHYTHM_NAMES.items()],
        "edits_file": str(session.slot.edits),
        "notices": session.notices,
    }


def overview(results: Results, summary: Summary) -> dict[str, Any]:
    """All that follows from the edits."""
    beats, findings = results.beats, results.rhythm.findings
    entries = rhythm_and_ectopy(summary) | episode_totals(summary) | variability(summary)
    entries |= particulars(summary | {"edits_file": None}) | checked(results)
    columns = (
        findings["kind"].tolist(),
        plain(findings["start_s"], 6),
        plain(findings["start_s"] + findings["duration_s"], 6),
        findings["beats"].tolist(),
        plain(findings["mean_hr"], 0),
        findings["status"].tolist(),
    )
    names = ("kind", "start_s", "stop_s", "beats", "mean_hr", "status")
    return {
        "tiles": [*burdens(results, summary), *rates(results, summary)],
        "extremes_s": [summary["min_hr_at_s"], summary["max_hr_at_s"]],
        "entries": list(entries.items()),
        "warnings": results.warnings,
        "findings": [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)],
        "unsure": {
            name: {"beats": beat_rows(beats, rows), "count": count}
            for name, (rows, count) in unsure(beats).items()
        },
        "trend": _trend(results),
    }


def _trend(results: Results) -> dict[str, Any]:
    beats, minutes = results.beats, results.rhythm.minutes
    if len(minutes) < _FEWEST_MINUTES:
        rate = {"at_s": plain(beats.times[1:], 2), "mean": plain(60 / beats.rr, 1)}
    else:
        rate = {name: plain(minutes[f"{name}_hr"], 1) for name in ("mean", "min", "max")}
        rate["at_s"] = plain(minutes["start_s"] + minutes["duration_s"] / 2, 1)
    gaps = bridged(beats.unusable, beats.length // _FINEST) / beats.sampling_rate
    ectopy = {
        label: np.histogram(beats.peaks[beats.counted == label], 288, (0, beats.length))[0].tolist()
        for label in "VS"
    }
    return rate | {"unusable": np.round(gaps, 2).tolist(), "ectopy": ectopy}


def preview(before: Snapshot, after: Snapshot, rows: Indices, label: str) -> dict[str, Any]:
    """What relabelling some beats, or with no `label` deleting them, would change."""
    old, new = _compared(before.results), _compared(after.results)
    labels, doubtful = before.beats.labels[rows], surely_otherwise(before.beats, rows, label)
    # Each label gets its turn, so that a few V beats are not hidden by many others.
    turns = [doubtful[before.beats.labels[doubtful] == own][:_MOST_SHOWN] for own in "VSN"]
    shown = [row for rows in zip_longest(*turns) for row in rows if row is not None][:_MOST_SHOWN]
    return {
        "labels": {own: count for own in LABELS if (count := int((labels == own).sum()))},
        "sure": len(doubtful),
        "surest": beat_rows(before.beats, np.array(shown, np.intp)),
        "changes": [(name, old[name], new[name]) for name in old if old[name] != new[name]],
    }


def _compared(results: Results) -> dict[str, str]:
    summary = summarize(results)
    counts = {"Beats": "beats", "Unclassified beats": "q_beats"}
    counts |= {f"{x} {n}": f"{x.lower()}_{n}" for x in "VS" for n in ("beats", "couplets", "runs")}
    return {
        **{name: figure(summary[key]) for name, key in counts.items()},
        **{
            f"Findings: {FINDING_NAMES[k]}": figure(len(results.findings(k))) for k in FINDING_KINDS
        },
        "Time in AF": duration(summary["af_s"] or 0),
        "Mean rate": figure(summary["mean_hr"], 0, "bpm"),
        "SDNN": figure(summary["sdnn_ms"], 1, "ms"),
        "RMSSD": figure(summary["rmssd_ms"], 1, "ms"),
    }
