"""Atrial fibrillation against the reference: by duration, record by record, and strip by strip."""

import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.support.markdown import per_cent, table
from groundtruth.datasets import whole_records
from groundtruth.fibrillation import STRIP_RATE, Marked, marked_records, read_marked, strips
from groundtruth.splits import fitted_records
from pt_numba import Beats, DetectionWarning, detect, review

KINDS = {"A": "AF", "N": "Normal", "O": "Other", "~": "Noisy"}
_LONGEST_S = 5


class Seconds(NamedTuple):
    """Of one record: AF that was found, all AF, all that was called AF, and all that counts."""

    name: str
    found: float
    true: float
    called: float
    scored: float


def seconds_of(reference: Marked, beats: Beats) -> Seconds:
    """Each reference interval belongs to the rhythm at its last beat. Flutter is left out."""
    episodes, ends_s = beats.rhythm().fibrillation, reference.beats.times[1:]
    begun = np.searchsorted(episodes["start_s"], ends_s, side="right")
    called = begun > np.searchsorted(episodes["start_s"] + episodes["duration_s"], ends_s - 1e-6)
    rr, rhythms = reference.beats.rr, reference.rhythms[1:]
    rr, true = rr * ((rr <= _LONGEST_S) & (rhythms != "AFL")), rhythms == "AFIB"
    sums = (rr[true & called].sum(), rr[true].sum(), rr[called].sum(), rr.sum())
    return Seconds(reference.name, *map(float, sums))


def reviewed(signal: NDArray[np.float64], rate: float) -> Beats:
    with warnings.catch_warnings(action="ignore", category=DetectionWarning):
        return review(signal, detect(signal, rate))


def from_marks(folder: Path) -> list[Seconds]:
    return [seconds_of(marked, marked.beats) for marked in marked_records(folder)]


def from_signals(folder: Path) -> list[Seconds]:
    return [
        seconds_of(read_marked(folder, record.name), reviewed(record.signal, record.rate))
        for record in whole_records(folder, [0, 1])
    ]


def shares(records: Iterable[Seconds]) -> tuple[float, float]:
    """The sensitivity and the positive predictivity."""
    found, true, called, _ = np.sum([record[1:] for record in records], axis=0)
    return found / true, found / called if called else np.nan


def burden_errors(records: Iterable[Seconds]) -> dict[str, float]:
    """Our burden less the reference's, by record."""
    return {one.name: (one.called - one.true) / one.scored for one in records}


def held_out(records: list[Seconds], folder: str) -> list[Seconds]:
    return [one for one in records if one.name not in fitted_records(folder)]


def strips_called(root: Path, fitted: bool) -> dict[str, list[bool]]:
    """For each kind of strip, whether each is called AF."""
    calls: dict[str, list[bool]] = {kind: [] for kind in KINDS}
    for strip in strips(root, fitted):
        calls[strip.kind].append(reviewed(strip.signal, STRIP_RATE).rhythm().af_fraction > 0.5)
    return calls


def _groups(root: Path) -> Iterator[tuple[str, list[Seconds]]]:
    yield "`afdb`, marks, held out", from_marks(root / "afdb")
    yield "`ltafdb`, marks, fitted", from_marks(root / "ltafdb")
    yield "`mitdb`, signal, all", (records := from_signals(root / "mitdb"))
    yield "`mitdb`, signal, held out", held_out(records, "mitdb")
    yield "`cpsc2021`, signal, held out", from_signals(root / "cpsc2021")


def _row(name: str, records: list[Seconds]) -> list[str]:
    errors = burden_errors(records)
    worst = max(errors, key=lambda name: abs(errors[name]))
    sizes = np.abs(list(errors.values()))
    return [
        name,
        str(len(records)),
        *(per_cent(share, 1) for share in shares(records)),
        f"{100 * np.median(sizes):.1f}, {100 * sizes.mean():.1f}",
        f"{100 * errors[worst]:+.1f} ({worst})",
    ]


def _write_burdens(groups: dict[str, list[Seconds]], path: Path) -> None:
    rows = {
        (name.split("`")[1], one.name): (one.true / one.scored, one.called / one.scored)
        for name, records in groups.items()
        for one in records
    }
    lines = [f"{','.join(key)},{true:.4f},{ours:.4f}\n" for key, (true, ours) in rows.items()]
    path.write_text("".join(["set,record,reference,ours\n", *lines]), encoding="utf-8")


def fibrillation_blocks(root: Path, burdens: Path) -> dict[str, str]:
    """The blocks of docs/accuracy.md. Each record's burden is written to `burdens`."""
    groups = dict(_groups(root))
    _write_burdens(groups, burdens)
    kept, fitted = strips_called(root, fitted=False), strips_called(root, fitted=True)
    calls = {"All": {kind: kept[kind] + fitted[kind] for kind in KINDS}, "Held out": kept}
    headings = ["Sensitivity", "Positive predictivity", "Burden error: median, mean", "Worst"]
    return {
        "fibrillation": table(["Set", "Records", *headings], [_row(*g) for g in groups.items()]),
        "strips": table(
            ["`cinc2017`, called AF", *KINDS.values()],
            [
                [name, *(f"{per_cent(np.mean(one), 1)} of {len(one)}" for one in kinds.values())]
                for name, kinds in calls.items()
            ],
        ),
    }
