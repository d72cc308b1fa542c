"""Redraw docs/report.png, the first two pages of the demo's report: python -m docs.draw_report"""

import io
from pathlib import Path

from PIL import Image

from pt_numba._cli.demo import examine_demo, simulate_demo
from pt_numba._plots.style import RULE, report_style
from pt_numba._report import report_pages

DOTS_PER_INCH = 90
BORDER = 6


def main() -> None:
    ecg, _ = simulate_demo(24)
    pages = []
    with report_style():
        for page in report_pages(examine_demo(ecg))[:2]:
            # Drawn at twice the size and reduced, which keeps hairlines even.
            page.savefig(drawn := io.BytesIO(), format="png", dpi=2 * DOTS_PER_INCH)
            pages.append(Image.open(drawn).convert("RGB").reduce(2))
    width, height = pages[0].size
    picture = Image.new("RGB", (2 * width + 3 * BORDER, height + 2 * BORDER), RULE)
    for number, page in enumerate(pages):
        picture.paste(page, (BORDER + number * (width + BORDER), BORDER))
    picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    picture.save(Path(__file__).with_name("report.png"), optimize=True)


if __name__ == "__main__":
    main()
