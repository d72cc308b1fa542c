"""The lines of a table from its first sample on."""

from collections.abc import Callable, Iterator

from pt_numba._io.table.cells import split
from pt_numba._io.table.layout import Layout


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
            yield text


def _is_cut(line: str, layout: Layout) -> bool:
    """What is left of a time could seem to run backwards."""
    cells = split([line], layout.separator)[0]
    return len(cells) <= layout.value_columns[-1] and any(map(str.isdigit, cells[0]))
