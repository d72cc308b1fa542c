"""Finding the names and units of the columns among the lines above the samples."""

import re
from dataclasses import dataclass

from ..channels import Kind, classify
from .cells import NO_CONTENT, SPACES, split
from .labels import is_familiar, is_unit
from .preamble import stated_rates
from .separator import is_value

_MOST_ROWS = 4
_LONGEST_LABEL = 80
_MOST_WORDS_ALONE = 3  # more words above a single column are a title
_COLUMN_KEY = re.compile(r"^(?:lead|channel|units?) ?[,;:=\t](?=[^,;\t])", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """`end` is the line below the header, where that is surely one and not a title."""

    labels: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    lines: frozenset[str] = frozenset()
    end: int | None = None

    def label(self, column: int) -> str:
        """The name of a column, or an empty string."""
        return self.labels[column] if column < len(self.labels) else ""

    def unit(self, column: int) -> str:
        """The entry of a column in the row of units, or an empty string."""
        return self.units[column] if column < len(self.units) else ""

    def names_ecg(self, column: int) -> bool:
        """Whether a column is labelled as ECG."""
        return classify(self.label(column), self.unit(column)) is Kind.ECG


def find_header(lines: list[str], separator: str, used: list[int], width: int) -> Header:
    """Of the last lines above the samples, the one that names the `used` columns best."""
    filled = [(i, line) for i, line in enumerate(lines) if line.strip(NO_CONTENT)][-_MOST_ROWS:]
    # Above a single column, "Lead,Lead I" and "Unit,mV" are its name and its unit.
    texts = {i: _COLUMN_KEY.sub("", line) if used == [0] else line for i, line in filled}
    rows = {i: _cells(text, separator, width) for i, text in texts.items()}
    named = [i for i, row in rows.items() if _could_name(lines[i], row, used)]
    if not named:
        return Header()
    best = max(named, key=lambda i: (_familiarity(rows[i]), i))
    below = next((i for i in rows if i > best), None)
    has_units = below is not None and _could_be_units(rows[below], used)
    last = below if has_units and below is not None else best
    later = [(line, rows[i]) for i, line in filled if i > last]
    is_sure = any(map(is_familiar, rows[best])) and all(_could_be_sample(*x, width) for x in later)
    return Header(
        labels=tuple(rows[best]),
        units=tuple(rows[last]) if has_units else (),
        lines=frozenset(line.strip() for i, line in filled if best <= i <= last),
        end=last + 1 if is_sure else None,
    )


def _cells(line: str, separator: str, width: int) -> list[str]:
    text = re.sub(r"^\s*[#%]+ ", "", line)
    if separator != SPACES:
        return split([text], separator)[0]
    # A name may hold a space: "Time (s)", or "Lead II" between wider spaces.
    readings = [
        split([text], SPACES)[0],
        re.findall(r"\S+(?: [(\[][^)\]]*[)\]])?", text),
        re.split(r"\s{2,}|\t", text.strip()),
    ]
    return next((cells for cells in readings if len(cells) == width), [])


def _could_name(line: str, row: list[str], used: list[int]) -> bool:
    """Every column of values needs a name, except an index in front."""
    if len(row) <= used[-1] or stated_rates(line) or max(map(len, row)) > _LONGEST_LABEL:
        return False
    names = [row[i] for i in used]
    if len(names) == 1 and len(names[0].split()) > _MOST_WORDS_ALONE:
        return False
    return all(names[1:] or names) and not any(map(is_value, names))


def _familiarity(row: list[str]) -> float:
    """A row of units counts for little: "s, V" is the header only where there is no other."""
    if all(map(is_unit, row)):
        return 0.5 if any(map(is_familiar, row)) else -1
    return sum(map(is_familiar, row))


def _could_be_units(row: list[str], used: list[int]) -> bool:
    cells = [row[i] for i in used if i < len(row)]
    known = sum(is_unit(cell) or is_familiar(cell) or cell[0] in "([" for cell in cells)
    return len(cells) == len(used) and 2 * known >= len(cells) and not any(map(is_value, cells))


def _could_be_sample(line: str, row: list[str], width: int) -> bool:
    """Text below the header is a damaged first row, unless it is a key with its value."""
    is_pair = stated_rates(line) or _COLUMN_KEY.match(line) or re.search("[,;:=]", "".join(row))
    return len(row) == width and not is_pair
