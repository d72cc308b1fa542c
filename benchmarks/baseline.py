"""Record the working tree's speed as the baseline, or check it against the baseline.

`check` exits with 1 if the working tree is slower, and with 2 on an error.
"""

import argparse
import statistics
from collections import defaultdict
from pathlib import Path

from benchmarks.regression.baseline_file import BASELINE, Baseline, parse_baseline, write_baseline
from benchmarks.regression.comparison import THOROUGH
from benchmarks.regression.verdicts import Verdict, announce, judge, pair_ratio
from benchmarks.regression.workers import (
    copy_working_tree,
    provide_signals,
    scratch_folder,
    take_turns,
)
from benchmarks.speed.inputs import TRACKED
from benchmarks.speed.machine import machine, versions
from benchmarks.support import command

_PROCESSES = 10
# Wider than between revisions: the loop cancels the clock rate, but not a day's load on memory.
_TOLERANCE = 0.15


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.baseline", description=__doc__)
    parser.add_argument("action", choices=["update", "check"])
    parser.add_argument("--file", type=Path, default=BASELINE, help="another baseline file")
    command.run(parser, lambda action, file: _update(file) if action == "update" else _check(file))


def judge_against(stored: Baseline, now: Baseline) -> dict[str, Verdict]:
    """Verdicts on the rows that both have. Processes are independent, so any pairing will do."""
    return {
        row: judge([new / old for old, new in zip(olds, now.ratios[row], strict=False)], _TOLERANCE)
        for row, olds in stored.ratios.items()
        if row in now.ratios
    }


def _update(file: Path) -> int:
    write_baseline(_measure(), file)
    print(f"Wrote {file}")
    return 0


def _check(file: Path) -> int:
    stored = parse_baseline(file.read_bytes(), str(file))
    now = _measure(stored.source)
    before, after = stored.machine | stored.versions, now.machine | now.versions
    for key in after:
        if before.get(key) != after[key]:
            print(f"Not like for like: {key} was {before.get(key)} and is {after[key]}")
    if unmatched := stored.ratios.keys() ^ now.ratios.keys():
        print(f"Left out, being on one side only: {', '.join(sorted(unmatched))}")
    print(f"The working tree (new) against {file.name} (old), on {now.source}.\n")
    return announce(judge_against(stored, now))


def _measure(wanted_source: str | None = None) -> Baseline:
    ratios, loops_s = defaultdict(list), []
    with scratch_folder() as folder:
        tree, source = copy_working_tree(folder / "new"), provide_signals(folder, TRACKED)
        if wanted_source not in (None, source):
            raise ValueError(
                f"the baseline is for {wanted_source}, but here there is {source}: set or unset "
                "PT_NUMBA_DATA to match, or make a baseline of your own with `update --file`"
            )
        for number in range(_PROCESSES):
            command.tell(f"process {number + 1} of {_PROCESSES}")
            (timings,), left_out = take_turns([tree], THOROUGH.rounds)
            if left_out:
                raise RuntimeError("; ".join(f"{job}: {why}" for job, why in left_out.items()))
            loops_s += (loop_s := timings.pop("calibration"))
            for row, seconds in timings.items():
                ratios[row].append(round(pair_ratio(loop_s, seconds), 5))
    return Baseline(source, machine(), versions(), round(statistics.median(loops_s), 6), {**ratios})


if __name__ == "__main__":
    main()
