"""What the lines above a table say about it. Nothing else in them is kept."""

import json
import re
from dataclasses import dataclass
from typing import Any

from .labels import time_unit
from .numbers import number
from .stamps import Start, start_of

_VALUE = (
    r"\s?(?:[(\[](?P<before>[^)\]]{1,20})[)\]]|_(?P<suffix>[a-zµ]{1,4}))?[\s\"':=,;|]*"
    r"(?P<value>\d+(?:[.,]\d+)*(?:e[+-]?\d+)?)\s?(?P<after>[a-zµ]*)"
)
_RATE = re.compile(
    r"(?<![a-z])(?:sampl(?:e|ing)[ _-]?(?:rate|freq(?:uency)?)|samples per second|fs|srate"
    r"|abtast(?:rate|frequenz)|messrate|fr[ée]quence d.[ée]chantillonnage|frecuencia de muestreo)"
    + _VALUE,
    re.IGNORECASE,
)
_PERIOD = re.compile(
    r"(?:sampl(?:e|ing)[ _-]?(?:interval|period)|^interval)" + _VALUE, re.IGNORECASE
)
_START = re.compile(
    r"[#\s\"]*(?:start(?:ed)?|record(?:ed|ing))[a-z _/]{0,20}[\s\":=,;|]+(\d.*\d(?: ?[ap]m)?)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Preamble:
    """The sampling rates that are stated, the start, and column names given outside the table."""

    rates: tuple[float, ...] = ()
    start: Start | None = None
    labels: tuple[str, ...] = ()


def read_preamble(lines: list[str]) -> Preamble:
    """The facts in the lines above the first sample."""
    rates = tuple(sorted({rate for line in lines for rate in stated_rates(line)}))
    for line in lines:
        if devices := _opensignals_devices(line):
            stamp = f"{devices[0].get('date')} {devices[0].get('time')}"
            labels = tuple(label for device in devices for label in _sensor_labels(device))
            return Preamble(rates, start_of(stamp), labels)
    starts = (start_of(match[1]) for line in lines if (match := _START.match(line)))
    return Preamble(rates, next(filter(None, starts), None))


def stated_rates(line: str) -> list[float]:
    """Every sampling rate in the line, in hertz, whether given as a rate or as an interval."""
    rates = []
    for match in _RATE.finditer(line):
        if "khz" in _unit(match).lower():
            rates.append(1000 * _decimal(match["value"]))
        elif (rate := _decimal(match["value"])) < 20 and re.search(r"[.,]\d00$", match["value"]):
            rates.append(1000 * rate)  # "1,000 Hz"
        else:
            rates.append(rate)
    for match in _PERIOD.finditer(line):
        if (period := _decimal(match["value"]) * (time_unit("", _unit(match)) or 0)) > 0:
            rates.append(round(1 / period, 6))
    return [rate for rate in rates if rate > 0]


def _unit(match: re.Match[str]) -> str:
    return match["after"] or match["before"] or match["suffix"] or ""


def _decimal(text: str) -> float:
    return number(text, "," if text.rfind(",") > text.rfind(".") else ".")


def _opensignals_devices(line: str) -> list[dict[str, Any]]:
    """OpenSignals describes each device, and the columns that it adds, in one line of JSON."""
    try:
        header = json.loads(line.lstrip("# "))
    except (ValueError, RecursionError):
        return []
    devices = header.values() if isinstance(header, dict) else ()
    return [
        device
        for device in devices
        if isinstance(device, dict)
        and all(isinstance(device.get(key), list) for key in ("column", "label", "sensor"))
    ]


def _sensor_labels(device: dict[str, Any]) -> list[str]:
    """A port's name says nothing, so the sensor on it is added: "A2 (ECG)"."""
    sensors = dict(zip(map(str, device["label"]), device["sensor"], strict=False))
    ports = map(str, device["column"])
    return [f"{port} ({sensors[port]})" if port in sensors else port for port in ports]
