"""The main figures, as the report's first page and the viewer show them."""

import math

from .._data.edits import FINDING_KINDS
from .._wording import FINDING_NAMES, MISSING, counted, duration, figure, percent, rate_class
from .results import Results
from .summary import Summary

Tile = tuple[str, str, str]  # a title, a figure and a remark


def burdens(results: Results, summary: Summary) -> list[Tile]:
    pauses, beats = results.rhythm.pauses["duration_s"], summary["beats"]
    af = (MISSING, "not assessed")
    if (episodes := summary["af_episodes"]) is not None:
        af = (percent(summary["af_fraction"]), counted(episodes, "episode") if episodes else "")
    ectopy = [
        (title, percent(count / beats) if beats else MISSING, counted(count, "beat"))
        for title, count in (
            ("Ventricular ectopy", summary["v_beats"]),
            ("Supraventricular ectopy", summary["s_beats"]),
        )
    ]
    return [
        ("Atrial fibrillation", *af),
        *ectopy,
        (
            f"Pauses ≥ {results.rhythm.limits.pause_s:g} s",
            f"{len(pauses):,}" if results.rhythm.label else MISSING,
            f"longest {pauses.max():.2f} s" if len(pauses) else "",
        ),
    ]


def rates(results: Results, summary: Summary) -> list[Tile]:
    rhythm, spans = results.rhythm, len(results.beats.unusable)
    return [
        ("Mean, bpm", figure(rhythm.mean_hr), rate_class(summary) or "no RR interval"),
        ("Lowest, bpm", figure(rhythm.min_hr), _when(results, rhythm.min_hr_at_s)),
        ("Highest, bpm", figure(rhythm.max_hr), _when(results, rhythm.max_hr_at_s)),
        ("Beats", f"{summary['beats']:,}", f"in {duration(results.duration_s)}"),
        ("Usable", percent(rhythm.usable_fraction), counted(spans, "gap") if spans else ""),
    ]


def _when(results: Results, at_s: float) -> str:
    return "" if math.isnan(at_s) else results.clock.moment(at_s)


def checked(results: Results) -> dict[str, str]:
    """How many findings of each kind were accepted or edited. Without a finding, nothing."""
    findings = results.rhythm.findings
    done = findings["status"] != "automatic"
    text = f"{done.sum():,} of {counted(len(findings), 'finding')} accepted or edited"
    kinds = [
        f"{FINDING_NAMES[kind]} {done[own].sum():,} of {own.sum():,}"
        for kind in FINDING_KINDS
        if (own := findings["kind"] == kind).any()
    ]
    return {"Checked": f"{text}: {'; '.join(kinds)}" if done.any() else text} if kinds else {}
