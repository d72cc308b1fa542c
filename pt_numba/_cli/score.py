"""`pt-numba score`: detect the beats of WFDB records and print how they compare with the marks."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .._data.source import ArraySource
from .._detect.detector import Detector
from .._io import ReadError
from .._io.wfdb.annotated import find_records, read_annotations, read_signals
from .._scoring import Score, class_shares, match

Counts = NDArray[np.int64]

_HEADINGS = ("beats", "false", "missed", "Se %", "+P %", "F1 %", "error %", "lag ms", "sd ms")
_CLASS_HEADINGS = ("V beats", "V Se %", "V +P %", "S beats", "S Se %", "S +P %")


@dataclass(frozen=True)
class Options:
    """What to read from each record, and how to detect and match."""

    channels: Sequence[str | int]
    annotator: str
    preset: str
    rules: str
    window_s: float
    labels: bool


def score_path(path: Path, options: Options) -> bool:
    """Print a row for each record and their total. Return whether all could be scored."""
    # An unknown preset is one mistake, not one for each record.
    Detector(1000, preset=options.preset, rules=options.rules)
    records = find_records(path, options.annotator)
    _note_unannotated(path, records, options.annotator)
    width = max(len("record"), *(len(record.name) for record in records))
    scores: list[Score] = []
    counts: list[Counts] = []
    for record in records:
        try:
            result, classes, channels = _score_record(record, options)
        except ReadError as error:
            _tell(str(error))
            continue
        if not scores:
            _print_row(
                "record".ljust(width), _HEADINGS + _CLASS_HEADINGS * options.labels, "channels"
            )
        _print_row(record.name.ljust(width), _cells(result, classes), channels)
        counts += classes
        scores.append(result)
    if scores and len(records) > 1:
        counted = f"{len(scores)} of {len(records)} records"
        _print_row("total".ljust(width), _cells(Score.pool(scores), counts), counted)
    return len(scores) == len(records)


def _score_record(record: Path, options: Options) -> tuple[Score, list[Counts], str]:
    """The record's score, its classes if they are wanted, and the channels and rate."""
    signals = read_signals(record, options.channels)
    marks = read_annotations(record, options.annotator, signals)
    try:
        detector = Detector(
            signals.rate, preset=options.preset, rules=options.rules, labels=options.labels
        )
        beats, doubts = detector._read(ArraySource(signals.samples, signals.rate))
    except ValueError as error:
        raise ReadError(record, str(error)) from error
    for doubt in filter(None, doubts.values()):
        _tell(f"{record}: warning: {doubt}")
    matched = match(marks.beats, beats.peaks, signals.rate, options.window_s, marks.flutter)
    result = matched.score()
    classes = [] if beats.labels is None else [matched.classes(marks.classes, beats.labels)]
    return result, classes, f"{'+'.join(signals.names)} at {signals.rate:g} Hz"


def _note_unannotated(path: Path, records: list[Path], annotator: str) -> None:
    if records[0].parent != path:
        return
    skipped = sorted({header.stem for header in path.glob("*.hea")} - {r.name for r in records})
    if skipped:
        listed = ", ".join(skipped[:5]) + (f" and {len(skipped) - 5} more" if skipped[5:] else "")
        _tell(f"{path}: skipped for want of a .{annotator} file: {listed}")


def _cells(result: Score, classes: list[Counts]) -> list[str]:
    shares = (result.sensitivity, result.positive_predictivity, result.f1, result.error_rate)
    return [
        *(str(count) for count in (result.beats, result.false, result.missed)),
        *(_figure(100 * share, 2) for share in shares),
        *(_figure(1000 * time, 1) for time in (result.timing_mean_s, result.timing_std_s)),
        *(_class_cells(np.sum(classes, axis=0)) if classes else ()),
    ]


def _class_cells(counts: Counts) -> list[str]:
    shares = [_figure(100 * share, 1) for share in class_shares(counts)]
    return [str(counts[0, 1]), *shares[:2], str(counts[1, 1]), *shares[2:]]


def _figure(value: float, decimals: int) -> str:
    return "-" if math.isnan(value) else f"{value:z.{decimals}f}"


def _print_row(name: str, cells: Sequence[str], remark: str) -> None:
    print(name, *(cell.rjust(7) for cell in cells), f" {remark}", flush=True)


def _tell(message: str) -> None:
    print(f"pt-numba: {message}", file=sys.stderr)
