"""From noisy timings to a verdict.

A process keeps the luck of its memory layout for as long as it lives, so more rounds in the same
two processes only measure that luck more exactly. The evidence is therefore one ratio from each
pair of processes, and the noise is how much those ratios differ.
"""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import scipy.stats

from benchmarks.support.markdown import table

# One-sided. Strict, because a run judges a dozen rows, and judges them again after each pair.
CONFIDENCE = 0.999
TOLERANCE = 0.08  # a smaller change is not reported, however sure
MUST_SEE = 0.2  # a row is unsure while a slowdown of this size could hide in its noise


@dataclass(frozen=True)
class Verdict:
    """The new time over the old, with its confidence limits."""

    ratio: float
    low: float
    high: float
    word: str  # "slower", "faster", "same" or "unsure"


def pair_ratio(old_s: Sequence[float], new_s: Sequence[float]) -> float:
    """The typical ratio of a round: drift cancels within one, and interruptions are outliers.

    Odd and even rounds run in opposite orders, so each kind has a median of its own.
    """
    logs = [math.log(new / old) for old, new in zip(old_s, new_s, strict=True)]
    return math.exp((statistics.median(logs[::2]) + statistics.median(logs[1::2])) / 2)


def judge(ratios: Sequence[float], tolerance: float = TOLERANCE) -> Verdict:
    """Student's interval on the logarithms of two or more independent ratios."""
    logs = [math.log(ratio) for ratio in ratios]
    error = statistics.stdev(logs) / math.sqrt(len(logs))
    margin = math.exp(scipy.stats.t.ppf(CONFIDENCE, len(logs) - 1) * error)
    ratio = statistics.geometric_mean(ratios)
    low, high = ratio / margin, ratio * margin
    if ratio > 1 + tolerance:
        word = "slower" if low > 1 else "unsure"
    elif 1 / ratio > 1 + tolerance:
        word = "faster" if high < 1 else "unsure"
    else:
        word = "same" if high <= 1 + MUST_SEE else "unsure"
    return Verdict(ratio, low, high, word)


def rows_called(word: str, verdicts: Mapping[str, Verdict]) -> list[str]:
    """The names of the rows with this verdict."""
    return [name for name, verdict in verdicts.items() if verdict.word == word]


def announce(verdicts: Mapping[str, Verdict]) -> int:
    """Print the table and its conclusion. Returns the exit status: 1 for a slowdown."""
    rows = [
        [f"{name:10}", f"{v.word:6}", f"{v.ratio:.3f}", f"{v.low:.3f} to {v.high:.3f}"]
        for name, v in verdicts.items()
    ]
    print(table(["Row", "Verdict", "New time over old", "Limits"], rows, labels=2), end="\n\n")
    if unsure := rows_called("unsure", verdicts):
        print(f"Too noisy to tell: {', '.join(unsure)}")
    slower = [f"{n} ({verdicts[n].ratio - 1:+.0%})" for n in rows_called("slower", verdicts)]
    print(f"Slower: {', '.join(slower)}" if slower else "No slowdown beyond the noise.")
    return 1 if slower else 0
