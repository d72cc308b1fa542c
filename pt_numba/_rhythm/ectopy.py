"""Ectopic beats as Holter studies give them: shares, runs, patterns and shapes."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._data.classes import SHORTEST_RUN, Labels
from .._data.spans import total_length
from .conclusions import Concluded
from .events import Columns
from .intervals import WINDOW, Flags, Floats, Intervals, runs
from .supraventricular import beyond_the_sinus_node

Figures = dict[str, Any]

_PATTERNS = {"bigeminy": 2, "trigeminy": 3}  # the beats from one ectopic beat to the next
_FEWEST_IN_PATTERN = 3  # ectopic beats
# Fewer V beats of one shape are as likely to be fusion or noise as another focus.
_FEWEST_OF_SHAPE, _LEAST_SHAPE_SHARE = 3, 0.05


def find_salvos(intervals: Intervals, ectopic: Flags) -> Columns:
    """Two or more ectopic beats in a row, from the first to the last. Unusable time ends one."""
    first, last = runs(ectopic[:-1] & ectopic[1:] & intervals.valid).T
    samples = intervals.peaks[last] - intervals.peaks[first]
    return {
        "start_s": intervals.peaks[first] / intervals.rate,
        "duration_s": samples / intervals.rate,
        "beats": last - first + 1,
        "mean_hr": np.asarray(intervals.bpm(last - first, samples)),
    }


def _pattern_s(intervals: Intervals, ectopic: Flags, normal: Flags, period: int) -> float:
    """The time from the first to the last ectopic beat of each stretch in a pattern."""
    at = np.flatnonzero(ectopic)
    first, last = at[:-1], at[1:]
    regular = last - first == period
    for step in range(period):
        beat = np.minimum(first + step, last - 1)
        regular &= intervals.valid[beat] & (normal[beat] | (step == 0))
    stretches = runs(regular)
    lasting = stretches[np.diff(stretches)[:, 0] + 1 >= _FEWEST_IN_PATTERN]
    return float(np.diff(intervals.peaks[at[lasting]]).sum() / intervals.rate)


def _of_class(
    intervals: Intervals, labels: Labels, label: str, in_run: Flags, usable_s: float
) -> Figures:
    ectopic, normal, x = labels == label, labels == "N", label.lower()
    salvos, count = find_salvos(intervals, in_run), int(ectopic.sum())
    is_run, all_beats = salvos["beats"] >= SHORTEST_RUN, int(intervals.usable.sum())
    return {
        f"{x}_beats": count,
        f"{x}_percent": 100 * count / all_beats if all_beats else math.nan,
        f"{x}_per_24h": count * 86_400 / usable_s if usable_s else math.nan,
        f"{x}_couplets": int((~is_run).sum()),
        f"{x}_runs": int(is_run.sum()),
        f"longest_{x}_run": max(salvos["beats"][is_run].tolist(), default=None),
        f"fastest_{x}_run_hr": max(salvos["mean_hr"][is_run].tolist(), default=math.nan),
        **{
            f"{x}_{name}_s": _pattern_s(intervals, ectopic, normal, n)
            for name, n in _PATTERNS.items()
        },
    }


def _shapes(families: NDArray[Any]) -> int:
    """How many shapes the V beats have, from their families."""
    sizes = np.bincount(families[families >= 0])
    common = sizes >= max(_FEWEST_OF_SHAPE, _LEAST_SHAPE_SHARE * len(families))
    return max(int(common.sum()), min(len(families), 1))


def _sinus_rates(nn: Floats, preset: str) -> Figures:
    nn = np.where(beyond_the_sinus_node(nn, preset), np.nan, nn)
    sums = np.convolve(nn, np.ones(WINDOW), "valid") if len(nn) >= WINDOW else nn[:0]
    bpm = 60 * WINDOW / sums
    return {
        "min_sinus_hr": float(np.fmin.reduce(bpm, initial=np.nan)),
        "max_sinus_hr": float(np.fmax.reduce(bpm, initial=np.nan)),
    }


def ectopy(beats: Concluded, intervals: Intervals, nn: Floats) -> Figures:
    """The figures by the summary's keys."""
    labels, families = beats.counted, beats.table.families
    usable_s = (beats.length - total_length(beats.unusable)) / beats.sampling_rate
    return {
        **_of_class(intervals, labels, "V", beats.in_ventricular_run, usable_s),
        "v_shapes": _shapes(families[labels == "V"]) if beats.reviewed else None,
        **_of_class(intervals, labels, "S", labels == "S", usable_s),
        "q_beats": int((labels == "Q").sum()),
        **_sinus_rates(nn, beats.preset),
    }
