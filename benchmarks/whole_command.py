"""`pt-numba analyze --out` beside a revision's: python -m benchmarks.whole_command b69eb28

The day is both leads of the 48 MIT-BIH records end to end, under PT_NUMBA_DATA, as one WFDB
record. Each run is a fresh process that writes the report and may use every core. The two packages
take turns, after a first run that compiles their kernels.
"""

import argparse
import os
import shutil
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.long_files import Usage, usage_of
from benchmarks.regression.git import export_package
from benchmarks.regression.workers import copy_working_tree, scratch_folder
from benchmarks.speed.machine import describe, machine
from benchmarks.support import command
from benchmarks.support.markdown import table
from groundtruth.datasets import data_folder, load

_RATE, _STEPS_PER_MV = 360, 200
_FIELDS = {"seconds": "s", "cpu_seconds": "CPU s", "peak_mb": "peak MB"}


def write_day(folder: Path) -> Path:
    day = [np.rint(r.signal * _STEPS_PER_MV).astype("<i2").tobytes() for r in load("mitdb-both")]
    with (folder / "long.dat").open("wb") as file:
        file.writelines(day)
    lines = [f"long 2 {_RATE} {sum(map(len, day)) // 4} 08:00:00 01/06/2020"]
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


def _compare(revision: str, rounds: int) -> int:
    if rounds < 1:
        raise ValueError("--rounds must be at least 1")
    where, rows = describe(machine()), []
    with scratch_folder() as folder:
        export_package(revision, folder / "revision")
        trees = folder / "revision", copy_working_tree(folder / "working-tree")
        inputs = {
            "A day": write_day(folder),
            "Half an hour": data_folder() / "mitdb" / "208.hea",
            "48 records": data_folder() / "mitdb",
        }
        for name, path in inputs.items():
            _, *warm = ([_analyze(tree, path) for tree in trees] for _ in range(1 + rounds))
            rows += [_row(f"{name}, {unit}", field, warm) for field, unit in _FIELDS.items()]
    print(f"{table(('Whole process', revision, 'Working tree', 'Ratio'), rows)}\n\nOn {where}.")
    return 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("revision", help="a branch, a tag or a hash")
    parser.add_argument("--rounds", type=int, default=5, help="turns for each (default: 5)")
    command.run(parser, _compare)


if __name__ == "__main__":
    main()
