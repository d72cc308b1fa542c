"""The committed baseline. docs/regressions.md describes the format."""

import json
import math
from dataclasses import asdict, dataclass, fields
from pathlib import Path

from benchmarks.regression.git import ROOT

FORMAT_VERSION = 1
BASELINE = ROOT / "benchmarks" / "baseline.json"


@dataclass(frozen=True)
class Baseline:
    """Each row's time over the calibration loop's, once for each process that measured it."""

    source: str
    machine: dict[str, str | int]
    versions: dict[str, str]
    calibration_s: float
    ratios: dict[str, list[float]]


def write_baseline(baseline: Baseline, path: Path) -> None:
    """Store a baseline in the present format."""
    content = {"format_version": FORMAT_VERSION, **asdict(baseline)}
    path.write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")


def parse_baseline(text: bytes, origin: str) -> Baseline:
    """Read the contents of a baseline file. Errors name its `origin`."""
    try:
        content = json.loads(text)
    except ValueError as error:
        raise ValueError(f"{origin} is not JSON: {error}") from None
    _check_version(content.get("format_version") if isinstance(content, dict) else None, origin)
    names = [field.name for field in fields(Baseline)]
    if missing := [name for name in names if name not in content]:
        raise ValueError(f"{origin} lacks {', '.join(missing)}")
    ratios = content["ratios"]
    if not (isinstance(ratios, dict) and ratios and all(map(_are_ratios, ratios.values()))):
        raise ValueError(f"{origin} must have two or more positive ratios for each row")
    return Baseline(**{name: content[name] for name in names})


def _check_version(version: object, origin: str) -> None:
    if not isinstance(version, int) or version < 1:
        raise ValueError(f"{origin} is not a baseline: its format_version is {version!r}")
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{origin} has format version {version}, and this checkout reads up to version "
            f"{FORMAT_VERSION}: use a newer checkout"
        )


def _are_ratios(values: object) -> bool:
    if not isinstance(values, list) or len(values) < 2:
        return False
    return all(isinstance(value, int | float) and 0 < value < math.inf for value in values)
