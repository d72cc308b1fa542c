"""Choosing the ECG among a file's channels, from their labels or as the user asks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import accumulate
from pathlib import Path

from .recording import ReadError, printable

# The most channels that a file may have, and the most that the detector combines.
MAX_CHANNELS = 1024
MAX_LEADS = 64
_MAX_LABEL, _LONGEST_LIST = 100, 1500

Requests = Sequence[str | int] | None

_ECG_WORD = re.compile(r"e[ck]g|ele[ck]tro[ck]ardio|экг|心电|心電")
_CARDIAC = re.compile(r"cardiac", re.IGNORECASE)
_LEAD = r"(?:(?:ml)?i{1,3}|diii?|av[rlf]|m?v[1-9]r?|v|mcl[1-6]?|(?:cm|cc|cs|ml)[1-6]|v[xyz])"
_LEAD_NAME = re.compile(
    rf"(?:(?:lead|mod|modified|ableitung|d[eé]riva\w+) ?)*{_LEAD}(?: {_LEAD})?|lead ?(?:\d+|[xyz])"
)
# These outweigh "ECG" in the same label: "ECG rate", "ECG_Quality" and "ECG time" are no ECG.
_DERIVED = re.compile(
    r"\b(?:hr|hrv|rr|rri|ibi|bpm|rate|heartrate|pulse|quality|status|peaks?|onsets?|offsets?|phase"
    r"|annotations?|labels?|markers?|events?|triggers?|flags?|counter|count|index|idx|n?seq"
    r"|time|timestamps?|date|datetime|elapsed|edr|resp|battery|lead ?off)\b"
)
_OTHER = re.compile(
    r"\b(?:[an]?i?bp|art|pap|cvp|icp|[lr]ap|ua?p|press\w*|eeg|eog|emg|egg|eda|gsr|ppg|pleth\w*"
    r"|bvp|s[ap]o|co|etco|resp\w*|rsp|\w*flow|thor\w*|abd\w*|snore|temp\w*|acc\w*|gyro?\w*|pcg"
    r"|sample|samples|frame|loc|roc|chin)\b"
)
# Scalp electrodes, alone or against a reference: Fp1, Cz, C3-A2.
_SCALP = re.compile(r"(?:fp|af|fc|ft|cp|tp|po|[fctpo])(?:\d\d?|z)(?: \w+)?")
# How a Holter recorder names its three leads. Two such channels are often ECG and breathing.
_NUMBERED = re.compile(r"(?:ch|chan|channel|kanal)[ _-]?\d\d?")
_HOLTER_LEADS = 3
_OTHER_UNITS = re.compile(
    r"mmhg|cmh2o|k?pa|%|bpm|/min|1/min|deg ?[cf]|°[cf]|l/(?:s|min)|g|m/\(?s.*|\w*siemens?"
    r"|[uμ]s|deg/s|degrees.*|local_flux|k?ohms?"
)
_WORD_BREAK = re.compile(r"[\d_]|(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_TRAILING_UNIT = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\s*$|[\s_]+([mµμun]v)$", re.IGNORECASE)


class Kind(Enum):
    """What a label says about its channel."""

    ECG = "ecg"
    OTHER = "other"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Choice:
    """The chosen channels, and what the user should know about the choice."""

    indices: tuple[int, ...]
    labels: tuple[str, ...]
    warnings: tuple[str, ...] = ()


def classify(label: str, unit: str = "") -> Kind:
    """Whether a channel is ECG, is certainly something else, or does not say."""
    label = label[:_MAX_LABEL]
    suffix = _TRAILING_UNIT.search(label)
    units = [unit, suffix[1] or ""] if suffix else [unit]
    if any(_OTHER_UNITS.fullmatch(each.strip().casefold()) for each in units):
        return Kind.OTHER
    words = _WORD_BREAK.sub(" ", label).casefold()
    if _DERIVED.search(words):
        return Kind.OTHER
    if _ECG_WORD.search(words):
        return Kind.ECG
    if _OTHER.search(words):
        return Kind.OTHER
    bare = re.sub(r"[\W_]+", " ", _TRAILING_UNIT.sub("", label).casefold()).strip()
    if _SCALP.fullmatch(bare):
        return Kind.OTHER
    return Kind.ECG if _LEAD_NAME.fullmatch(bare) else Kind.UNKNOWN


def choose_channels(
    source: Path | str,
    labels: Sequence[str],
    requests: Requests = None,
    *,
    units: Sequence[str] | None = None,
    kinds: Sequence[Kind] | None = None,
) -> Choice:
    """The channels that the user asks for, or else every ECG channel.

    A label may be empty. `kinds` replaces `classify` where the reader knows more than the labels
    say, such as that a column counts upwards.
    """
    check_channel_count(source, len(labels))
    if kinds is None:
        kinds = [classify(*pair) for pair in zip(labels, units or [""] * len(labels), strict=True)]
    names = [
        printable(label.strip()[:_MAX_LABEL]) or f"channel {i}" for i, label in enumerate(labels)
    ]
    if requests:
        indices, warnings = _requested(source, names, kinds, requests)
    else:
        indices, warnings = _found(source, names, kinds, _are_numbered_leads(labels))
    if len(indices) > MAX_LEADS:
        raise ReadError(
            source, f"{len(indices)} leads, and the limit is {MAX_LEADS}; choose with --channel"
        )
    warnings += [
        f"{names[i]!r} may be a pulse wave, since BIDS uses that name for both; beats are found"
        " reliably only in an ECG"
        for i in indices
        if _CARDIAC.search(names[i]) and kinds[i] is Kind.UNKNOWN
    ]
    return Choice(tuple(indices), tuple(names[i] for i in indices), tuple(warnings))


def at_one_rate(
    source: Path | str, choice: Choice, rates: Sequence[float], requests: Requests
) -> Choice:
    """Only leads of one rate can be combined: keep the fastest, unless the user chose them."""
    fastest = max(rates[index] for index in choice.indices)
    labels = dict(zip(choice.indices, choice.labels, strict=True))
    kept = {index: label for index, label in labels.items() if not rates[index] < fastest}
    if len(kept) == len(labels):
        return choice
    listed = ", ".join(f"{label} {rates[index]:g} Hz" for index, label in labels.items())
    if requests:
        raise ReadError(source, f"the leads given with --channel must share one rate, got {listed}")
    warning = f"the leads differ in rate ({listed}); took the fastest (--channel chooses others)"
    return Choice(tuple(kept), tuple(kept.values()), (*choice.warnings, warning))


def check_channel_count(source: Path | str, count: int) -> None:
    """Refuse a file with no channel, or with more than any recorder has."""
    if count < 1:
        raise ReadError(source, "it holds no signal")
    if count > MAX_CHANNELS:
        raise ReadError(source, f"it claims {count} channels, and the limit is {MAX_CHANNELS}")


def _found(
    source: Path | str, names: list[str], kinds: Sequence[Kind], numbered: bool
) -> tuple[list[int], list[str]]:
    ecg = [i for i, kind in enumerate(kinds) if kind is Kind.ECG]
    unknown = [i for i, kind in enumerate(kinds) if kind is Kind.UNKNOWN]
    if ecg and unknown:
        return ecg, [
            f"left out {_listed(names, unknown)}: not labelled as ECG (--channel chooses the leads)"
        ]
    if ecg:
        return ecg, []
    if numbered and len(unknown) > 1:
        return unknown, [
            f"no channel is labelled as ECG; took {_listed(names, unknown)} for a Holter's leads"
            " (if one is not, choose with --channel)"
        ]
    if len(unknown) != 1:
        cause = "several could be" if unknown else "all are something else"
        raise ReadError(
            source,
            f"no channel is labelled as ECG and {cause}; choose with --channel NAME|INDEX"
            f" from {_listed(names, _likeliest(kinds))}, once for each lead",
        )
    if len(names) == 1:
        return unknown, []
    return unknown, [
        f"no channel is labelled as ECG; took {names[unknown[0]]!r}, the only one that could be"
        " (--channel chooses another)"
    ]


def _are_numbered_leads(labels: Sequence[str]) -> bool:
    """Whether the file has a Holter's leads and nothing else, so no sign of other sensors."""
    bare = (_without_unit(label.strip()[:_MAX_LABEL]) for label in labels)
    return len(labels) == _HOLTER_LEADS and all(map(_NUMBERED.fullmatch, bare))


def _requested(
    source: Path | str, names: list[str], kinds: Sequence[Kind], requests: Sequence[str | int]
) -> tuple[list[int], list[str]]:
    if isinstance(requests, str):
        requests = [requests]
    indices = list(dict.fromkeys(_index_of(source, names, kinds, request) for request in requests))
    return indices, [
        f"channel {names[i]!r} was asked for, but does not look like ECG"
        for i in indices
        if kinds[i] is Kind.OTHER
    ]


def _index_of(
    source: Path | str, names: list[str], kinds: Sequence[Kind], request: str | int
) -> int:
    """A name wins over an index, and the exact name over a looser spelling of it."""
    text = str(request).strip()
    matches: list[int] = []
    if isinstance(request, str):
        for spelling in (str, str.casefold, _without_unit):
            matches = matches or [i for i, n in enumerate(names) if spelling(n) == spelling(text)]
    if not matches and re.fullmatch(r"[0-9]{1,9}", text) and int(text) < len(names):
        matches = [int(text)]
    if len(matches) == 1:
        return matches[0]
    cause = f"several channels are named {text!r}" if matches else f"there is no channel {text!r}"
    raise ReadError(source, f"{cause}; give --channel one of {_listed(names, _likeliest(kinds))}")


def _without_unit(label: str) -> str:
    return _TRAILING_UNIT.sub("", label).casefold() or label


def _likeliest(kinds: Sequence[Kind]) -> list[int]:
    """So that what a long list leaves out is not the ECG."""
    return sorted(
        range(len(kinds)), key=lambda i: (kinds[i] is not Kind.ECG, kinds[i] is Kind.OTHER)
    )


def _listed(names: list[str], indices: Sequence[int]) -> str:
    lengths = accumulate(len(names[i]) + 9 for i in indices)
    shown = sorted(i for i, length in zip(indices, lengths, strict=True) if length <= _LONGEST_LIST)
    more = f" and {len(indices) - len(shown)} more" if len(shown) < len(indices) else ""
    return ", ".join(f"{i} ({names[i]})" for i in shown) + more
