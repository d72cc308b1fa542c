"""The public `analyze` and its result."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._beats import Beats, as_beats
from .._data import display
from .._data.options import check_threads
from .._detect.plausibility import DetectionWarning
from .._outputs.summary import summarize
from .._rhythm import NIGHT, Rhythm
from .._wording import duration
from .options import make_options

_MOST_SHOWN = 3  # warnings, in a notebook
_HINTS = {
    "beats": "; for bare peaks, pass Beats(peaks, [], sampling_rate, length)",
}


class Raw(Protocol):
    """An `mne.io.Raw`, for type checkers, since MNE need not be installed."""

    def get_data(self, *args: Any, **kwargs: Any) -> Any: ...


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The results for one recording.

    Attributes:
        beats: As from `detect` and then `review`, or those supplied, reviewed.
        rhythm: As from `beats.rhythm`, in clock time if the file has a start time.
        summary: What `pt-numba analyze --json` prints, with the channels used and the warnings.
        files: What was written, under "beats", "annotations", "summary", "report" and "epochs".
        epochs: As from `rhythm.epochs`, if any were asked for.
    """

    beats: Beats = field(repr=False)
    rhythm: Rhythm = field(repr=False)
    summary: dict[str, Any]
    files: dict[str, Path]
    epochs: NDArray[np.void] | None = field(default=None, repr=False)

    def __repr__(self) -> str:
        figures = ("source", "duration_s", "beats", "mean_hr")
        values = {key: self.summary.get(key) for key in figures}
        return display.as_line("Analysis", **values, warnings=len(self.summary["warnings"]))

    def _repr_html_(self) -> str:
        summary, warned = self.summary, self.summary["warnings"]
        channels = f"{', '.join(summary['channels'])} at {summary['sampling_rate']:g} Hz"
        more = f" (and {len(warned) - _MOST_SHOWN} more)" * (len(warned) > _MOST_SHOWN)
        rows = {
            "Source": summary["source"],
            "Recording": f"{duration(summary['duration_s'])} of {channels}",
            "Beats": f"{summary['beats']:,}",
            "Labels": display.label_words(self.beats.labels),
            **self.rhythm._overview(),
            "Warnings": "; ".join(warned[:_MOST_SHOWN]) + more,
            "Files": ", ".join(path.name for path in self.files.values()),
        }
        return display.as_html("Analysis", rows)


def analyze(
    path: str | os.PathLike[str] | ArrayLike | Raw,
    *,
    channels: Sequence[str | int] | str | int | None = None,
    sampling_rate: float | None = None,
    preset: str = "human",
    rules: str = "holter",
    threads: int | None = None,
    bradycardia_bpm: float | None = None,
    tachycardia_bpm: float | None = None,
    pause_s: float | None = None,
    episode_s: float | None = None,
    out: str | os.PathLike[str] | None = None,
    pdf: bool = True,
    beats: Beats | str | os.PathLike[str] | None = None,
    night: tuple[float, float] = NIGHT,
    edits: str | os.PathLike[str] | Literal[False] | None = None,
    epochs: Any = None,
) -> Analysis:
    """Read an ECG file of any length, and find its beats and rhythm.

    Args:
        path: The file, or a WFDB record's name.
        channels: Names or indices. None takes all that are labelled as ECG.
        sampling_rate: In hertz, for a file that does not give it.
        preset, rules, threads: As for `detect`.
        bradycardia_bpm, tachycardia_bpm, pause_s, episode_s, night: As for `Beats.rhythm`.
        out: A folder for the beats, annotations, summary and report. None writes nothing.
        pdf: Whether the report is among them.
        beats: To be used in place of the detector's: a `Beats`, a beat table, a WFDB annotation
            file, an annotator such as "atr", or a folder. Missing labels are filled in.
        edits: A file of edits, or a folder with one named after the recording. They are added to
            those in `out`, which every run applies; False leaves those aside.
        epochs: Stretches to give figures for: seconds, a table as for `Rhythm.epochs`, its file, a
            folder with one named after the recording, or "annotations" for an EDF+ file's own.

    Raises:
        TypeError, ValueError: For a bad argument, or a file that cannot be read.
        OSError: If the results cannot be written.

    Warns:
        DetectionWarning: For each entry of `summary["warnings"]`, and each edited file kept.
    """
    # `import pt_numba` should not wait for the readers and writers.
    from .._io.memory import open_in_memory
    from .._outputs.slots import claim, release
    from .epochs import find_epochs
    from .job import Job
    from .lookup import edits_for, supplied_for

    options = make_options(
        channels=channels,
        sampling_rate=sampling_rate,
        preset=preset,
        rules=rules,
        bradycardia_bpm=bradycardia_bpm,
        tachycardia_bpm=tachycardia_bpm,
        pause_s=pause_s,
        episode_s=episode_s,
        night=night,
    )
    threads = check_threads(threads)
    if isinstance(path, str | bytes | os.PathLike):
        source, in_memory = _path_text("path", path), None
    else:
        in_memory = open_in_memory(path, options.channels, options.sampling_rate)
        source = str(in_memory.source)
    supplied = (
        beats
        if isinstance(beats, Beats | None)
        else supplied_for(_path_text("beats", beats), source)
    )
    named = (
        None if edits is None or edits is False else edits_for(_path_text("edits", edits), source)
    )
    wanted = None if epochs is None else find_epochs(epochs, source)
    if wanted is None and epochs is not None:
        raise ValueError(f"{epochs}: no table of epochs in it is named after {source}")
    slot = None if out is None else claim(Path(_path_text("out", out)), source)
    job = Job(
        source,
        source,
        options,
        slot,
        pdf,
        threads,
        supplied,
        named,
        edits is not False,
        epochs=wanted,
        in_memory=in_memory,
    )
    try:
        results, notes = job.run()
    except Exception as error:
        for note in job.withdraw():
            error.add_note(note)
        raise
    finally:
        if slot:
            release(slot)
    aside = job.edits_left_aside() if edits is None else ""
    for note in filter(None, (*results.warnings, *notes, aside)):
        warnings.warn(f"{source}: {note}", DetectionWarning, stacklevel=2)
    files = slot.written(pdf) if slot else {}
    return Analysis(
        as_beats(results.beats), results.rhythm, summarize(results), files, results.epochs
    )


def _path_text(name: str, value: object) -> str:
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(text, str):
        hint = _HINTS.get(name, "")
        raise TypeError(f"{name} must be a str or a Path, got {type(value).__name__}{hint}")
    return text
