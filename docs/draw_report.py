"""Redraw docs/report.png, the first two pages of the demo's report: python -m docs.draw_report"""

import io
from pathlib import Path

import pypdfium2
from PIL import Image

from pt_numba._cli.demo import examine_demo, simulate_demo
from pt_numba._plots.style import RULE
from pt_numba._report import write_report

DOTS_PER_INCH = 90
BORDER = 6


def main() -> None:
    ecg, _ = simulate_demo(24)
    write_report(examine_demo(ecg), pdf := io.BytesIO())
    with pypdfium2.PdfDocument(pdf.getvalue()) as document:
        # Drawn larger and reduced, which keeps hairlines thin and even.
        drawn = (document[number].render(4 * DOTS_PER_INCH / 72) for number in range(2))
        pages = [page.to_pil().convert("RGB").reduce(4) for page in drawn]
    width, height = pages[0].size
    picture = Image.new("RGB", (2 * width + 3 * BORDER, height + 2 * BORDER), RULE)
    for number, page in enumerate(pages):
        picture.paste(page, (BORDER + number * (width + BORDER), BORDER))
    picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    picture.save(Path(__file__).with_name("report.png"), optimize=True)


if __name__ == "__main__":
    main()
