"""Time the working tree against a git revision. Exits with 1 if it is slower, and 2 on an error."""

import argparse

from benchmarks.regression.comparison import BRIEF, THOROUGH, compare_trees
from benchmarks.regression.git import export_package
from benchmarks.regression.verdicts import announce
from benchmarks.regression.workers import copy_working_tree, provide_signals, scratch_folder
from benchmarks.speed.inputs import QUICK, TRACKED
from benchmarks.support import command


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__)
    parser.add_argument("revision", help="a branch, a tag, a hash or an expression such as HEAD~3")
    parser.add_argument(
        "--quick", action="store_true", help="only show that it runs: no timing fails it"
    )
    command.run(parser, _compare)


def _compare(revision: str, quick: bool) -> int:
    with scratch_folder() as folder:
        old, new = folder / "old", copy_working_tree(folder / "new")
        export_package(revision, old)
        source = provide_signals(folder, QUICK if quick else TRACKED)
        result = compare_trees(old, new, BRIEF if quick else THOROUGH, command.tell)
    print(f"The working tree (new) against {revision} (old), in {result.pairs} pairs of processes.")
    print(f"Measured on {source}.\n")
    for job, reason in result.left_out.items():
        print(f"Left out {job}: {reason}\n")
    status = announce(result.verdicts)
    return 0 if quick else status


if __name__ == "__main__":
    main()
