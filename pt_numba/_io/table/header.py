"""What the lines above a table say: the columns' names and units, the rate and the start."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise
from pathlib import Path

from ..channels import Kind, classify
from .cells import NO_CONTENT, SPACES, split
from .labels import is_familiar, is_unit, time_unit
from .limits import BLOCK_BYTES, TableError
from .numbers import is_value, number
from .stamps import Start, serial_start, start_of

_MOST_ROWS = 4
_LONGEST_LABEL = 80
_MOST_WORDS_ALONE = 3  # more words above a single column are a title
_BIDS_LEVELS = 4  # a recording's folder, its session's, its subject's and the data set's
# A key in front says what a row holds, as in "ChannelTitle=", "Labels:=" and "Unit,mV".
_KEY = re.compile(
    r'(?i)^[#% "]*(?:(?P<sure>channel ?(?:title|name)s?|labels|column ?names|columns)|lead|channel'
    r'|ableitung|(?P<unit>units?(?: ?names?)?|einheit))"? ?(?::=|[,;:=\t])[ \t]?(?=[^,;\t])'
)
_VALUE = (
    r"\s?(?:[(\[](?P<before>[^)\]]{1,20})[)\]]|_(?P<suffix>[a-zµ]{1,4}))?[\s\"':=,;|]*"
    r"(?P<value>\d+(?:[.,]\d+)*(?:e[+-]?\d+)?)\s?(?P<after>[a-zµ]*)"
)
_RATE = re.compile(
    r"(?i)(?:(?<![a-z])(?:sampl(?:e|ing)[ _-]?(?:rate|freq(?:uency)?)|samples per second|fs|srate"
    r"|abtast(?:rate|frequenz)|messrate|fr[ée]quence d.[ée]chantillonnage|frecuencia de muestreo)"
    r"|(?P<period>sampl(?:e|ing)[ _-]?(?:interval|period)|^interval|^(?=[\d.,]+ \w+/sample)))"
    + _VALUE
)
_START = re.compile(
    r"(?i)[#\s\"]*(?:start|record(?:ed|ing)|exceldatetime|aufzeichnung|aufnahme)"
    r"(?!s?[ _]?(?:dur|dauer|end|stop|len))[a-z _/]{0,20}[\s\":=,;|]+(\d.*\d(?: ?[ap]m|z)?)"
)
_SERIAL = re.compile(r"(?i)(\d[.,]\d+e\+0*4|\d{5}(?:[.,]\d+)?)(?:[\s,;]+|$)")
# An Apple Watch writes its keys in the user's language, but its values always in this order.
_WATCH = re.compile(
    r"(?P<start>\d{4}-\d\d-\d\d \S+ [+-]\d{4}).*\n(?:.*\n){1,5}.*Watch\d+,\d+.*\n[^,;]*[\s,;]+"
    r"(?P<rate>.*)[\s,;]+.*?[,;](?P<lead>[^,;\n]*)[\s,;]+.*?[,;](?P<unit>[µμum]V)"
)


@dataclass(frozen=True)
class Header:
    """`end` is the line below the names, where they are surely that and not a title."""

    labels: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    lines: frozenset[str] = frozenset()
    end: int | None = None
    # Whether the labels cannot be a title, which might hold a person's name.
    sure: bool = False
    rates: list[float] = field(default_factory=list)
    start: Start | None = None

    def label(self, column: int) -> str:
        """The name of a column, or an empty string."""
        return self.labels[column] if column < len(self.labels) else ""

    def unit(self, column: int) -> str:
        """The entry of a column in the row of units, or an empty string."""
        return self.units[column] if column < len(self.units) else ""

    def kind(self, column: int) -> Kind:
        """What a column's name and unit say. One of "samples" that is no counter holds them."""
        label = self.label(column)
        plain = label.lower() in ("sample", "samples")
        return Kind.UNKNOWN if plain else classify(label, self.unit(column).strip("()[]"))


def find_header(
    lines: list[str], described: list[str], separator: str, used: list[int], width: int
) -> Header:
    """The names are those that the recorder lists, or else those above the `used` columns."""
    every = [*described, *lines]
    if watch := _WATCH.search("\n".join(lines[:20])[:1000].replace('"', "")):
        lead = watch["lead"] if classify(watch["lead"]) is Kind.ECG else "ECG"
        every += [f"Start={watch['start']}", f"fs={watch['rate']}"]
        every += [f"Labels={lead}", f"Unit={watch['unit']}"]
    header = replace(
        _among_last_lines(lines, separator, used, width),
        rates=sorted({rate for line in every for rate in stated_rates(line)}),
        start=next(filter(None, map(stated_start, every)), None),
    )
    for labels, units in _listed(every, separator):
        # What a list leaves out is the time, which stands in front.
        if labels and len(labels) <= max(used[-1] + 1, width):
            front = range(used[-1] + 1 - len(labels))
            labels, units = [*map(header.label, front), *labels], [*map(header.unit, front), *units]
            return replace(header, labels=tuple(labels), units=tuple(units), sure=True)
    return header


def read_sidecars(path: Path) -> tuple[list[Path], list[str]]:
    """The JSON files that describe a BIDS recording, and their facts as lines of a header.

    A file applies if its name has no part that the table's lacks. A nearer one overrides.
    """
    parts = set(path.name.partition(".")[0].split("_"))
    folders = path.absolute().parents[:_BIDS_LEVELS][::-1] if "physio" in parts else ()
    found = [file for folder in folders for file in sorted(folder.glob("*physio.json"))]
    files = [file for file in found if {*file.stem.split("_")} <= parts and file.is_file()]
    facts = {}
    try:
        for file in files:
            with file.open("rb") as opened:
                facts.update(json.loads(opened.read(BLOCK_BYTES)))
        names = "\t".join(facts.get("Columns", ()))
    except (ValueError, TypeError, RecursionError) as error:
        raise TableError(f"its BIDS sidecar {file.name} is damaged") from error
    return files, [f"fs={facts.get('SamplingFrequency')}", f"Columns:\t{names}"] if files else []


def stated_start(line: str) -> Start | None:
    """The start time in the line. LabChart writes it twice: as a day's number, and then as text."""
    if match := _START.match(line):
        days = _SERIAL.match(match[1])
        start = start_of(match[1][days.end() if days else 0 :])
        serial = serial_start(_decimal(days[1])) if days else None
        if start and serial and not start.has_date:  # the number tells the day from the month
            return start_of(str(datetime.combine(serial.time, start.time.time())))
        return start or serial
    fields = dict(re.findall(r'"(date|time)": "([^"]*)"', line))
    return start_of(f"{fields.get('date')} {fields['time']}") if "time" in fields else None


def stated_rates(line: str) -> list[float]:
    """Every sampling rate in the line, in hertz, whether given as a rate or as an interval."""
    rates = []
    for match in _RATE.finditer(line):
        value, unit = _decimal(match["value"]), match["after"] or match["before"] or match["suffix"]
        if match["period"] is not None:
            period = value * (time_unit("", unit or "") or 0)
            value = round(1 / period, 6) if period > 0 else 0
        elif "khz" in str(unit).lower() or (value < 20 and re.search(r"[.,]\d00$", match["value"])):
            value *= 1000  # as in "1,000 Hz" too
        rates.append(value)
    return [rate for rate in rates if rate > 0]


def _decimal(text: str) -> float:
    return number(text, "," if text.rfind(",") > text.rfind(".") else ".")


def _listed(lines: list[str], separator: str) -> Iterator[tuple[list[str], list[str]]]:
    """Names and units in the ways of BIOPAC, OpenSignals, LabChart and BioSPPy, and LabSystem."""
    rows = {}
    for at, line in enumerate(lines):
        if key := _KEY.match(line):
            rest = line[key.end() :].rstrip()
            cut = next((mark for mark in "\t;," if mark in rest), separator)
            rows[key.lastgroup] = split([rest], cut)[0]
        elif count := re.fullmatch(r"(?i)(\d{1,4}) channels?", line.strip(NO_CONTENT)):
            pairs = [x.strip(NO_CONTENT) for x in lines[at + 1 :][: 2 * int(count[1])]]
            if len(pairs) == 2 * int(count[1]) and any(map(is_familiar, pairs[1::2])):
                yield pairs[::2], pairs[1::2]
        else:
            yield _sensors(line), []
    yield rows.get("sure", []), rows.get("unit", [])
    text = "\n".join(line.strip(NO_CONTENT + "#") for line in lines)
    labels = re.findall(r"(?im)^label ?[:=][ \t]*(.*)", text)
    # One alone may name the whole recording.
    yield labels if len(labels) > 1 or re.search(r"(?im)^channel.*\nlabel", text) else [], []


def _sensors(line: str) -> list[str]:
    """OpenSignals names each column by its port, and says which sensor is on it: "A2 (ECG)"."""
    labels = []
    with suppress(ValueError, RecursionError, AttributeError, LookupError, TypeError):
        for device in json.loads(line.lstrip("# ")).values():
            on = dict(zip(device["label"], device["sensor"], strict=False))
            labels += [f"{x} ({on[x]})" if x in on else str(x) for x in device["column"]]
    return labels


def _among_last_lines(lines: list[str], separator: str, used: list[int], width: int) -> Header:
    filled = [(i, line) for i, line in enumerate(lines) if line.strip(NO_CONTENT)][-_MOST_ROWS:]
    rows = {i: _cells(_KEY.sub("", x) if used == [0] else x, separator, width) for i, x in filled}
    below = dict(pairwise(rows))
    named = [i for i, row in rows.items() if _could_name(lines[i], row, used)]
    if not named:
        return Header()
    best = max(named, key=lambda i: (_familiarity(rows[i], rows.get(below.get(i, -1), [])), i))
    last = below[best] if best in below and _could_be_units(rows[below[best]], used) else best
    # Text below the header is a damaged first row, unless it is a key with its value.
    is_last = any(map(is_familiar, rows[best])) and not any(
        len(rows[i]) != width
        or stated_rates(line)
        or _KEY.match(line)
        or re.search("[,;:=]", "".join(rows[i]))
        for i, line in filled
        if i > last
    )
    return Header(
        labels=tuple(rows[best]),
        units=tuple(rows[last]) if last > best else (),
        lines=frozenset(line.strip() for i, line in filled if best <= i <= last),
        end=last + 1 if is_last else None,
        sure=last > best and len(used) > 1 and _are_units(rows[last]),
    )


def _cells(line: str, separator: str, width: int) -> list[str]:
    text = re.sub(r"^\s*[#%]+ ", "", line)
    readings = split([text], separator)
    if separator != SPACES:
        return readings[0]
    # A name may hold a space: "Time (s)", or "Lead II" between wider spaces.
    readings += [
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


def _familiarity(row: list[str], below: list[str]) -> float:
    """A row of units counts for little: "s, V" is the header only where there is no other."""
    cells = [cell for cell in row if cell]
    if _are_units(row):
        return 0.5 if any(map(is_familiar, cells)) else -1
    # Above their units, names may be as odd as a device makes them: Shimmer_B64E_Battery_CAL.
    telling = {Kind.ECG, Kind.OTHER} if any(below) and _are_units(below) else {Kind.ECG}
    known = [is_familiar(x) or (len(cells) > 1 and classify(x) in telling) for x in cells]
    return sum(known) - 0.9 * sum(map(is_unit, cells))


def _are_units(row: list[str]) -> bool:
    """Of a wide row, a few may be units that are unknown here."""
    others = [cell for cell in row if not is_unit(cell)]
    return 3 * len(others) <= sum(map(bool, row)) and not any(map(is_familiar, others))


def _could_be_units(row: list[str], used: list[int]) -> bool:
    cells = [row[i] for i in used if i < len(row)]
    known = sum(is_unit(cell) or is_familiar(cell) or cell[0] in "([" for cell in cells)
    return len(cells) == len(used) and 2 * known >= len(cells) and not any(map(is_value, cells))
