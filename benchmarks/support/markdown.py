"""Generated tables inside Markdown pages whose other text is written by hand."""

from collections.abc import Iterable, Mapping, Sequence


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> str:
    """A table whose first `labels` columns are text, and the rest figures aligned right."""
    alignment = ["---"] * labels + ["--:"] * (len(headings) - labels)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (headings, alignment, *rows))


def fill(page: str, blocks: Mapping[str, str]) -> str:
    """Put each block between its `<!-- begin NAME -->` and `<!-- end NAME -->`."""
    for name, block in blocks.items():
        page = fill_between(page, f"<!-- begin {name} -->", f"<!-- end {name} -->", block)
    return page


def fill_between(page: str, begin: str, end: str, block: str) -> str:
    """Put a block in place of whatever lies between two markers."""
    if page.count(begin) != 1 or page.count(end) != 1 or page.index(end) < page.index(begin):
        raise ValueError(f"the page must hold {begin} and then {end}, once each")
    return f"{page[: page.index(begin)]}{begin}\n\n{block}\n\n{page[page.index(end) :]}"


def per_cent(share: float, decimals: int) -> str:
    """A share as a table shows it."""
    return f"{100 * share:.{decimals}f} %"
