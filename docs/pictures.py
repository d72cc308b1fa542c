"""What the scripts that draw the manual's pictures share."""

import io
from pathlib import Path

import pypdfium2
from PIL import Image

from pt_numba._report import write_report


def of_figure(figure, dots_per_inch: int) -> Image.Image:
    figure.savefig(drawn := io.BytesIO(), format="png", dpi=dots_per_inch)
    return Image.open(drawn).convert("RGB")


def of_report(results, pages: list[int], dots_per_inch: int) -> list[Image.Image]:
    write_report(results, pdf := io.BytesIO())
    with pypdfium2.PdfDocument(pdf.getvalue()) as document:
        # Drawn larger and reduced, which keeps hairlines thin and even.
        drawn = (document[number].render(4 * dots_per_inch / 72) for number in pages)
        return [page.to_pil().convert("RGB").reduce(4) for page in drawn]


def save(picture: Image.Image, name: str, colours: int = 128) -> None:
    """Into docs/, with few colours to keep the file small."""
    picture = picture.quantize(colours, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    picture.save(Path(__file__).with_name(name), optimize=True)
