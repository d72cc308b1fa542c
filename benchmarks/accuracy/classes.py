"""The beats' labels against the reference: the review's, and the stream's."""

import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.support.markdown import per_cent, table
from groundtruth.datasets import DATASETS, Record, load
from groundtruth.splits import fitted_records
from pt_numba import Beats, DetectionWarning, detect, review
from pt_numba._data.carrying import nearest
from pt_numba._data.spans import inside
from pt_numba._scoring import class_shares, match

PACED = ("102", "104", "107", "217")
_HEALTHY = ("sel16", "sel17453")


class Labelled(NamedTuple):
    """One record with its beats, and whether anything was fitted on it."""

    record: Record
    reviewed: Beats
    streamed: Beats
    fitted: bool


def labelled(
    signal: NDArray[np.float64], rate: float, preset: str = "human"
) -> tuple[Beats, Beats]:
    """The review of our own beats, and those beats with the stream's labels."""
    with warnings.catch_warnings(action="ignore", category=DetectionWarning):
        beats = detect(signal, rate, preset=preset, labels=True)
    return review(signal, beats), beats


def label_set(name: str, root: Path) -> list[Labelled]:
    """Every record but the paced ones."""
    fitted = fitted_records(DATASETS[name].folder)
    return [
        Labelled(
            record, *labelled(record.signal, record.rate, record.preset), record.name in fitted
        )
        for record in load(name, root)
        if record.name not in PACED
    ]


def label_sets(root: Path) -> dict[str, list[Labelled]]:
    """All that the figures of the labels and of HRV need."""
    return {name: label_set(name, root) for name in ("mitdb", "mitdb-both", "svdb", "qtdb")}


def held_out(group: list[Labelled]) -> list[Labelled]:
    """Those that nothing was fitted on."""
    return [one for one in group if not one.fitted]


def healthy(sets: dict[str, list[Labelled]]) -> list[Labelled]:
    """The records of `qtdb` that come from people without heart disease."""
    return [one for one in sets["qtdb"] if one.record.name.startswith(_HEALTHY)]


def groups(sets: dict[str, list[Labelled]]) -> dict[str, list[Labelled]]:
    """The rows of the table."""
    return {
        "`mitdb`, held out": held_out(sets["mitdb"]),
        "The same without record 232": [
            o for o in held_out(sets["mitdb"]) if o.record.name != "232"
        ],
        "`mitdb-both`, held out": held_out(sets["mitdb-both"]),
        "`svdb`, all": sets["svdb"],
        "`svdb`, held out": held_out(sets["svdb"]),
    }


def _counts(group: list[Labelled], way: str) -> NDArray[np.int64]:
    return sum(_count_classes(one.record, getattr(one, way)) for one in group)


def _count_classes(record: Record, beats: Beats) -> NDArray[np.int64]:
    matched = match(record.reference, beats.peaks, beats.sampling_rate, exclude=record.exclude)
    return matched.classes(record.classes, beats.labels)


def class_figures(group: list[Labelled], way: str) -> list[float]:
    """The sensitivity and positive predictivity of V, then of S, as "reviewed" or "streamed"."""
    return class_shares(_counts(group, way))


def false_ectopy(group: list[Labelled], way: str) -> tuple[int, int]:
    """The beats called S or V that are not, and the N beats."""
    right, _, called = _counts(group, way).T
    return int((called - right).sum()), sum(int((o.record.classes == "N").sum()) for o in group)


def wrong_among_least_sure(group: list[Labelled], share: float = 0.05) -> float:
    """The share of all wrong labels that lies in each record's beats of lowest confidence."""
    among = wrong = 0
    for record, beats, *_ in group:
        frame = beats.to_frame()
        at = nearest(record.reference, beats.peaks)
        matched = np.abs(record.reference[at] - beats.peaks) <= record.window_s * record.rate
        # A false beat has no right label, and a reference beat of the class Q no wrong one.
        truth = np.where(matched, record.classes[at], "")
        is_wrong = (
            (truth != beats.labels)
            & (truth != "Q")
            & ~inside(beats.peaks, np.reshape(record.exclude, (-1, 2)))
        )
        least_sure = np.argsort(frame["confidence"].to_numpy(), kind="stable")[
            : round(share * len(frame))
        ]
        among, wrong = among + is_wrong[least_sure].sum(), wrong + is_wrong.sum()
    return among / wrong


def classes_block(sets: dict[str, list[Labelled]]) -> str:
    """For docs/accuracy.md."""
    rows = []
    for name, group in groups(sets).items():
        shares = np.reshape([class_figures(group, way) for way in ("reviewed", "streamed")], (4, 2))
        rows.append([name, *(", ".join(per_cent(x, 1) for x in pair) for pair in shares)])
    headings = ["Sensitivity, predictivity", "Review: V", "Review: S", "Stream: V", "Stream: S"]
    wrong, normal = false_ectopy(healthy(sets), "reviewed")
    both, one = (per_cent(wrong_among_least_sure(sets[x]), 0) for x in ("mitdb-both", "mitdb"))
    return (
        f"{table(headings, rows)}\n\nIn the healthy records of `qtdb`, the review calls {wrong} of "
        f"{normal:,} normal beats S or V. In `mitdb-both`, the 5 % of each record's beats with "
        f"the lowest `confidence` hold {both} of the wrong labels, and with one lead {one}."
    )
