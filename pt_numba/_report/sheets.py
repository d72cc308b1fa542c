"""A4 pages that fill from the top, measured in millimetres from the top left corner."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from .._plots.style import INK, MUTED, PANEL, RULE
from .fonts import shorten, wrap
from .page import Align, Page, Shape, Text
from .plot import Plot, Span

LEFT, WIDTH = 15.0, 180.0
_TOP, _BOTTOM = 16.0, 279.0
_ROW, _LINE = 4.4, 3.7


class Column(NamedTuple):
    """A table's column. Text starts at `x`, and figures end there."""

    heading: str
    x: float
    align: Align = "right"


class Sheets:
    """The pages so far, and the height `y` that the last is filled down to."""

    def __init__(self) -> None:
        self.pages: list[Page] = []
        self.new_page()

    def new_page(self) -> None:
        self.pages.append(Page())
        self.y = _TOP

    def need(self, height: float) -> bool:
        """Turn the page if so much does not fit on it, and say whether it was turned."""
        full = self.y + height > _BOTTOM
        if full:
            self.new_page()
        return full

    def text(self, x: float, y: float, text: str, size: float = 7.5, **style: Any) -> None:
        """Write with the baseline at `y`."""
        if text:
            self.pages[-1].texts.append(Text(x, y, text, size, **style))

    def box(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        self.pages[-1].shapes.append(Shape("%d %d %d %d re f", (x, y, width, height), colour))

    def plot(self, x: float, y: float, width: float, height: float, xlim: Span, ylim: Span) -> Plot:
        return Plot(self.pages[-1], (x, y, width, height), xlim, ylim)

    def heading(self, title: str, remark: str = "", *, keep: float) -> None:
        """Start a section, on a page with room for the first `keep` millimetres of it."""
        self.need(13 + keep)
        self.y += 8 if self.y > _TOP else 2
        self.text(LEFT, self.y, title, 10, bold=True)
        self.text(LEFT + WIDTH, self.y, remark, 7, colour=MUTED, align="right")
        self.box(LEFT, self.y + 1.8, WIDTH, 0.2, RULE)
        self.y += 4

    def entry(self, term: str, text: str, colour: str = INK) -> None:
        """A term, and beside it a paragraph."""
        for number, line in enumerate(wrap(text, WIDTH - 26, 7.5)):
            self.need(_LINE)
            self.y += _LINE
            if number == 0:
                self.text(LEFT, self.y, term, colour=MUTED)
            self.text(LEFT + 26, self.y, line, colour=colour)
        self.y += 0.8

    def table(
        self, columns: Sequence[Column], rows: Iterable[Sequence[str]], total: Sequence[str] = ()
    ) -> None:
        """A striped table, whose headings repeat on each page."""
        headings = [column.heading for column in columns]
        self._row(columns, headings, colour=MUTED)
        for number, row in enumerate(rows):
            if self.need(_ROW):
                self._row(columns, headings, colour=MUTED)
            if number % 2 == 0:
                self.box(LEFT, self.y, WIDTH, _ROW, PANEL)
            self._row(columns, row)
        if total:
            self.box(LEFT, self.y, WIDTH, 0.2, RULE)
            self._row(columns, total, _fitting(columns, total), bold=True)

    def add_footers(self, name: str, notice: str) -> None:
        """Make each page tell by itself what it belongs to."""
        for number, page in enumerate(self.pages, 1):
            place = f"{shorten(name, 45, 6.5)}  ·  page {number} of {len(self.pages)}"
            page.texts.append(Text(LEFT, _BOTTOM + 8, notice, 6.5, MUTED))
            page.texts.append(Text(LEFT + WIDTH, _BOTTOM + 8, place, 6.5, MUTED, align="right"))

    def _row(
        self, columns: Sequence[Column], cells: Sequence[str], size: float = 7, **style: Any
    ) -> None:
        for column, cell in zip(columns, cells, strict=True):
            self.text(LEFT + column.x, self.y + 3.1, cell, size, align=column.align, **style)
        self.y += _ROW


def _fitting(columns: Sequence[Column], total: Sequence[str]) -> float:
    """The size at which the totals of weeks, too, keep a millimetre from one another."""
    rooms = [column.x - before.x - 1 for before, column in pairwise(columns)]
    widths = [Text(0, 0, cell, 7, bold=True).width for cell in total[1:]]
    return 7 / max(1, *(width / room for width, room in zip(widths, rooms, strict=True)))
