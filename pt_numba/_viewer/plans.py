"""From what the reader does to beats and stretches, to rows of the file of edits."""

import math

import numpy as np

from .._data.beats import RHYTHMS, SAME_BEAT_S
from .._data.classes import LABELS
from .._data.edits import Edit
from .._data.table import Indices
from .._rhythm import Concluded
from .._rhythm.intervals import runs
from .._wording import counted, duration
from .errors import RefusedError
from .families import members
from .fields import Fields
from .signal import peak_between
from .snapshot import Snapshot

Planned = tuple[list[Edit], str]

RHYTHM_NAMES = {
    "sinus": "sinus rhythm",
    "af": "atrial fibrillation",
    "atrial_flutter": "atrial flutter",
    "av_block": "AV block",
    "ventricular_flutter": "ventricular flutter",
    "pause": "a pause",
    "noise": "noise",
}


def chosen_rows(beats: Concluded, asked: Fields) -> Indices:
    """The beats that a request names: by their samples, their family, or a stretch."""
    if "beats" in asked:
        samples = sorted(set(asked.wholes("beats")))
        rows = np.searchsorted(beats.peaks, samples)
        if rows[-1] == len(beats.peaks) or (beats.peaks[rows] != samples).any():
            raise RefusedError("That beat is no longer there.")
        return rows
    if "family" in asked:
        rows = members(beats, asked)
    else:
        rows = rows_between(beats, *stretch(beats, asked))
    if len(rows) == 0:
        raise RefusedError("There is no beat to change there.")
    return rows


def rows_between(beats: Concluded, start_s: float, stop_s: float) -> Indices:
    """With the beats on both ends."""
    ends = round(start_s * beats.sampling_rate), round(stop_s * beats.sampling_rate) + 1
    return np.arange(*np.searchsorted(beats.peaks, ends))


def stretch(beats: Concluded, asked: Fields, prefix: str = "") -> tuple[float, float]:
    """Cut to the recording."""
    start_s = max(asked.number(f"{prefix}start_s"), 0)
    stop_s = min(asked.number(f"{prefix}stop_s"), beats.length / beats.sampling_rate)
    if (stop_s - start_s) * beats.sampling_rate < 1:
        raise RefusedError("The stretch must end after it begins, and lie in the recording.")
    return start_s, stop_s


def of_rows(beats: Concluded, action: str, rows: Indices, value: str = "") -> list[Edit]:
    """Beats that follow one another share a row, which keeps a large family's edits short."""
    chosen = np.zeros(len(beats.peaks), bool)
    chosen[rows] = True
    times = beats.peaks[runs(chosen) - np.array([0, 1])] / beats.sampling_rate
    return [Edit(action, a, b if b > a else math.nan, value) for a, b in times.tolist()]


def label(snapshot: Snapshot, asked: Fields) -> Planned:
    rows, value = chosen_rows(snapshot.beats, asked), asked.choice("value", LABELS)
    words = f"label {counted(len(rows), 'beat')} {value}"
    return of_rows(snapshot.beats, "label", rows, value), words


def delete(snapshot: Snapshot, asked: Fields) -> Planned:
    rows = chosen_rows(snapshot.beats, asked)
    return of_rows(snapshot.beats, "delete", rows), f"delete {counted(len(rows), 'beat')}"


def add(snapshot: Snapshot, asked: Fields) -> Planned:
    """On the peak of a stretch, or exactly `at_s`."""
    beats, recording = snapshot.beats, snapshot.basis.recording
    if "at_s" in asked:
        sample = round(asked.number("at_s") * beats.sampling_rate)
    else:
        lead = asked.whole("lead", 0, len(recording.channels) - 1) if "lead" in asked else None
        sample = peak_between(recording, beats, *stretch(beats, asked), lead)
    _check_room(beats.peaks, sample, beats)
    return [Edit("add", sample / beats.sampling_rate)], "add a beat"


def move(snapshot: Snapshot, asked: Fields) -> Planned:
    beats, rate = snapshot.beats, snapshot.beats.sampling_rate
    row, sample = int(chosen_rows(beats, asked)[0]), asked.whole("to", -(10**12))
    _check_room(np.delete(beats.peaks, row), sample, beats)
    # Within its own complex a beat keeps the review's label, which must not pass for the user's.
    old = int(beats.peaks[row])
    kept = beats.table.given[row] or abs(sample - old) >= SAME_BEAT_S * beats.samples_per_s
    value = str(beats.labels[row]) if kept else ""
    return [Edit("delete", old / rate), Edit("add", sample / rate, value=value)], "move a beat"


def rhythm(snapshot: Snapshot, asked: Fields) -> Planned:
    (start_s, stop_s), value = stretch(snapshot.beats, asked), asked.choice("value", RHYTHMS)
    words = f"mark {duration(stop_s - start_s)} as {RHYTHM_NAMES[value]}"
    return [Edit("rhythm", start_s, stop_s, value)], words


def _check_room(peaks: Indices, sample: int, beats: Concluded) -> None:
    if not 0 <= sample < beats.length:
        raise RefusedError("That lies outside the recording.")
    if (np.abs(peaks - sample) < SAME_BEAT_S * beats.samples_per_s).any():
        raise RefusedError("There is a beat there already.")
