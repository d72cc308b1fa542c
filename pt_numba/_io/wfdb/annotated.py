"""Local WFDB records for scoring: whole signals, and their beat annotations."""

import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._data.classes import BEAT_SYMBOLS, Labels, class_of
from ..recording import ReadError, Recording, blaming, reading
from . import open_local
from .record import WfdbRecording

# wfdb builds its tables with calls that pandas 3.1 deprecates, which no user of ours can mend.
with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
    import wfdb

# A note at time zero that starts like a definition but is none: wfdb.rdann never returns from it.
_STRAY_DEFINITION = re.compile(
    rb"\x00\x58.\xfc## (?!time resolution: \d|annotation type definitions|end of definitions)",
    re.DOTALL,
)


@dataclass(frozen=True)
class Signals:
    """Channels of a record, as samples x leads in physical units, with NaN where missing."""

    samples: NDArray[np.float64]
    names: tuple[str, ...]
    rate: float
    frame_rate: float


@dataclass(frozen=True)
class Annotations:
    """Beats as sample indices, and the half-open spans of ventricular flutter or fibrillation."""

    beats: NDArray[np.int64]
    flutter: list[tuple[float, float]]
    classes: Labels  # of the beats
    others: list[tuple[float, str, str, int]]  # of rhythm and noise: sample, symbol, text, subtype
    fusions: NDArray[np.int64]  # those of the beats


def file_of(record: Path, extension: str) -> Path:
    """The record's file with this extension."""
    return record.with_name(f"{record.name}.{extension}")


def find_records(path: Path, annotator: str) -> list[Path]:
    """The annotated records in a folder, or the record that a name or one of its files means."""
    if path.name and file_of(path, "hea").is_file():
        return [path]
    if path.is_dir():
        records = sorted(header.with_suffix("") for header in path.glob("*.hea"))
        if not records:
            raise ReadError(path, "the folder holds no WFDB header (.hea)")
        annotated = [record for record in records if file_of(record, annotator).is_file()]
        if not annotated:
            raise ReadError(path, f"no record here has a .{annotator} file; see --annotator")
        return annotated
    if not path.exists():
        raise ReadError(path, f"no such folder, file or record (looked for {path.name}.hea)")
    if not path.with_suffix(".hea").is_file():
        raise ReadError(path, f"not part of a WFDB record: there is no {path.stem}.hea")
    return [path.with_suffix("")]


def read_signals(record: Path, channels: Sequence[str | int]) -> Signals:
    """Read channels, given by name or index, at their own rate rather than the frame rate."""
    header_file = file_of(record, "hea")
    with reading(header_file):
        recording = open_local(header_file, channels, None)
        samples = recording.read(0, recording.length)
    if len(recording.channels) < len(channels):
        raise ReadError(header_file, f"a channel is asked for twice in {list(channels)}")
    # The reader makes do with what a damaged record holds, but each lost beat would be scored.
    if recording.has_losses or len(samples) < recording.length:
        raise ReadError(record, "the signal is cut short or damaged, so it cannot be scored")
    rate = recording.sampling_rate
    samples = np.ascontiguousarray(samples)
    return Signals(samples, recording.channels, rate, rate / recording.per_frame)


def read_annotations(record: Path, annotator: str, signals: Signals) -> Annotations:
    """Read an annotation file, with its times turned into sample indices of `signals`."""
    marks = _annotations(record, annotator, signals.rate, signals.frame_rate, len(signals.samples))
    if not marks.beats.size:
        raise ReadError(file_of(record, annotator), "it holds no beat annotations")
    return marks


def read_annotations_of(record: Path, annotator: str, recording: Recording) -> Annotations:
    """The same for an open recording of any format, whose samples need not be read.

    It may hold no beats, as one of ours does for a flat line.
    """
    rate = recording.sampling_rate
    per_frame = recording.per_frame if isinstance(recording, WfdbRecording) else 1
    return _annotations(record, annotator, rate, rate / per_frame, recording.length or math.inf)


def _annotations(
    record: Path, annotator: str, rate: float, frame_rate: float, length: float
) -> Annotations:
    marks = read_marks(record, annotator)
    # Annotations count frames, unless the file states a time resolution of its own.
    scale = rate / (marks.fs or frame_rate)
    order = np.argsort(marks.sample, kind="stable")
    times = np.floor(marks.sample[order] * scale + 0.5).astype(np.int64)
    symbols = np.array(marks.symbol, dtype=str)[order]
    is_beat = np.isin(symbols, BEAT_SYMBOLS)
    beats = times[is_beat]
    _check_beats(file_of(record, annotator), beats, rate, length)
    others = [
        (
            float(times[at]),
            str(symbols[at]),
            marks.aux_note[order[at]].strip("\0 "),
            int(marks.subtype[order[at]]),
        )
        for at in np.flatnonzero(np.isin(symbols, ("+", "~")))
    ]
    return Annotations(
        beats,
        _flutter_spans(times, symbols),
        class_of(symbols[is_beat]),
        others,
        beats[symbols[is_beat] == "F"],
    )


def read_marks(record: Path, annotator: str) -> Any:
    """Everything in an annotation file, as a `wfdb.Annotation`."""
    path, name = file_of(record, annotator), str(record.absolute())
    with reading(path):
        content = path.read_bytes()
    # wfdb reads a file that is cut short without a word, and every later beat would count as false.
    if not content.endswith(b"\0\0"):
        raise ReadError(path, "cut short, or not a WFDB annotation file: it has no end mark")
    if _STRAY_DEFINITION.search(content):
        raise ReadError(path, "wfdb cannot read a file whose opening note starts with '## '")
    if "::" in name:  # it opens anything that looks like a URL over the network
        raise ReadError(record, "wfdb takes a path with '::' in it for a chain of URLs")
    damaged = blaming(path, "not a readable WFDB annotation file")
    with damaged, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        marks = wfdb.rdann(name, annotator)
    # Otherwise wfdb takes the rate from the header, where it reads 3.6e2 as 3.6.
    marks.fs = marks.fs if b"## time resolution: " in content else None
    return marks


def _check_beats(path: Path, beats: NDArray[np.int64], rate: float, length: float) -> None:
    # The second of slack is for a last beat that the end of the recording cuts in two.
    if beats.size and (beats[0] < 0 or beats[-1] > length + rate):
        raise ReadError(
            path,
            f"its beats run from {beats[0] / rate:.1f} to {beats[-1] / rate:.1f} s,"
            f" but the signal lasts {length / rate:.1f} s",
        )


def _flutter_spans(
    times: NDArray[np.int64], symbols: NDArray[np.str_]
) -> list[tuple[float, float]]:
    """From each `[` up to and including the next `]`, or to the end where there is none."""
    ends = np.flatnonzero(symbols == "]")
    spans = []
    for start in np.flatnonzero(symbols == "["):
        later = ends[ends > start]
        spans.append((float(times[start]), float(times[later[0]] + 1) if later.size else math.inf))
    return spans
