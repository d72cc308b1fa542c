"""What an A4 page holds, in millimetres from its top left corner, and how it becomes PDF."""

import threading
from dataclasses import dataclass, field
from typing import BinaryIO, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from reportlab import rl_config
from reportlab.pdfgen.canvas import Canvas

from .._plots.lettering import MM_PER_POINT
from .._plots.style import INK
from .fonts import FONTS, glyphs

Align = Literal["left", "center", "right"]
Frame = tuple[float, float, float, float]  # left, top, width and height

PAGE_WIDTH, PAGE_HEIGHT = 210.0, 297.0
# Paths are written in whole hundredths of a millimetre: ReportLab formats each number slowly.
_UNITS = 100
_FURTHEST = 10_000.0  # mm; an artefact may lie further off the page than PDF's numbers reach
_turn = threading.Lock()  # ReportLab's settings and fonts belong to the process


class Text(NamedTuple):
    """One line, with its baseline at `y`, or at `x` if it runs upwards. The size is in points."""

    x: float
    y: float
    text: str
    size: float = 7.5
    colour: str = INK
    bold: bool = False
    align: Align = "left"
    upwards: bool = False

    @property
    def width(self) -> float:
        return MM_PER_POINT * float(FONTS[self.bold].stringWidth(glyphs(self.text), self.size))

    @property
    def start(self) -> tuple[float, float]:
        back = 0 if self.align == "left" else self.width / (2 if self.align == "center" else 1)
        return (self.x, self.y + back) if self.upwards else (self.x - back, self.y)


class Shape(NamedTuple):
    """PDF's path operators, with a %d for each of the numbers. The pen's width is in points."""

    operators: str
    numbers: ArrayLike
    colour: str
    pen: float = 0.0
    opacity: float = 1.0
    clip: Frame | None = None


@dataclass
class Page:
    """Shapes cover those before them, and text covers all. `notes` are the texts inside plots."""

    shapes: list[Shape] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    frames: list[Frame] = field(default_factory=list)


def write_pdf(pages: list[Page], file: BinaryIO, title: str, creator: str, keywords: str) -> None:
    """It holds no date of making, so equal pages give equal files."""
    size = (PAGE_WIDTH / MM_PER_POINT, PAGE_HEIGHT / MM_PER_POINT)
    with _turn:
        # ASCII85 would add a quarter to the file, and is encoded in slow Python.
        users, rl_config.useA85 = rl_config.useA85, 0
        try:
            font = FONTS[False].fontName
            canvas = Canvas(file, size, pageCompression=1, invariant=1, initialFontName=font)
            canvas.setDateFormatter(lambda *_: "")
            canvas.setTitle(title)
            canvas.setCreator(creator)
            canvas.setKeywords(keywords)
            canvas.setAuthor("")
            canvas.setSubject("")
            for page in pages:
                _paint_shapes(canvas, page.shapes)
                _paint_texts(canvas, page.texts + page.notes)
                canvas.showPage()
            canvas.save()
        finally:
            rl_config.useA85 = users


def _paint_shapes(canvas: Canvas, shapes: list[Shape]) -> None:
    unit = 1 / _UNITS / MM_PER_POINT
    canvas.saveState()
    canvas.addLiteral(f"{unit:.9f} 0 0 {-unit:.9f} 0 {PAGE_HEIGHT / MM_PER_POINT:.4f} cm 1 j")
    for shape in shapes:
        canvas.saveState()
        if shape.clip:
            canvas.addLiteral(_filled_in("%d %d %d %d re W n", shape.clip))
        canvas.setFillColor(shape.colour, shape.opacity)
        if shape.pen:
            canvas.setStrokeColor(shape.colour, shape.opacity)
            canvas.setLineWidth(shape.pen / unit)
        canvas.addLiteral(_filled_in(shape.operators, shape.numbers))
        canvas.restoreState()
    canvas.restoreState()


def _filled_in(operators: str, numbers: ArrayLike) -> str:
    units: NDArray[np.float64] = np.rint(_UNITS * np.clip(numbers, -_FURTHEST, _FURTHEST))
    return operators % tuple(units.astype(np.int64).ravel().tolist())


def _paint_texts(canvas: Canvas, texts: list[Text]) -> None:
    lines, look = canvas.beginText(), None
    for text in texts:
        if look != (look := (text.bold, text.size, text.colour)):
            lines.setFont(FONTS[text.bold].fontName, text.size)
            lines.setFillColor(text.colour)
        (x, y), turn = text.start, (0, 1, -1, 0) if text.upwards else (1, 0, 0, 1)
        lines.setTextTransform(*turn, x / MM_PER_POINT, (PAGE_HEIGHT - y) / MM_PER_POINT)
        lines.textLine(glyphs(text.text))
    canvas.drawText(lines)
