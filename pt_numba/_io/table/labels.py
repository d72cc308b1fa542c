"""What the name of a column says, and whether it may be shown."""

import re
from collections.abc import Sequence

from ..channels import Kind, classify

# Seconds in each unit of time, and its spellings.
_TIME_UNITS = {
    1.0: r"s|secs?|seconds?|sek|sekunden",
    1e-3: r"ms|msecs?|millis|millisecs?|milliseconds?",
    1e-6: r"[uμ]s|[uμ]secs?|micros|microsecs?|microseconds?",
    1e-9: r"ns|nsecs?|nanos|nanoseconds?",
    60.0: r"mins?|minutes?",
    3600.0: r"h|hours?",
}
_TIME_UNIT = "|".join(_TIME_UNITS.values())
_TIME_WORD = r"(?:date)?time|timestamps?|elapsed|(?:uhr)?zeit|temps|tiempo|tempo|tijd|czas|время"
_TIME_NAME = re.compile(rf".*\b(?:{_TIME_WORD})\b.*|ts?(?: (?:{_TIME_UNIT}))?|{_TIME_UNIT}")
_UNIT = re.compile(
    rf"|[muμn]?v|(?:milli|micro)?volts?|mm ?hg|cmh o|k?pa|bpm|ad[cu]|lsb|counts?|a ?u|{_TIME_UNIT}"
    r"|[a-z ]*\bmm ss.*|no units?|none|g|deg(?:rees?)? ?(?:[cfs]|celsius)?|\w*siemens?|k?ohms?"
    r"|m s|local flux"
)
_VOLTAGES = {"mv": "mV", "uv": "uV", "μv": "uV", "nv": "nV", "volt": "V", "volts": "V"}
_PLAIN_WORD = re.compile(
    r"ch|chan|channel|kanal|lead|col|column|signal|sig|value|values|val|data|raw|clean|filtered"
    r"|voltage|amplitude|amp|measurement|number|no|in|analog|sensor|heart|interval|unnamed"
)
_PERSON = re.compile(r"\b(?:\w*name|nom|nombre|patient\w*|subject|participant|birth\w*|dob)\b")


def time_unit(label: str, unit: str) -> float | None:
    """The seconds in one unit of a time column, where its name or unit row says."""
    for word in reversed([*_words(label), *_words(unit)]):
        for length, spellings in _TIME_UNITS.items():
            if re.fullmatch(spellings, word):
                return length
    return None


def voltage_unit(label: str, unit: str) -> str:
    """The unit of a signal, where its unit row or the end of its name gives a voltage."""
    if unit == "V" or label.endswith(("(V)", "[V]")):  # any other V is a chest lead
        return "V"
    words = [*_words(label), *_words(unit)]
    return _VOLTAGES.get(words[-1], "") if words else ""


def names_time(label: str) -> bool:
    """Whether the label is that of a time column."""
    return bool(_TIME_NAME.fullmatch(" ".join(_words(label))))


def is_unit(cell: str) -> bool:
    """Whether the cell could stand in a row of units. A dash or an empty cell could."""
    return bool(_UNIT.fullmatch(" ".join(_words(cell))))


def is_familiar(label: str) -> bool:
    """Whether the label is made of words that name columns, and so holds no person's name."""
    words = _words(label)
    return bool(words) and all(map(_is_familiar_word, words))


def is_numbered(label: str) -> bool:
    """Whether the label is one like ch2, which may be that of a lead."""
    return is_familiar(label) and classify(label) is Kind.UNKNOWN and bool(re.search(r"\d", label))


def shown(labels: Sequence[str], *, delimited: bool) -> list[str]:
    """The labels as they may appear in results and messages.

    "Smith, John" above two columns looks just like a header. So unfamiliar words are shown only
    where the rest of the row proves it to be one.
    """
    # A lone letter may be an initial.
    proofs = [x for x in labels if is_familiar(x) and (len(x) > 1 or x == "t")]
    needed = 1 if delimited and any(map(names_time, proofs)) else 2
    personal = any(_PERSON.search(" ".join(_words(label))) for label in labels)
    if not personal and len(proofs) >= needed:
        return list(labels)
    return [
        label if is_familiar(label) else "ECG" if classify(label) is Kind.ECG else ""
        for label in labels
    ]


def _is_familiar_word(word: str) -> bool:
    return (
        len(word) == 1
        or bool(_PLAIN_WORD.fullmatch(word))
        or is_unit(word)
        or names_time(word)
        or (len(word) <= 11 and classify(word) is not Kind.UNKNOWN)
    )


def _words(label: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", label)
    return re.findall(r"[^\W\d_]+", re.sub(r"(milli|micro|nano) ", r"\1", spaced.casefold()))
