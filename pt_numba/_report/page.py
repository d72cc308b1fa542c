"""What an A4 page holds, in millimetres from its top left corner, and how it becomes PDF."""

import threading
import zlib
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby
from typing import Any, BinaryIO, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from reportlab import rl_config
from reportlab.lib.colors import toColor
from reportlab.pdfbase import pdfdoc
from reportlab.pdfgen.canvas import Canvas

from .._outputs.printing import printed
from .._plots.lettering import MM_PER_POINT
from .._plots.style import INK
from .fonts import FONTS, glyphs, width_of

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
        return MM_PER_POINT * width_of(glyphs(self.text), self.size, self.bold)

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


class _QuickDeflate:
    """A stream filter. ReportLab's own takes five times as long, to save a sixth of the file."""

    pdfname = "FlateDecode"

    @staticmethod
    def encode(text: str | bytes) -> bytes:
        return zlib.compress(text.encode() if isinstance(text, str) else text, 1)


def write_pdf(pages: list[Page], file: BinaryIO, title: str, creator: str, keywords: str) -> None:
    """It holds no date of making, so equal pages give equal files."""
    size = (PAGE_WIDTH / MM_PER_POINT, PAGE_HEIGHT / MM_PER_POINT)
    with _turn:
        # ASCII85 would add a quarter to the file, and is encoded in slow Python.
        users = rl_config.useA85, pdfdoc.PDFZCompress
        rl_config.useA85, pdfdoc.PDFZCompress = 0, _QuickDeflate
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
            rl_config.useA85, pdfdoc.PDFZCompress = users


def _paint_shapes(canvas: Canvas, shapes: list[Shape]) -> None:
    unit = 1 / _UNITS / MM_PER_POINT
    canvas.saveState()
    canvas.addLiteral(f"{unit:.9f} 0 0 {-unit:.9f} 0 {PAGE_HEIGHT / MM_PER_POINT:.4f} cm 1 j")
    operators: list[str] = []
    for shape in shapes:
        # Written out here, since ReportLab takes long over each colour and width.
        colour, clip = _rgb(shape.colour), _filled_in("%d %d %d %d re W n", shape.clip or ())
        state = f"{clip} {colour} rg {colour} RG {shape.pen / unit:.2f} w"
        operators.append(f"q {state} {_filled_in(shape.operators, shape.numbers)} Q")
    for opacity, own in groupby(zip(shapes, operators, strict=True), lambda pair: pair[0].opacity):
        canvas.setFillAlpha(opacity)
        canvas.setStrokeAlpha(opacity)
        canvas.addLiteral("\n".join(text for _, text in own))
    canvas.restoreState()


@cache
def _colour(name: str) -> Any:
    return toColor(name)


@cache
def _rgb(name: str) -> str:
    return " ".join(f"{part:.4f}" for part in _colour(name).rgb())


def _filled_in(operators: str, numbers: ArrayLike) -> str:
    units = _UNITS * np.asarray(numbers, np.float64).clip(-_FURTHEST, _FURTHEST)
    return printed(operators, units).decode()


def _paint_texts(canvas: Canvas, texts: list[Text]) -> None:
    lines, look = canvas.beginText(), None
    for text in texts:
        if look != (look := (text.bold, text.size, text.colour)):
            lines.setFont(FONTS[text.bold].fontName, text.size)
            lines.setFillColor(_colour(text.colour))
        left, top = text.start
        x, y = left / MM_PER_POINT, (PAGE_HEIGHT - top) / MM_PER_POINT
        if text.upwards:
            lines.setTextTransform(0, 1, -1, 0, x, y)
        else:
            lines.setTextOrigin(x, y)
        lines.textLine(glyphs(text.text))
    canvas.drawText(lines)
