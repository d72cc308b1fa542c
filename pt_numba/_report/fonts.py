"""The report's font: DejaVu Sans, which ships with Matplotlib, so every machine draws alike."""

import re
import unicodedata
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont

from .._plots.lettering import Lettering

_LEFTWARD = "\u0590-\u07ff\ufb1d-\ufefc"  # Hebrew, Arabic and their neighbours
_LEFTWARD_RUN = re.compile(rf"[{_LEFTWARD}](?:[\W\d_{_LEFTWARD}]*[{_LEFTWARD}])?")
_MIRRORED = str.maketrans("()[]", ")(][")


def _load(name: str) -> TTFont:
    """Without importing Matplotlib, which is slow."""
    if not (spec := find_spec("matplotlib")) or not spec.origin:
        raise ImportError("the report needs the fonts of Matplotlib, which is not installed")
    font = TTFont(f"pt_numba-{name}", Path(spec.origin).parent / f"mpl-data/fonts/ttf/{name}.ttf")
    registerFont(font)
    return font


FONTS = {False: _load("DejaVuSans"), True: _load("DejaVuSans-Bold")}  # by whether it is bold


def _has(character: str) -> bool:
    """Beyond 16 bits ReportLab would draw it, but as text that cannot be searched or copied."""
    code = ord(character)
    return code <= 0xFFFF and all(code in font.face.charToGlyph for font in FONTS.values())


@lru_cache(maxsize=8192)
def width_of(text: str, size: float, bold: bool = False) -> float:
    """In points. Most words come again on every page and in every report."""
    return float(FONTS[bold].stringWidth(text, size))


_LETTERING = Lettering(_has, width_of)
drawable, shorten, wrap = _LETTERING.drawable, _LETTERING.shorten, _LETTERING.wrap


def glyphs(text: str) -> str:
    """The text as it is set from left to right, which is all that ReportLab does."""
    return _LEFTWARD_RUN.sub(lambda run: _turned(run[0]), drawable(text))


def _turned(run: str) -> str:
    """Arabic letters take their form from their neighbours. Numbers still run to the right."""
    joined = ""
    for before, letter, after in zip(f" {run}", run, f"{run[1:]} ", strict=False):
        follows, leads = _joins(before, letter), _joins(letter, after)
        form = (("ISOLATED", "INITIAL"), ("FINAL", "MEDIAL"))[follows][leads]
        joined += _form(letter, form) or letter.translate(_MIRRORED)
    return "".join(reversed(re.findall(r"\d+|.", joined)))


def _joins(letter: str, following: str) -> bool:
    return bool(_form(letter, "INITIAL") and _form(following, "FINAL"))


def _form(letter: str, form: str) -> str:
    try:
        shaped = unicodedata.lookup(f"{unicodedata.name(letter, '')} {form} FORM")
    except KeyError:
        return ""
    return shaped if _has(shaped) else ""
