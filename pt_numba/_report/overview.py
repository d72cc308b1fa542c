"""The head of the first page: what was analysed, and the main figures."""

import math

from .._outputs.findings import Findings
from .._outputs.summary import summarize
from .._plots.lettering import shorten
from .._plots.style import INK, MARK, MUTED, PANEL, RATE
from .._wording import (
    MISSING,
    counted,
    duration,
    ectopy_and_variability,
    episode_totals,
    figure,
    particulars,
    percent,
)
from .sheets import LEFT, WIDTH, Sheets

_TILE_HEIGHT, _TILE_GAP = 19.0, 2.0


def draw_overview(sheets: Sheets, findings: Findings) -> None:
    sheets.text(LEFT, sheets.y + 4, "Heart rate report", 19, weight="bold", color=RATE)
    for y, line in ((0.3, "Automatic analysis, for research."), (4, "This is not a diagnosis.")):
        sheets.text(LEFT + WIDTH, sheets.y + y, line, color=MUTED, ha="right")
    sheets.text(
        LEFT, sheets.y + 11.5, shorten(f"Recording: {findings.recording.name}", WIDTH, 11.5), 11.5
    )
    sheets.box(LEFT, sheets.y + 14.5, WIDTH, 0.5, RATE)
    sheets.y += 17
    summary = summarize(findings)
    for term, text in particulars(summary).items():
        sheets.entry(term, text)
    sheets.y += 3
    _draw_tiles(sheets, _tiles(findings))
    for term, text in (episode_totals(summary) | ectopy_and_variability(summary)).items():
        sheets.entry(term, text, MARK if term == "HRV caution" else INK)
    for warning in findings.warnings:
        sheets.entry("Warning", warning[:1].upper() + warning[1:], MARK)


def _tiles(findings: Findings) -> list[tuple[str, str, str]]:
    """Each has a title, a figure and a remark."""
    rhythm, pauses = findings.rhythm, findings.rhythm.pauses["duration_s"]
    spans = len(findings.beats.unusable)
    return [
        ("Beats", f"{len(findings.beats.peaks):,}", f"in {duration(findings.duration_s)}"),
        ("Mean, bpm", figure(rhythm.mean_hr), rhythm.label or "no RR interval"),
        ("Lowest, bpm", figure(rhythm.min_hr), _when(findings, rhythm.min_hr_at_s)),
        ("Highest, bpm", figure(rhythm.max_hr), _when(findings, rhythm.max_hr_at_s)),
        (
            f"Pauses ≥ {rhythm.limits.pause_s:g} s",
            f"{len(pauses):,}" if rhythm.label else MISSING,
            f"longest {pauses.max():.2f} s" if len(pauses) else "",
        ),
        ("Usable", percent(rhythm.usable_fraction), counted(spans, "gap") if spans else ""),
    ]


def _when(findings: Findings, at_s: float) -> str:
    return "" if math.isnan(at_s) else findings.clock.moment(at_s)


def _draw_tiles(sheets: Sheets, tiles: list[tuple[str, str, str]]) -> None:
    width = (WIDTH + _TILE_GAP) / len(tiles) - _TILE_GAP
    for number, (title, value, remark) in enumerate(tiles):
        left = LEFT + number * (width + _TILE_GAP)
        middle = left + width / 2
        sheets.box(left, sheets.y, width, _TILE_HEIGHT, PANEL)
        sheets.text(middle, sheets.y + 4.6, title, 7, color=MUTED, ha="center")
        size = 15 if len(value) < 8 else 12
        sheets.text(middle, sheets.y + 11.6, value, size, weight="bold", color=RATE, ha="center")
        sheets.text(middle, sheets.y + 16.4, remark, 6.5, color=MUTED, ha="center")
    sheets.y += _TILE_HEIGHT + 2
