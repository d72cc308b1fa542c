"""The head of the first page: the main figures, and what was analysed."""

from .._outputs.headlines import Tile, burdens, checked, rates
from .._outputs.results import Results
from .._outputs.summary import summarize
from .._plots.style import INK, MARK, MUTED, PANEL, RATE
from .._wording import (
    episode_totals,
    particulars,
    rhythm_and_ectopy,
    variability,
)
from .fonts import shorten
from .sheets import LEFT, WIDTH, Sheets

_TILE_HEIGHT, _TILE_GAP = 16.0, 2.0


def draw_overview(sheets: Sheets, results: Results) -> None:
    sheets.text(LEFT, sheets.y + 4, "Holter report", 19, bold=True, colour=RATE)
    for y, line in ((0.3, "Automatic analysis, for research."), (4, "This is not a diagnosis.")):
        sheets.text(LEFT + WIDTH, sheets.y + y, line, colour=MUTED, align="right")
    sheets.text(
        LEFT, sheets.y + 11.5, shorten(f"Recording: {results.recording.name}", WIDTH, 11.5), 11.5
    )
    sheets.box(LEFT, sheets.y + 14.5, WIDTH, 0.5, RATE)
    sheets.y += 17
    summary = summarize(results)
    _draw_tiles(sheets, burdens(results, summary))
    _draw_tiles(sheets, rates(results, summary))
    for warning in results.warnings:
        sheets.entry("Warning", warning[:1].upper() + warning[1:], MARK)
    for part in (rhythm_and_ectopy, episode_totals, variability, particulars):
        for term, text in part(summary).items():
            sheets.entry(term, text, MARK if term in ("VT", "AV block", "HRV caution") else INK)
    for term, text in checked(results).items():
        sheets.entry(term, text, INK)


def _draw_tiles(sheets: Sheets, tiles: list[Tile]) -> None:
    width = (WIDTH + _TILE_GAP) / len(tiles) - _TILE_GAP
    for number, (title, value, remark) in enumerate(tiles):
        left = LEFT + number * (width + _TILE_GAP)
        middle = left + width / 2
        sheets.box(left, sheets.y, width, _TILE_HEIGHT, PANEL)
        sheets.text(middle, sheets.y + 4, title, 7, colour=MUTED, align="center")
        size = 15 if len(value) < 8 else 12
        sheets.text(middle, sheets.y + 10, value, size, bold=True, colour=RATE, align="center")
        sheets.text(middle, sheets.y + 14, remark, 6.5, colour=MUTED, align="center")
    sheets.y += _TILE_HEIGHT + 2
