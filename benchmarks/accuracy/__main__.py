"""Rebuild the tables of docs/accuracy.md and docs/departures.md, and the committed error counts."""

import argparse
import sys
from functools import partial
from pathlib import Path

from benchmarks.accuracy import files
from benchmarks.accuracy.ablation import ablation_table, measure
from benchmarks.accuracy.classes import classes_block, label_sets
from benchmarks.accuracy.evaluation import OURS, Figures, evaluate
from benchmarks.accuracy.fibrillation import fibrillation_blocks
from benchmarks.accuracy.findings import count_findings, findings_table
from benchmarks.accuracy.held_out import held_out_table
from benchmarks.accuracy.hrv import hrv_block
from benchmarks.accuracy.recipe_tables import recipe_blocks
from benchmarks.accuracy.rhythms import count_all, rhythms_table
from benchmarks.accuracy.rival_cache import rival_peaks
from benchmarks.accuracy.tables import blocks, headline
from benchmarks.accuracy.waves import waves_table
from benchmarks.support.markdown import fill
from benchmarks.support.rivals import RIVALS
from groundtruth.datasets import data_folder

PAGE = Path(__file__).resolve().parents[2] / "docs" / "accuracy.md"
DEPARTURES_PAGE = PAGE.with_name("departures.md")
README = PAGE.parents[1] / "README.md"


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.accuracy", description=__doc__)
    part = parser.add_mutually_exclusive_group()
    part.add_argument(
        "--ours-only",
        action="store_true",
        help=f"run only pt_numba.detect: take the rivals' figures from {files.RIVAL_FIGURES.name},"
        " and keep the classic recipes' tables",
    )
    part.add_argument(
        "--recipes-only", action="store_true", help="rebuild only the classic recipes' tables"
    )
    arguments = parser.parse_args()
    try:
        if not arguments.recipes_only:
            _rebuild(data_folder(), arguments.ours_only)
            _rebuild_departures(data_folder())
        if not arguments.ours_only:
            _rebuild_recipes(data_folder())
    except (ImportError, OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")


def _rebuild(root: Path, ours_only: bool) -> None:
    rivals = files.read_rival_figures() if ours_only else _measure_rivals(root)
    ours = evaluate(OURS, root, progress=partial(_tell, "pt_numba on"))
    tables = blocks(ours, rivals) | {"held-out": held_out_table(ours["holter"])}
    tables |= fibrillation_blocks(root, files.RECORD_ERRORS.with_name("af_burdens.csv"))
    tables["rhythms"] = rhythms_table(*count_all(root))
    tables["findings"] = findings_table(count_findings(root))
    labelled = label_sets(root)
    tables |= {"classes": classes_block(labelled), "hrv": hrv_block(labelled, root)}
    page = PAGE.read_text(encoding="utf-8")
    tables["waves"] = waves_table(root, page if ours_only else None)
    page = fill(page, tables)
    # Writing the counts accepts them as the new bar, so say what is being accepted.
    if files.RECORD_ERRORS.exists():
        for line in files.regressions(files.read_record_errors(), ours):
            _tell("worse than before:", line)
    PAGE.write_text(page, encoding="utf-8")
    front = fill(README.read_text(encoding="utf-8"), {"headline": headline(ours["holter"], rivals)})
    README.write_text(front, encoding="utf-8")
    files.write_record_errors(ours)
    files.write_rival_figures(rivals)
    print(*(text for name, text in tables.items() if name != "rivals"), sep="\n\n")


def _rebuild_departures(root: Path) -> None:
    _tell("pt_numba without each departure from 1985")
    block = ablation_table(*measure(root))
    page = fill(DEPARTURES_PAGE.read_text(encoding="utf-8"), {"ablation": block})
    DEPARTURES_PAGE.write_text(page, encoding="utf-8")
    print(f"\n{block}")


def _rebuild_recipes(root: Path) -> None:
    _tell("classic recipes on mitdb and qtdb")
    tables = recipe_blocks(root)
    PAGE.write_text(fill(PAGE.read_text(encoding="utf-8"), tables), encoding="utf-8")
    print(*tables.values(), sep="\n\n")


def _measure_rivals(root: Path) -> dict[str, Figures]:
    finders = {name: partial(rival_peaks, name) for name in RIVALS}
    results = evaluate(finders, root, several_leads=False, progress=partial(_tell, "rivals on"))
    return {name: result.figures() for name, result in results.items()}


def _tell(*words: str) -> None:
    print(*words, file=sys.stderr)


if __name__ == "__main__":
    main()
