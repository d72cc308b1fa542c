"""Show that the comparison catches planted slowdowns and stays quiet when nothing has changed.

Both sides are copies of the working tree. Exits with 1 on a miss or a false alarm.
"""

import argparse
from pathlib import Path

from benchmarks.regression.comparison import THOROUGH, Comparison, compare_trees
from benchmarks.regression.counting import MUST_COUNT, Counts, count, risen
from benchmarks.regression.planting import SITES, planted
from benchmarks.regression.verdicts import MUST_SEE, rows_called
from benchmarks.regression.workers import copy_working_tree, provide_signals, scratch_folder
from benchmarks.speed.inputs import COUNTED, TRACKED
from benchmarks.speed.stages import STAGES
from benchmarks.speed.steps import STEPS
from benchmarks.support import command


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.trial", description=__doc__)
    parser.add_argument(
        "--plant",
        nargs="*",
        choices=SITES,
        default=list(SITES),
        help="the rows to slow down, one at a time; `default` is the whole call (all of them)",
    )
    parser.add_argument("--unchanged", type=int, default=10, help="runs with no change (10)")
    parser.add_argument("--counts", action="store_true", help="try the counts of instructions")
    command.run(parser, _try_out)


def _try_out(plant: list[str], unchanged: int, counts: bool) -> int:
    with scratch_folder() as folder:
        old, new = copy_working_tree(folder / "old"), copy_working_tree(folder / "new")
        print(f"Measured on {provide_signals(folder, COUNTED if counts else TRACKED)}.", flush=True)
        if counts:
            before = count(new)
            caught = sum(_is_counted(before, new, row) for row in plant)
            quiet = sum(_counts_alike(before, count(new)) for _ in range(unchanged))
        else:
            caught = sum(_is_caught(old, new, row) for row in plant)
            quiet = sum(_is_quiet(old, new) for _ in range(unchanged))
    print(f"Caught {caught} of {len(plant)} slowdowns. Quiet on {quiet} of {unchanged} runs.")
    return 0 if (caught, quiet) == (len(plant), unchanged) else 1


def _is_caught(old: Path, new: Path, row: str) -> bool:
    """The planted row must be named, and no stage that was left alone."""
    jobs = ("steps",) if row in STEPS else ("stages", "default")
    with planted(new, row, MUST_SEE):
        result = compare_trees(old, new, THOROUGH._replace(only=jobs))
    _show(f"{row} {MUST_SEE:+.0%}", row, result)
    slower = set(rows_called("slower", result.verdicts))
    return row in slower and slower & {*STAGES, *STEPS} <= {row}


def _is_counted(before: Counts, tree: Path, row: str) -> bool:
    with planted(tree, row, MUST_COUNT):
        after = count(tree)
    slower = risen(before, after)
    print(f"{row} {MUST_COUNT:+.0%}: {after[row] / before[row]:.3f}; slower: {', '.join(slower)}")
    return row in slower and set(slower) & {*STAGES, *STEPS} <= {row}


def _counts_alike(before: Counts, after: Counts) -> bool:
    row = max(before, key=lambda row: abs(after[row] / before[row] - 1))
    print(f"no change: {row} differs most, by {after[row] / before[row] - 1:+.3%}")
    return not risen(before, after)


def _is_quiet(old: Path, new: Path) -> bool:
    result = compare_trees(old, new, THOROUGH)
    _show("no change", max(result.verdicts, key=lambda row: result.verdicts[row].ratio), result)
    return not rows_called("slower", result.verdicts)


def _show(change: str, row: str, result: Comparison) -> None:
    slower, unsure = (", ".join(rows_called(w, result.verdicts)) for w in ("slower", "unsure"))
    print(
        f"{change}: {row} at {result.verdicts[row].ratio:.3f} after {result.pairs} pairs; "
        f"slower: {slower or 'none'}; unsure: {unsure or 'none'}",
        flush=True,
    )


if __name__ == "__main__":
    main()
