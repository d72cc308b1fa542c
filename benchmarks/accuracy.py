"""Rebuild the tables of docs/accuracy.md and the committed error counts."""

import argparse
import sys
from functools import partial
from pathlib import Path

from benchmarks import accuracy_files as files
from benchmarks.accuracy_tables import blocks
from benchmarks.datasets import data_folder
from benchmarks.evaluation import OURS, Figures, evaluate
from benchmarks.markdown import fill
from benchmarks.rival_cache import rival_peaks
from benchmarks.rivals import RIVALS

PAGE = Path(__file__).resolve().parents[1] / "docs" / "accuracy.md"


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument(
        "--ours-only",
        action="store_true",
        help=f"take the rivals' figures from {files.RIVAL_FIGURES.name} and run only pt_numba",
    )
    arguments = parser.parse_args()
    try:
        _rebuild(data_folder(), arguments.ours_only)
    except (ImportError, OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")


def _rebuild(root: Path, ours_only: bool) -> None:
    rivals = files.read_rival_figures() if ours_only else _measure_rivals(root)
    ours = evaluate(OURS, root, progress=partial(_tell, "pt_numba on"))
    tables = blocks(ours, rivals)
    page = fill(PAGE.read_text(encoding="utf-8"), tables)
    # Writing the counts accepts them as the new bar, so say what is being accepted.
    if files.RECORD_ERRORS.exists():
        for line in files.regressions(files.read_record_errors(), ours):
            _tell("worse than before:", line)
    PAGE.write_text(page, encoding="utf-8")
    files.write_record_errors(ours)
    files.write_rival_figures(rivals)
    print(tables["errors"], tables["mitdb"], tables["rmssd"], sep="\n\n")


def _measure_rivals(root: Path) -> dict[str, Figures]:
    finders = {name: partial(rival_peaks, name) for name in RIVALS}
    results = evaluate(finders, root, several_leads=False, progress=partial(_tell, "rivals on"))
    return {name: result.figures() for name, result in results.items()}


def _tell(*words: str) -> None:
    print(*words, file=sys.stderr)


if __name__ == "__main__":
    main()
