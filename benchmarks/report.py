"""Measure every speed figure in one interleaved run, and write the tables and the chart."""

import argparse
from pathlib import Path

from benchmarks.regression.git import ROOT
from benchmarks.speed import tables
from benchmarks.speed.cases import TIMED_RIVALS
from benchmarks.speed.chart import committed_errors, draw_chart
from benchmarks.speed.inputs import FULL, QUICK, Inputs
from benchmarks.speed.measuring import Run, measure
from benchmarks.support import command
from benchmarks.support.markdown import fill, fill_between
from benchmarks.support.rivals import RIVALS

_README_MARKERS = ("<!-- speed:start -->", "<!-- speed:end -->")


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.report", description=__doc__)
    parser.add_argument(
        "--quick",
        action="store_true",
        help="only show that it runs: one round on a few minutes of ECG, written to build/bench/",
    )
    parser.add_argument("--rounds", type=int, default=7, help="turns for each case (7)")
    command.run(parser, _report)


def publish(run: Run, errors: dict[str, int], checkout: Path, out: Path) -> None:
    """Fill the checkout's pages and write them, with the chart, to the same places under `out`."""
    page, readme = Path("docs", "performance.md"), Path("README.md")
    texts = {page: fill((checkout / page).read_text(encoding="utf-8"), tables.blocks(run))}
    front = (checkout / readme).read_text(encoding="utf-8")
    if any(marker in front for marker in _README_MARKERS):
        texts[readme] = fill_between(front, *_README_MARKERS, tables.headline(run))
    (out / "docs").mkdir(parents=True, exist_ok=True)
    for path, text in texts.items():
        (out / path).write_text(text, encoding="utf-8")
    draw_chart(run, errors).savefig(out / "docs" / "speed.png", dpi=160)


def _report(quick: bool, rounds: int) -> int:
    if rounds < 1:
        raise ValueError(f"--rounds must be at least 1, got {rounds}")
    if unmet := sorted({pin for name in TIMED_RIVALS for pin in RIVALS[name].unmet_pins()}):
        raise ImportError(f"the rivals need: pip install {' '.join(unmet)}")
    errors = committed_errors()
    run = measure(Inputs(QUICK if quick else FULL), 1 if quick else rounds, quick, command.tell)
    # Printed first, so that a damaged page does not cost the measurements.
    print(*tables.blocks(run).values(), sep="\n\n")
    publish(run, errors, ROOT, ROOT / "build" / "bench" if quick else ROOT)
    return 0


if __name__ == "__main__":
    main()
