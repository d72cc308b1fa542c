"""Make any text fit a font and the space."""

import re
from collections.abc import Callable
from typing import NamedTuple

MM_PER_POINT = 25.4 / 72
_WORD = re.compile(r"\S*\d (?:ms|min|bpm|[dhs%])(?!\w)\S*|\S+")


class Lettering(NamedTuple):
    """A font, by the characters that it has and the points that a text takes at a size."""

    has: Callable[[str], bool]
    width: Callable[[str, float], float]

    def drawable(self, text: str) -> str:
        """Spell out the characters that the font lacks, which would all be the same empty box."""
        if text.isascii() and text.isprintable():
            return text
        return "".join(
            character
            if character.isprintable() and self.has(character)
            else character.encode("unicode_escape").decode()
            for character in text
        )

    def shorten(self, text: str, width_mm: float, size: float) -> str:
        """Drop the middle of what is too wide: names that differ do so at either end."""
        text = self.drawable(text)
        kept = min(len(text), 200)
        shown = text
        while kept > 2 and (len(shown) > 200 or MM_PER_POINT * self.width(shown, size) > width_mm):
            kept -= max(kept // 20, 1)
            shown = f"{text[: kept - kept // 2]}…{text[len(text) - kept // 2 :]}"
        return shown

    def wrap(self, text: str, width_mm: float, size: float) -> list[str]:
        """Break a paragraph into lines, but not between a number and its unit."""
        lines: list[str] = []
        space, room = self.width(" ", size), 0.0
        for word in _WORD.findall(text):
            word = self.shorten(word, width_mm, size)
            if (room := room - space - self.width(word, size)) >= 0:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
                room = width_mm / MM_PER_POINT - self.width(word, size)
        return lines
