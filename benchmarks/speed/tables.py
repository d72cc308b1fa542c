"""The generated blocks of docs/performance.md and the README."""

import statistics
from collections.abc import Mapping

from benchmarks.speed.figures import FIGURES, Figure
from benchmarks.speed.machine import describe, machine, versions
from benchmarks.speed.measuring import Result, Run
from benchmarks.support.markdown import table

STAGE_LABELS = {
    "front-end": "Input and filters",
    "decision": "Candidates and decision",
    "candidates": "… of which candidates",
    "location": "Location",
    "rest": "Outside the stages",
}


def blocks(run: Run) -> dict[str, str]:
    """Each block of the page by the name in its marker comments."""
    libraries = ", ".join(f"{name} {version}" for name, version in versions().items())
    rounds = len(run.results["default"].rounds_s)
    headings = ["Figure", "Measured", "Lowest to highest"]
    return {
        "setting": f"{_setting(run)} Rounds: {rounds}. Versions: {libraries}.",
        "figures": table(headings, [_row(figure, run) for figure in FIGURES]),
        "stages": throughput("Stage", {v: run.results[k] for k, v in STAGE_LABELS.items()}),
    }


def headline(run: Run) -> str:
    """The block of the README."""
    rows = [_row(figure, run) for figure in FIGURES if figure.headline]
    return f"{table(['Figure', 'Measured'], [row[:2] for row in rows])}\n\n{_setting(run)}"


def throughput(heading: str, results: Mapping[str, Result]) -> str:
    """A row for each result, under its label."""
    rows = [
        [
            label,
            number(1e3 * result.seconds),
            number(result.hours_per_second),
            "" if result.peak_bytes is None else f"{result.peak_bytes / 1e6:,.2f}",
        ]
        for label, result in results.items()
    ]
    units = ["Time, ms", "Hours of ECG/s", "Extra memory, MB"]
    return table([heading, *units], rows)


def number(value: float) -> str:
    """Three significant digits, or the whole part if that is longer."""
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:#.3g}"


def _setting(run: Run) -> str:
    return f"Measured on {run.source}. Machine: {describe(machine())}."


def _row(figure: Figure, run: Run) -> list[str]:
    values = list(figure.values(run))
    spread = f"{number(min(values))} to {number(max(values))}" if len(values) > 1 else ""
    return [figure.label, number(statistics.median(values)) + figure.unit, spread]
