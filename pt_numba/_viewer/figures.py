"""A recording's figures as the page shows them, in the words of the report."""

from typing import Any

import numpy as np

from .._data.spans import bridged
from .._outputs.headlines import burdens, checked, rates
from .._outputs.results import Results
from .._outputs.summary import Summary
from .._wording import (
    episode_totals,
    particulars,
    rhythm_and_ectopy,
    variability,
)
from .families import unsure
from .strip import beat_rows, plain

_FEWEST_MINUTES = 120  # a shorter recording's trend shows each interval
_FINEST = 4000  # parts of a trend that a screen can tell apart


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
