"""A4 pages that fill from the top, measured in millimetres from the top left corner."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.transforms import Affine2D, Transform

from .._plots.lettering import drawable, shorten, wrap
from .._plots.style import INK, MUTED, PANEL, RULE

_PAGE_WIDTH, _PAGE_HEIGHT = 210.0, 297.0
LEFT, WIDTH = 15.0, 180.0
_TOP, _BOTTOM = 16.0, 279.0
_ROW, _LINE = 4.4, 3.7


class Column(NamedTuple):
    """A table's column. Text starts at `x`, and figures end there."""

    heading: str
    x: float
    align: str = "right"


class Sheets:
    """The pages so far, and the height `y` that the last is filled down to."""

    def __init__(self) -> None:
        self.pages: list[Figure] = []
        self.new_page()

    def new_page(self) -> None:
        self.pages.append(Figure(figsize=(_PAGE_WIDTH / 25.4, _PAGE_HEIGHT / 25.4)))
        self.y = _TOP

    def need(self, height: float) -> bool:
        """Turn the page if so much does not fit on it, and say whether it was turned."""
        full = self.y + height > _BOTTOM
        if full:
            self.new_page()
        return full

    def text(self, x: float, y: float, text: str, size: float = 7.5, **style: Any) -> None:
        """Write with the baseline at `y`."""
        _write(self.pages[-1], x, y, text, size, **style)

    def box(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        page = self.pages[-1]
        shape = Rectangle((x, y), width, height, color=colour, linewidth=0, zorder=0)
        shape.set_transform(_millimetres(page))
        page.add_artist(shape)

    def axes(self, x: float, y: float, width: float, height: float) -> Axes:
        left, bottom = x / _PAGE_WIDTH, 1 - (y + height) / _PAGE_HEIGHT
        return self.pages[-1].add_axes((left, bottom, width / _PAGE_WIDTH, height / _PAGE_HEIGHT))

    def heading(self, title: str, remark: str = "", *, keep: float) -> None:
        """Start a section, on a page with room for the first `keep` millimetres of it."""
        self.need(13 + keep)
        self.y += 8 if self.y > _TOP else 2
        self.text(LEFT, self.y, title, 10, weight="bold")
        self.text(LEFT + WIDTH, self.y, remark, 7, color=MUTED, ha="right")
        self.box(LEFT, self.y + 1.8, WIDTH, 0.2, RULE)
        self.y += 4

    def entry(self, term: str, text: str, colour: str = INK) -> None:
        """A term, and beside it a paragraph."""
        for number, line in enumerate(wrap(text, WIDTH - 26, 7.5)):
            self.need(_LINE)
            self.y += _LINE
            if number == 0:
                self.text(LEFT, self.y, term, color=MUTED)
            self.text(LEFT + 26, self.y, line, color=colour)
        self.y += 0.8

    def table(
        self, columns: Sequence[Column], rows: Iterable[Sequence[str]], total: Sequence[str] = ()
    ) -> None:
        """A striped table, whose headings repeat on each page."""
        headings = [column.heading for column in columns]
        self._row(columns, headings, color=MUTED)
        for number, row in enumerate(rows):
            if self.need(_ROW):
                self._row(columns, headings, color=MUTED)
            if number % 2 == 0:
                self.box(LEFT, self.y, WIDTH, _ROW, PANEL)
            self._row(columns, row)
        if total:
            self.box(LEFT, self.y, WIDTH, 0.2, RULE)
            self._row(columns, total, weight="bold")

    def add_footers(self, name: str, notice: str) -> None:
        """Make each page tell by itself what it belongs to."""
        for number, page in enumerate(self.pages, 1):
            place = f"{shorten(name, 45, 6.5)}  ·  page {number} of {len(self.pages)}"
            _write(page, LEFT, _BOTTOM + 8, notice, 6.5, color=MUTED)
            _write(page, LEFT + WIDTH, _BOTTOM + 8, place, 6.5, color=MUTED, ha="right")

    def _row(self, columns: Sequence[Column], cells: Sequence[str], **style: Any) -> None:
        for column, cell in zip(columns, cells, strict=True):
            self.text(LEFT + column.x, self.y + 3.1, cell, 7, ha=column.align, **style)
        self.y += _ROW


def _millimetres(page: Figure) -> Transform:
    flip = Affine2D().scale(1 / _PAGE_WIDTH, -1 / _PAGE_HEIGHT).translate(0, 1)
    return flip + page.transFigure


def _write(page: Figure, x: float, y: float, text: str, size: float, **style: Any) -> None:
    if text:
        page.text(x, y, drawable(text), size=size, transform=_millimetres(page), **style)
