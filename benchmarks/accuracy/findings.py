"""Runs of VT and SVT, ventricular time and AV block against the reference, with all leads."""

from collections import Counter
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.accuracy.classes import PACED, labelled
from benchmarks.support.markdown import per_cent, table
from groundtruth.datasets import Record, whole_records
from groundtruth.rhythms import RATE, fast_rhythms
from pt_numba._data.spans import in_runs, inside
from pt_numba._io.wfdb.annotated import read_marks
from pt_numba._rhythm.intervals import runs
from pt_numba._rhythm.periods import spans_s

Spans = NDArray[np.int64]

_RUNS = {"VT": ("V", "vt", "nsvt"), "SVT": ("S", "svt")}
_WITH_BLOCK = "231"


def _found(signal: NDArray[np.float64], rate: float):
    """A function from some kinds to the closed spans of samples of their findings."""
    findings = labelled(signal, rate)[0].rhythm().findings
    return lambda *kinds: np.rint(
        spans_s(findings[np.isin(findings["kind"], kinds)]) * rate
    ).astype(int)


def _reference_runs(record: Record, label: str, fusions: NDArray[np.int64]) -> Spans:
    own, beats = record.classes == label, record.reference
    found = []
    for first, stop in runs(own | (np.isin(beats, fusions) & (label == "V"))):
        members = first + np.flatnonzero(own[first:stop])
        count = np.ptp(members) if len(members) else 0
        if count >= 2 and np.ptp(beats[members]) < 0.6 * record.rate * count:
            found.append(beats[members[[0, -1]]])
    found = np.reshape(found, (-1, 2))
    return found[~inside(found[:, 0], np.reshape(record.exclude, (-1, 2)))]


def _overlapping(spans: Spans, others: Spans) -> NDArray[np.bool_]:
    return ((spans[:, :1] <= others[:, 1]) & (spans[:, 1:] >= others[:, 0])).any(axis=1)


def _count_record(record: Record, folder: Path) -> Counter:
    marks, ours = read_marks(folder / record.name, "atr"), _found(record.signal, record.rate)
    symbols, counts, length = np.array(marks.symbol), Counter(), len(record.signal)
    for name, (label, *kinds) in _RUNS.items():
        theirs, own = _reference_runs(record, label, marks.sample[symbols == "F"]), ours(*kinds)
        own = own[~_overlapping(own, np.reshape(record.exclude, (-1, 2)))]
        row = f"{name} runs, `{folder.name}`"
        counts.update({(row, 0, "of"): len(theirs), (row, 0): _overlapping(theirs, own).sum()})
        counts.update({(row, 1, "of"): len(own), (row, 1): _overlapping(own, theirs).sum()})
    row, within = "Other time called AV block", np.ones(length, bool)
    if record.name == _WITH_BLOCK:
        changes = np.flatnonzero(symbols == "+")
        edges = np.append(marks.sample[changes], length)
        blocked = [marks.aux_note[at].startswith("(BII") for at in changes]
        row = f"AV block of record {_WITH_BLOCK} named so"
        within = in_runs(np.column_stack([edges[:-1], edges[1:]])[blocked], length)
    return _with_time(counts, row, within, ours("av_block"), record.rate)


def _with_time(
    counts: Counter, row: str, within: NDArray[np.bool_], spans: Spans, rate: float
) -> Counter:
    named = in_runs(spans, len(within)) & within
    counts.update({(row, 0, "of"): within.sum() / rate, (row, 0): named.sum() / rate})
    return counts


def count_findings(root: Path) -> Counter:
    """By row and number of the share: what is right, and with "of" how much there is."""
    counts = Counter()
    for folder in (root / "mitdb", root / "svdb"):
        for record in whole_records(folder, [0, 1]):
            if record.name not in PACED:
                counts.update(_count_record(record, folder))
    for _, leads, fast in fast_rhythms(root):
        spans = _found(leads, RATE)("vt", "nsvt", "ventricular_flutter")
        _with_time(counts, "Ventricular time of `vfdb` named so", fast, spans, RATE)
    return counts


def shares(counts: Counter) -> dict[str, list[float]]:
    """Sensitivity and predictivity, or one share of time."""
    rows = sorted({key[0] for key in counts}, key=lambda row: ("runs" not in row, row))
    return {
        row: [counts[row, k] / counts[row, k, "of"] for k in range(2) if counts[row, k, "of"]]
        for row in rows
    }


def findings_table(counts: Counter) -> str:
    """For docs/accuracy.md."""
    rows = [
        [
            row,
            f"{counts[row, 0, 'of']:,.0f}{'' if len(own) > 1 else ' s'}",
            ", ".join(per_cent(share, 1 + (share < 0.01)) for share in own),
        ]
        for row, own in shares(counts).items()
    ]
    return table(["Figure", "In the reference", "Sensitivity, predictivity"], rows)
