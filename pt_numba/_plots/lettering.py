"""Make any text fit the font and the space."""

from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path

MM_PER_POINT = 25.4 / 72


def drawable(text: str) -> str:
    """Spell out the characters that the font lacks, which would all be the same empty box."""
    if text.isascii() and text.isprintable():
        return text
    fonts = [get_font(findfont(FontProperties(weight=weight))) for weight in ("normal", "bold")]
    return "".join(
        character
        if character.isprintable() and all(font.get_char_index(ord(character)) for font in fonts)
        else character.encode("unicode_escape").decode()
        for character in text
    )


def shorten(text: str, width_mm: float, size: float) -> str:
    """Drop the middle of what is too wide: names that differ do so at either end."""
    text = drawable(text)
    kept = min(len(text), 200)
    shown = text
    while kept > 2 and (len(shown) > 200 or _width_mm(shown, size) > width_mm):
        kept -= max(kept // 20, 1)
        shown = f"{text[: kept - kept // 2]}…{text[len(text) - kept // 2 :]}"
    return shown


def wrap(text: str, width_mm: float, size: float) -> list[str]:
    """Break a paragraph into lines."""
    lines: list[str] = []
    for word in text.split():
        word = shorten(word, width_mm, size)
        if lines and _width_mm(f"{lines[-1]} {word}", size) <= width_mm:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _width_mm(text: str, size: float) -> float:
    font = FontProperties(size=size)
    return MM_PER_POINT * text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
