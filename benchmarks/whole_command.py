"""`pt-numba analyze --out` beside a revision's: python -m benchmarks.whole_command 9215fe5

The day is both leads of the 48 MIT-BIH records end to end, under PT_NUMBA_DATA, as one WFDB
record. Each run is a fresh process on one core, and the two packages take turns. The first run
compiles the kernels. The long file is that day repeated, and needs 125 MB of space for each day.
"""

import argparse
import os
import shutil
import sys
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.long_files import Usage, usage_of
from benchmarks.regression.git import export_package
from benchmarks.regression.workers import copy_working_tree, scratch_folder
from benchmarks.speed.machine import describe, machine
from benchmarks.support import command
from benchmarks.support.markdown import table
from groundtruth.datasets import load

_RATE, _STEPS_PER_MV = 360, 200


def _write_days(folder: Path, days: int) -> Path:
    day = [np.rint(r.signal * _STEPS_PER_MV).astype("<i2").tobytes() for r in load("mitdb-both")]
    with (folder / "long.dat").open("wb") as file:
        file.writelines(day * days)
    lines = [f"long 2 {_RATE} {days * sum(map(len, day)) // 4} 08:00:00 01/06/2020"]
    lines += [f"long.dat 16 {_STEPS_PER_MV}/mV 16 0 0 0 0 {lead}" for lead in ("MLII", "V1")]
    (folder / "long.hea").write_text("\n".join(lines) + "\n")
    return folder / "long.hea"


def _analyze(tree: Path, record: Path) -> Usage:
    out = tree / "results"
    path = os.pathsep.join([str(tree), os.environ.get("PYTHONPATH", "")])
    settings = {"PYTHONPATH": path, "NUMBA_CACHE_DIR": str(tree / "kernels")}
    environment = os.environ | settings | {"PYTHONDONTWRITEBYTECODE": ""}
    _, usage = usage_of([str(record), "--out", str(out)], cwd=tree, env=environment)
    if not list(out.glob("*.pdf")):
        raise RuntimeError(f"the {tree.name} wrote no report, so its time means nothing")
    shutil.rmtree(out)  # or the next run would find its work done
    command.tell(f"{tree.name}: {usage}")
    return usage


def _row(name: str, field: str, rounds: list[list[Usage]]) -> list[str]:
    """The medians of the rounds. Each ratio is taken within its round."""
    old, new = zip(*([getattr(usage, field) for usage in pair] for pair in rounds), strict=True)
    ratios = np.divide(new, old)
    spread = f" ({ratios.min():.2f}-{ratios.max():.2f})" if len(ratios) > 1 else ""
    return [name, f"{median(old):.2f}", f"{median(new):.2f}", f"{median(ratios):.2f}{spread}"]


def _compare(revision: str, rounds: int, days: int) -> int:
    if min(rounds, days) < 1:
        raise ValueError("--rounds and --days must be at least 1")
    if sys.platform != "linux":
        raise RuntimeError("keeping a process to one core needs Linux")
    where = describe(machine())
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with scratch_folder() as folder:
        export_package(revision, folder / "revision")
        trees = folder / "revision", copy_working_tree(folder / "working-tree")
        record = _write_days(folder, 1)
        first, *warm = ([_analyze(tree, record) for tree in trees] for _ in range(1 + rounds))
        record = _write_days(folder, days)
        long = [_analyze(tree, record) for tree in trees]
    rows = [
        _row("A day, s", "seconds", warm),
        _row("A day, CPU s", "cpu_seconds", warm),
        _row("A day, peak MB", "peak_mb", warm),
        _row("The first run ever, s", "seconds", [first]),
        _row(f"{days} days, s", "seconds", [long]),
        _row(f"{days} days, peak MB", "peak_mb", [long]),
    ]
    print(f"{table(('One core', revision, 'Working tree', 'Ratio'), rows)}\n\nOn {where}.")
    return 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("revision", help="a branch, a tag or a hash")
    parser.add_argument("--rounds", type=int, default=5, help="on the day (default: 5)")
    parser.add_argument("--days", type=int, default=10, help="of the long file (default: 10)")
    command.run(parser, _compare)


if __name__ == "__main__":
    main()
