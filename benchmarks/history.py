"""Plot every committed version of the baseline."""

import argparse
import math
import statistics
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.regression.baseline_file import BASELINE, Baseline, parse_baseline
from benchmarks.regression.git import ROOT, git
from benchmarks.support import command

_FILE = BASELINE.relative_to(ROOT).as_posix()
_COLUMNS = 4
_MOST_LABELS = 8


class Entry(NamedTuple):
    """The baseline as one commit left it."""

    commit: str
    date: str
    baseline: Baseline


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.history", description=__doc__)
    parser.add_argument("--repository", type=Path, default=ROOT, help="default: this checkout")
    parser.add_argument(
        "--out",
        type=Path,
        default=ROOT / "build" / "history.png",
        help="default: build/history.png",
    )
    command.run(parser, _plot)


def read_history(repository: Path) -> list[Entry]:
    """The baselines of the present branch, oldest first."""
    options = ["--reverse", "--first-parent", "--diff-filter=AM", "--no-patch", "--format=%h %cs"]
    entries = []
    for line in git(repository, "log", *options, "--", _FILE).decode().splitlines():
        commit, date = line.split()
        origin = f"{commit}:{_FILE}"
        entries.append(Entry(commit, date, parse_baseline(git(repository, "show", origin), origin)))
    if not entries:
        raise ValueError(f"no commit holds {_FILE}: run `python -m benchmarks.baseline update`")
    return entries


def draw_history(entries: list[Entry]) -> Figure:
    """A panel for each row that any of the baselines has."""
    rows = list(dict.fromkeys(row for entry in entries for row in entry.baseline.ratios))
    lines = math.ceil(len(rows) / _COLUMNS)
    figure = Figure(figsize=(12, 0.6 + 2.5 * lines), layout="constrained")
    figure.suptitle(
        "Time over the calibration loop's: lower is faster. Bars span the processes, "
        "and a dashed line marks another machine or input.",
        fontsize=11,
    )
    for number, row in enumerate(rows, 1):
        _draw_row(figure.add_subplot(lines, _COLUMNS, number), row, entries)
    return figure


def _draw_row(axes: Axes, row: str, entries: list[Entry]) -> None:
    ratios = [entry.baseline.ratios.get(row, [math.nan]) for entry in entries]
    places = range(len(entries))
    axes.plot(places, list(map(statistics.median, ratios)), marker="o", markersize=4)
    axes.vlines(places, list(map(min, ratios)), list(map(max, ratios)), alpha=0.4)
    settings = [(entry.baseline.machine, entry.baseline.source) for entry in entries]
    for place, (before, after) in enumerate(pairwise(settings)):
        if before != after:
            axes.axvline(place + 0.5, color="grey", linestyle="--", linewidth=1)
    labelled = places[:: -math.ceil(len(entries) / _MOST_LABELS)]
    labels = [f"{entries[place].date}\n{entries[place].commit}" for place in labelled]
    axes.set_xticks(labelled, labels, rotation=90, fontsize=7)
    axes.set(title=row, xlim=(-0.5, len(entries) - 0.5), ylim=(0, 1.1 * axes.get_ylim()[1]))


def _plot(repository: Path, out: Path) -> int:
    entries = read_history(repository)
    out.parent.mkdir(parents=True, exist_ok=True)
    draw_history(entries).savefig(out, dpi=120)
    print(f"Wrote {out}. Baselines: {len(entries)}")
    return 0


if __name__ == "__main__":
    main()
