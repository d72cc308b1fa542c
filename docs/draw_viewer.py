"""Redraw the viewer's pictures, of the demo's day, with Chromium: python -m docs.draw_viewer"""

import io
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

from benchmarks.support.browser import LAPTOP, chromium, settle, viewing
from pt_numba._cli.main import main as pt_numba
from pt_numba._plots.style import RULE


def _save(page, name: str) -> None:
    settle(page)
    page.wait_for_timeout(700)  # for the small drawings, which come last
    picture = ImageOps.expand(Image.open(io.BytesIO(page.screenshot())).convert("RGB"), 1, RULE)
    picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    picture.save(Path(__file__).with_name(name), optimize=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        pt_numba(["demo", "--out", folder])
        with viewing(folder) as (address, _):
            page = browser.new_page(viewport=LAPTOP)
            page.goto(address)
            _save(page, "viewer-overview.png")
            page.keyboard.press("2")
            page.get_by_role("button", name="Bradycardia").click()
            for _ in range(3):
                page.keyboard.press("a")
            page.get_by_role("button", name="Atrial fibrillation").click()
            _save(page, "viewer.png")
            page.keyboard.press("3")
            page.locator(".card", has_text="V").first.wait_for()
            cards = page.locator(".card", has_text="V").all()
            max(cards, key=lambda card: int(card.text_content()[1:].replace(",", ""))).click()
            _save(page, "viewer-families.png")


if __name__ == "__main__":
    main()
