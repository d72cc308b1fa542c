"""The two committed results: our errors on each record, and the rivals' figures."""

import csv
import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from benchmarks.accuracy.evaluation import Evaluation, Figures
from benchmarks.support.rivals import PINS, RIVALS

FORMAT_VERSION = 1
RECORD_ERRORS = Path(__file__).parents[1] / "record_errors.csv"
RIVAL_FIGURES = Path(__file__).parents[1] / "rival_figures.json"

_VERSION_LINE = f"# format_version: {FORMAT_VERSION}\n"

# False plus missed beats, by rules, set and record.
ErrorCounts = dict[tuple[str, str, str], int]


def write_record_errors(ours: Mapping[str, Evaluation], path: Path = RECORD_ERRORS) -> None:
    """One row for each rule set and record, so that a diff shows what a change did."""
    with path.open("w", newline="", encoding="utf-8") as file:
        file.write(_VERSION_LINE)
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["rules", "set", "record", "beats", "false", "missed"])
        for rules, evaluation in ours.items():
            for dataset, scores in evaluation.scores.items():
                for record, s in scores.items():
                    table.writerow([rules, dataset, record, s.beats, s.false, s.missed])


def read_record_errors(path: Path = RECORD_ERRORS) -> ErrorCounts:
    """The counts that `write_record_errors` wrote."""
    with path.open(newline="", encoding="utf-8") as file:
        first = file.readline().strip()
        if first != _VERSION_LINE.strip():
            raise ValueError(f"{path} must start with {_VERSION_LINE.strip()!r}, got {first!r}")
        return {
            (row["rules"], row["set"], row["record"]): int(row["false"]) + int(row["missed"])
            for row in csv.DictReader(file)
        }


def regressions(committed: ErrorCounts, ours: Mapping[str, Evaluation]) -> list[str]:
    """A line for each record that has more errors than before, or is on one side only."""
    now = {
        (rules, dataset, record): result.errors
        for rules, evaluation in ours.items()
        for dataset, scores in evaluation.scores.items()
        for record, result in scores.items()
    }
    return [
        f"{' '.join(key)}: {committed.get(key, 'absent')} -> {now.get(key, 'absent')}"
        for key in sorted(committed.keys() | now.keys())
        if key not in committed or key not in now or now[key] > committed[key]
    ]


def write_rival_figures(figures: Mapping[str, Figures], path: Path = RIVAL_FIGURES) -> None:
    """Kept so that a fresh checkout can rebuild the page without running the rivals."""
    rivals = {name: asdict(entry) for name, entry in figures.items()}
    content = {"format_version": FORMAT_VERSION, "pins": PINS, "rivals": rivals}
    path.write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")


def read_rival_figures(path: Path = RIVAL_FIGURES) -> dict[str, Figures]:
    """The figures that `write_rival_figures` wrote, if they are for today's rivals."""
    content = json.loads(path.read_text(encoding="utf-8"))
    if (version := content.get("format_version")) != FORMAT_VERSION:
        raise ValueError(f"{path} must have format_version {FORMAT_VERSION}, got {version}")
    if content["pins"] != PINS or list(content["rivals"]) != list(RIVALS):
        raise ValueError(f"{path} is for other rivals or releases: run without --ours-only")
    return {name: Figures(**entry) for name, entry in content["rivals"].items()}
