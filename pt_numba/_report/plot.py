"""A rectangle of a page with two scales, and what can be drawn in it."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._plots.style import MUTED, RULE
from .._plots.thinning import bends, outline
from .page import Align, Frame, Page, Shape, Text

Floats = NDArray[np.float64]
Span = tuple[float, float]

_TICK, _AXIS_PEN = 0.9, 0.5
_UNSEEN = 0.02  # mm: a tenth of the pen that draws the ECG
_MOST_DOTS = 3000  # of more, those that cover one another are left out


class Plot:
    """Places are in the units of the scales, and widths and sizes in points. NaN is not drawn."""

    def __init__(self, page: Page, frame: Frame, xlim: Span, ylim: Span) -> None:
        self._page, self._frame, self.xlim, self.ylim = page, frame, xlim, ylim
        self.left, self.top, self.width, self.height = frame
        self.bottom = self.top + self.height
        page.frames.append(frame)

    def x(self, values: ArrayLike) -> Floats:
        """On the page."""
        return self.left + self.width * _share(values, self.xlim)

    def y(self, values: ArrayLike) -> Floats:
        """On the page."""
        return self.bottom - self.height * _share(values, self.ylim)

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, pen: float, dash: bool = False) -> None:
        """One line from left to right, or one for each row."""
        rows = np.stack(np.broadcast_arrays(self.x(x), np.atleast_2d(self.y(y))), axis=2)
        apart = np.pad(rows, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)
        points = bends(apart, _UNSEEN)
        known = np.isfinite(points[:, 0] + points[:, 1])
        edges = np.flatnonzero(np.diff(known, prepend=False, append=False))
        runs = (f"%d %d m {'%d %d l ' * (n - 1)}S " for n in (edges[1::2] - edges[::2]).tolist())
        self._add("[85 64] 0 d " * dash + "".join(runs), points[known], colour, pen)

    def trace(self, x: Floats, y: Floats, colour: str, pen: float) -> None:
        """A signal of any length."""
        at, shown = outline(y, 0, len(y))
        self.line(x[at], shown, colour, pen)

    def steps(self, spans: Floats, y: Floats, colour: str, pen: float) -> None:
        """A level over each span, so that a lone value between two gaps shows too."""
        self.trace(spans.ravel(), np.repeat(y, 2), colour, pen)

    def rules(self, x: ArrayLike, y: ArrayLike, colour: str, pen: float) -> None:
        """Lines across the whole, upright at `x` and level at `y`."""
        upright = _rows(self.x(x), self.top, self.x(x), self.bottom)
        level = _rows(self.left, self.y(y), self.left + self.width, self.y(y))
        self._strokes(np.concatenate([upright, level]), colour, pen)

    def dots(self, x: Floats, y: Floats, colour: str, size: float, opacity: float = 1) -> None:
        """Those beyond the axes are left out; one on the edge is drawn whole."""
        points = _rows(self.x(x), self.y(y))
        inside = points.clip((self.left, self.top), (self.left + self.width, self.bottom))
        points = points[np.isclose(points, inside).all(axis=1)]
        if len(points) > _MOST_DOTS:
            points = np.unique(points.round(1), axis=0)
        ends = np.column_stack([points, points + np.array([0.01, 0])])
        operators = "1 J " + "%d %d m %d %d l S " * len(ends)
        self._page.shapes.append(Shape(operators, ends, colour, size, opacity))

    def triangles(self, x: Floats, colour: str) -> None:
        """On the lower edge."""
        at, foot = np.unique(self.x(x).round(1)), self.bottom + 0.55
        corners = _rows(at - 0.55, foot, at + 0.55, foot, at, foot - 1.1)
        self._page.shapes.append(Shape("%d %d m %d %d l %d %d l f " * len(at), corners, colour))

    def bars(
        self,
        spans: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        colour: str,
        pen: float = 0,
        opacity: float = 1,
    ) -> None:
        """An outline keeps a bar visible, however narrow it is."""
        (left, right), bottom = self.x(spans).reshape(-1, 2).round(2).T, self.y(low).round(2)
        boxes = _rows(left, bottom, right - left, self.y(high) - bottom)
        # Filled as one, neighbours show no seam; but viewers are slow to outline so long a path.
        box, end = ("%d %d %d %d re B ", "") if pen else ("%d %d %d %d re ", "f")
        self._add(box * len(boxes) + end, boxes, colour, pen, opacity)

    def shade(self, spans: ArrayLike, colour: str, opacity: float = 1) -> None:
        """From bottom to top."""
        self.bars(spans, *self.ylim, colour, opacity=opacity)

    def note(
        self,
        x: float,
        y: float,
        text: str,
        size: float,
        colour: str,
        bold: bool = False,
        align: Align = "center",
    ) -> None:
        """Text among what is drawn."""
        place = float(self.x(x)), float(self.y(y))
        self._page.notes.append(Text(*place, text, size, colour, bold, align))

    def legend(self, colours: dict[str, str]) -> None:
        """In a row above."""
        left, y = self.left + 1, self.top - 1
        for name, colour in colours.items():
            self._strokes(_rows(left, y - 0.85, left + 5, y - 0.85), colour, 0.8)
            self._page.texts.append(text := Text(left + 6.5, y, name, 7))
            left = text.x + text.width + 5

    def x_axis(self, ticks: ArrayLike = (), labels: Sequence[str] = (), title: str = "") -> None:
        """A label may have a second line."""
        x, y, rows = self.x(ticks), self.bottom + 4, [label.split("\n") for label in labels]
        axis = _rows(self.left, self.bottom, self.left + self.width, self.bottom)
        self._strokes(np.r_[axis, _rows(x, self.bottom, x, self.bottom + _TICK)], MUTED, _AXIS_PEN)
        for at, lines in zip(x.tolist(), rows, strict=True):
            for number, line in enumerate(lines):
                self._page.texts.append(Text(at, y + 3 * number, line, 7, MUTED, align="center"))
        if title:
            middle, below = self.left + self.width / 2, y + 1 + 3 * max(map(len, rows), default=0)
            self._page.texts.append(Text(middle, below, title, 7, MUTED, align="center"))

    def y_axis(self, title: str, most: int, least_step: float = 0, grid: bool = True) -> None:
        """With round ticks that make at most so many steps. Draw it before what covers the grid."""
        ticks, labels = round_ticks(self.ylim, most, least_step)
        self.rules((), ticks if grid else (), RULE, 0.3)
        y, axis = self.y(ticks), _rows(self.left, self.top, self.left, self.bottom)
        self._strokes(np.r_[axis, _rows(self.left - _TICK, y, self.left, y)], MUTED, _AXIS_PEN)
        left, middle = self.y_labels(ticks, labels) - 2, self.top + self.height / 2
        if title:
            self._page.texts.append(Text(left, middle, title, 7, MUTED, False, "center", True))

    def y_labels(self, ticks: ArrayLike, labels: Sequence[str]) -> float:
        """Returns how far to the left they reach."""
        texts = [
            Text(self.left - 1.8, y + 0.9, label, 7, MUTED, align="right")
            for y, label in zip(self.y(ticks).tolist(), labels, strict=True)
        ]
        self._page.texts += texts
        return min((text.start[0] for text in texts), default=self.left)

    def _strokes(self, ends: Floats, colour: str, pen: float) -> None:
        self._page.shapes.append(Shape("%d %d m %d %d l S " * len(ends), ends, colour, pen))

    def _add(self, path: str, numbers: Floats, colour: str, pen: float, opacity: float = 1) -> None:
        if len(numbers):
            self._page.shapes.append(Shape(path, numbers, colour, pen, opacity, self._frame))


def round_up(value: float) -> float:
    """The next of 1, 2, 5, 10 and so on."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(decade * step for step in (1, 2, 5, 10) if decade * step >= value * (1 - 1e-9))


def round_ticks(span: Span, most: int, least_step: float = 0) -> tuple[Floats, list[str]]:
    """Ticks within the span, and their labels."""
    step = max(round_up((span[1] - span[0]) / most), least_step)
    first, last = math.ceil(span[0] / step), math.floor(span[1] / step + 1e-9)
    ticks = step * np.arange(first, last + 1, dtype=np.float64)
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    form = f",.{decimals}f" if decimals < 5 else ".3g"
    return ticks, [format(tick, form).replace("-", "\N{MINUS SIGN}") for tick in ticks]


def _share(values: ArrayLike, span: Span) -> Floats:
    return (np.asarray(values, np.float64) - span[0]) / (span[1] - span[0])


def _rows(*columns: ArrayLike) -> Floats:
    """The columns side by side, without the rows in which one is missing."""
    rows: Floats = np.empty((np.broadcast(*columns).size, len(columns)))
    for place, column in enumerate(columns):
        rows[:, place] = column
    return rows if np.isfinite(rows).all() else rows[np.isfinite(rows).all(axis=1)]
