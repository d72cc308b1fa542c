"""Redraw docs/report.png, the first two pages of the demo's report: python -m docs.draw_report"""

from PIL import Image

from docs.pictures import of_report, save
from pt_numba._cli.demo import examine_demo, simulate_demo
from pt_numba._plots.style import RULE

DOTS_PER_INCH = 90
BORDER = 6


def main() -> None:
    ecg, _ = simulate_demo(24)
    pages = of_report(examine_demo(ecg), [0, 1], DOTS_PER_INCH)
    width, height = pages[0].size
    picture = Image.new("RGB", (2 * width + 3 * BORDER, height + 2 * BORDER), RULE)
    for number, page in enumerate(pages):
        picture.paste(page, (BORDER + number * (width + BORDER), BORDER))
    save(picture, "report.png", 256)


if __name__ == "__main__":
    main()
