"""The generated blocks of docs/accuracy.md that are about the classic recipes."""

from collections.abc import Mapping
from pathlib import Path

from benchmarks.accuracy import recipes
from benchmarks.support.markdown import per_cent, table
from groundtruth.datasets import Record, load


def recipe_blocks(root: Path) -> dict[str, str]:
    """Measure the recipes, and give each block by the name in its marker comments."""
    return {
        "recipes": _whole_records(recipes.outcomes(recipes.FINDERS, load("mitdb", root))),
        "first-minutes": _first_minutes(recipes.first_minutes(load("mitdb", root))),
        "mean-rates": _mean_rates(recipes.mean_rates(recipes.RATE_FINDERS, load("qtdb", root))),
    }


def _whole_records(outcomes: Mapping[str, recipes.Outcome]) -> str:
    headings = ["Recipe", "False", "Missed", "Error rate", "F1", "Records rightly classed"]
    rows = [
        [
            name,
            f"{score.false:,}",
            f"{score.missed:,}",
            per_cent(score.error_rate, 2),
            per_cent(score.f1, 2),
            f"{right} of {records} ({per_cent(right / records, 1)})",
        ]
        for name, (score, right, records) in outcomes.items()
    ]
    return table(headings, rows)


def _first_minutes(minutes: Mapping[str, Record]) -> str:
    rows = [["Reference", *(str(len(minute.reference)) for minute in minutes.values())]]
    for name, find in recipes.FINDERS.items():
        rows.append([name, *(_count_and_f1(find, minute) for minute in minutes.values())])
    return table(["Beats (F1)", *(f"Record {name}" for name in minutes)], rows)


def _count_and_f1(find: recipes.BeatFinder, record: Record) -> str:
    peaks = find(record).peaks
    return f"{len(peaks)} ({per_cent(record.score(peaks).f1, 1)})"


def _mean_rates(rates: Mapping[str, Mapping[str, float]]) -> str:
    rows = [[record, *(f"{bpm:.2f}" for bpm in row.values())] for record, row in rates.items()]
    worst = [
        f"{max(abs(row[name] - row['Reference']) for row in rates.values()):.2f}"
        for name in list(recipes.RATE_FINDERS)[1:]
    ]
    return table(["Record", *recipes.RATE_FINDERS], [*rows, ["Largest difference", "", *worst]])
