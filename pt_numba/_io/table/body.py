"""The lines of a table from its first sample on."""

import re
from collections.abc import Callable, Iterator

from .cells import split
from .layout import Layout

_SUMMARY = re.compile(r'^"?(?:totals?|summe?|mean|average|min|max)\b', re.IGNORECASE | re.MULTILINE)
_FOOT = 2000  # characters


def head_of(blocks: Iterator[str], size: int) -> str:
    """The first blocks, until they hold `size` characters."""
    head = ""
    for block in blocks:
        head += block
        if len(head) >= size:
            break
    return head


def body_blocks(
    blocks: Iterator[str], layout: Layout, warn: Callable[[str], None]
) -> Iterator[str]:
    """Blocks of whole lines, without the header, and without a last row that is cut short."""
    skip = layout.first_line
    for block in blocks:
        text = block
        if not text.endswith("\n"):
            if _is_cut(text, layout):
                warn("the file is cut short within its last row; read as far as it goes")
                return
            text += "\n"
        if skip:
            *skipped, text = text.split("\n", skip)
            skip -= len(skipped)
        if text:
            yield _without_summary(text)


def _without_summary(text: str) -> str:
    """A spreadsheet's row of totals is made a comment: it would be a huge last sample."""
    foot = text.rfind("\n", 0, -_FOOT) + 1
    lines, found = _SUMMARY.subn("# ", text[foot:])
    return text[:foot] + lines if found else text


def _is_cut(line: str, layout: Layout) -> bool:
    """What is left of a time could seem to run backwards."""
    cells = split([line], layout.separator)[0]
    return len(cells) <= layout.value_columns[-1] and any(map(str.isdigit, cells[0]))
