"""`pt-numba score`: detect the beats of WFDB records and print how they compare with the marks."""

import math
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .._data.source import ArraySource
from .._detect.detection import detect_source
from .._detect.settings import make_settings
from .._io import ReadError
from .._io.wfdb.annotated import find_records, read_annotations, read_signals
from .._scoring import Score, class_shares, match
from .messages import tell

Counts = NDArray[np.int64]

_HEADINGS = ("beats", "false", "missed", "Se %", "+P %", "F1 %", "error %", "lag ms", "sd ms")
_CLASS_HEADINGS = ("V beats", "V Se %", "V +P %", "S beats", "S Se %", "S +P %")


def run(arguments: Namespace) -> int:
    """Print a row for each record and their total. The status is 1 unless all could be scored."""
    path, headings = arguments.path, _HEADINGS + _CLASS_HEADINGS * arguments.labels
    # An unknown preset is one mistake, not one for each record.
    make_settings(1000, arguments.preset, arguments.rules, {})
    records = find_records(path, arguments.annotator)
    _note_unannotated(path, records, arguments.annotator)
    width = max(len("record"), *(len(record.name) for record in records))
    scores: list[Score] = []
    counts: list[Counts] = []
    for record in records:
        try:
            result, classes, channels = _score_record(record, arguments)
        except ReadError as error:
            tell(str(error))
            continue
        if not scores:
            _print_row("record".ljust(width), headings, "channels")
        _print_row(record.name.ljust(width), _cells(result, classes), channels)
        counts += classes
        scores.append(result)
    if scores and len(records) > 1:
        counted = f"{len(scores)} of {len(records)} records"
        _print_row("total".ljust(width), _cells(Score.pool(scores), counts), counted)
    return 0 if len(scores) == len(records) else 1


def _score_record(record: Path, arguments: Namespace) -> tuple[Score, list[Counts], str]:
    """The record's score, its classes if they are wanted, and the channels and rate."""
    signals = read_signals(record, arguments.channel or [0])
    marks = read_annotations(record, arguments.annotator, signals)
    try:
        settings = make_settings(signals.rate, arguments.preset, arguments.rules, {})
        source = ArraySource(signals.samples, signals.rate)
        beats, doubts = detect_source(source, settings, None, arguments.labels)
    except ValueError as error:
        raise ReadError(record, str(error)) from error
    for doubt in filter(None, doubts.values()):
        tell(f"{record}: warning: {doubt}")
    matched = match(marks.beats, beats.peaks, signals.rate, arguments.window, marks.flutter)
    result = matched.score()
    classes = [matched.classes(marks.classes, beats.table.labels)] if beats.labelled else []
    return result, classes, f"{'+'.join(signals.names)} at {signals.rate:g} Hz"


def _note_unannotated(path: Path, records: list[Path], annotator: str) -> None:
    if records[0].parent != path:
        return
    skipped = sorted({header.stem for header in path.glob("*.hea")} - {r.name for r in records})
    if skipped:
        listed = ", ".join(skipped[:5]) + (f" and {len(skipped) - 5} more" if skipped[5:] else "")
        tell(f"{path}: skipped, since there is no .{annotator} file: {listed}")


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
