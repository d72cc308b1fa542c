"""Count each tracked row's instructions, and check them against the committed counts or store them.

`check` exits with 1 if a row has risen by over 2 %, and with 2 on an error.
"""

import argparse
import json
from pathlib import Path
from typing import Any

from benchmarks.regression.counting import COMPILER, TOLERANCE, Counts, count, risen
from benchmarks.regression.git import ROOT, git
from benchmarks.regression.workers import copy_working_tree, provide_signals, scratch_folder
from benchmarks.speed.inputs import COUNTED
from benchmarks.speed.machine import versions
from benchmarks.support import command
from benchmarks.support.markdown import table

FILE = "benchmarks/counts.json"


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.counts", description=__doc__)
    parser.add_argument(
        "action",
        choices=["check", "lower", "accept"],
        help="`lower` stores the counts that have fallen or are new, and `accept` stores all",
    )
    command.run(parser, _run)


def _run(action: str) -> int:
    stored = json.loads((ROOT / FILE).read_bytes())
    with scratch_folder() as folder:
        now: dict[str, Any] = {"source": provide_signals(folder, COUNTED), "versions": versions()}
        if action != "accept":
            check_alike(stored, now)
        now["counts"] = count(copy_working_tree(folder / "new"))
    status = judge(stored["counts"], now["counts"])
    if action == "check":
        for commit in unexplained_rises(ROOT):
            print(f"Commit {commit} raises a count, so must change only {FILE} and give a reason.")
            status = 1
        return status
    if action == "lower":
        now["counts"] = {
            row: min(n, stored["counts"].get(row, n)) for row, n in now["counts"].items()
        }
    (ROOT / FILE).write_text(json.dumps(now, indent=2) + "\n", encoding="utf-8")
    print(f"Wrote {FILE}. If a count has risen, commit it alone, with the reason in the body.")
    return 0


def check_alike(stored: dict[str, Any], now: dict[str, Any]) -> None:
    """Counts of other input, or of another compiler's code, say nothing."""
    if stored["source"] != now["source"]:
        raise ValueError(f"the counts are for {stored['source']}: set PT_NUMBA_DATA")
    for name, version in stored["versions"].items():
        if now["versions"].get(name) != version:
            if name in COMPILER:
                raise ValueError(f"the counts are for another compiler: install {name}=={version}")
            print(f"Not like for like: {name} was {version} and is {now['versions'].get(name)}")


def judge(old: Counts, new: Counts) -> int:
    """Print the table and its conclusion. Returns the exit status."""
    changes = {row: f"{new[row] / old[row] - 1:+.2%}" if row in old else "new" for row in new}
    rows = [[f"{row:12}", f"{new[row]:,}", change] for row, change in changes.items()]
    print(table(["Row", "Instructions", "Change"], rows), end="\n\n")
    if fallen := risen(new, old):
        print(
            f"Fewer: {', '.join(fallen)}. Keep the gain with `python -m benchmarks.counts lower`."
        )
    if unmatched := sorted(old.keys() ^ new.keys()):
        print(f"On one side only: {', '.join(unmatched)}")
    slower = [f"{row} ({changes[row]})" for row in risen(old, new)]
    print(f"Slower: {', '.join(slower)}" if slower else f"No row has risen by {TOLERANCE:.0%}.")
    return 1 if slower or unmatched else 0


def unexplained_rises(repository: Path) -> list[str]:
    """The commits that raise or drop a count, but do more than that or have no body."""

    def text(*arguments: str) -> str:
        return git(repository, *arguments).decode().strip()

    faulty = []
    for commit in text("log", "--format=%h", "--diff-filter=M", "--", FILE).split():
        old, new = (json.loads(text("show", f"{commit}{at}:{FILE}"))["counts"] for at in ("^", ""))
        alone = text("show", "--format=", "--name-only", commit) == FILE
        loosened = risen(old, new, tolerance=0) or old.keys() - new.keys()
        if loosened and not (alone and text("show", "--no-patch", "--format=%b", commit)):
            faulty.append(commit)
    return faulty


if __name__ == "__main__":
    main()
