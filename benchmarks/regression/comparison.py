"""Two copies of the package, timed in fresh pairs of processes until the verdicts are clear."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from benchmarks.regression.verdicts import Verdict, judge, pair_ratio, rows_called
from benchmarks.regression.workers import take_turns


class Effort(NamedTuple):
    """How many pairs of processes are used, and the rounds in each."""

    fewest_pairs: int
    most_pairs: int
    rounds: int
    only: tuple[str, ...] = ()  # some of the worker's jobs, in place of all


THOROUGH = Effort(6, 16, 14)
BRIEF = Effort(2, 2, 2)  # enough to show that the machinery runs


class Comparison(NamedTuple):
    """Verdicts by row, and why any job has none."""

    verdicts: dict[str, Verdict]
    left_out: dict[str, str]
    pairs: int


def compare_trees(
    old: Path, new: Path, effort: Effort, progress: Callable[[str], None] = lambda text: None
) -> Comparison:
    """Compare the packages in two folders that lie beside their signals."""
    ratios = defaultdict(list)
    for pairs in range(1, effort.most_pairs + 1):
        progress(f"pair {pairs} of processes{', which compiles' if pairs == 1 else ''}")
        order = -1 if pairs % 2 else 1  # neither side is always the first to be started
        timings, left_out = take_turns([old, new][::order], effort.rounds, effort.only)
        before, after = timings[::order]
        for row in before:
            ratios[row].append(pair_ratio(before[row], after[row]))
        if pairs >= effort.fewest_pairs:
            verdicts = {row: judge(ratios[row]) for row in ratios if row != "calibration"}
            if not rows_called("unsure", verdicts):
                break
    return Comparison(verdicts, left_out, pairs)
