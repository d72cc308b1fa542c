"""The public `analyze` and its result."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Protocol, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._beats import Beats, as_beats
from .._data import display
from .._data.docstrings import listing_keys
from .._data.options import check_threads
from .._detect.plausibility import DetectionWarning
from .._outputs.summary import summarize
from .._outputs.summary_keys import AnalysisSummary
from .._rhythm import NIGHT, Rhythm
from .._rhythm.keys import EctopyKeys, HrvKeys
from .._wording import duration, figure
from .options import make_options

_MOST_SHOWN = 3  # warnings, in a notebook
_HINTS = {
    "beats": "; for bare peaks, pass Beats(peaks, [], sampling_rate, length)",
}


class Raw(Protocol):
    """An `mne.io.Raw`, for type checkers, since MNE need not be installed."""

    def get_data(self, *args: Any, **kwargs: Any) -> Any: ...


@listing_keys("summary", AnalysisSummary, EctopyKeys, HrvKeys)
@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The results for one recording. Made by `analyze`.

    Attributes
    ----------
    beats : Beats
        As from `detect` and then `review`, or those supplied, reviewed.
    rhythm : Rhythm
        As from `beats.rhythm`, in clock time if the recording has a start time.
    summary : AnalysisSummary
        A dictionary of what `pt-numba analyze --json` prints, with None for what is unknown.
    files : dict of str to pathlib.Path
        What was written, under "beats", "annotations", "summary", "report" and "epochs".
    epochs : numpy.ndarray or None
        As from `rhythm.epochs`, if any were asked for.

    Examples
    --------
    >>> import neurokit2 as nk
    >>> import pt_numba
    >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
    >>> summary = pt_numba.analyze(ecg, sampling_rate=250).summary
    >>> summary["duration_s"], round(summary["mean_hr"], -1), summary["v_beats"]
    (10.0, 60.0, 0)
    """

    beats: Beats = field(repr=False)
    rhythm: Rhythm = field(repr=False)
    summary: AnalysisSummary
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
        sdnn, rmssd = (
            figure(ms, 1, "ms") for ms in (summary.get("sdnn_ms"), summary.get("rmssd_ms"))
        )
        rows = {
            "Source": summary["source"],
            "Recording": f"{duration(summary['duration_s'])} of {channels}",
            "Beats": f"{summary['beats']:,}",
            "Labels": display.label_words(self.beats.labels),
            **self.rhythm._overview(),
            "HRV": f"SDNN {sdnn}, RMSSD {rmssd}",
            "HRV caution": summary.get("hrv_caution") or "",
            "Epochs": "" if self.epochs is None else f"{len(self.epochs):,}",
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
    """Find the beats, rhythm and HRV of a recording of any length, and write its report.

    Parameters
    ----------
    path : str, path-like, array_like or mne.io.Raw
        A file, or a WFDB record's name. Or samples in memory: one lead or samples x leads, also
        as a pandas object, or an MNE `Raw`. Their results are named after their content.
    channels : str, int or a sequence of them, optional
        Names or indices. By default all that are labelled as ECG, or all columns of an array.
    sampling_rate : float, optional
        In hertz, for an array, or for a file that does not give it.
    preset : str, default "human"
        "human", "neonate", "dog", "rabbit", "rat" or "mouse".
    rules : str, default "holter"
        "holter", or "paper" for the rules of Pan and Tompkins (1985).
    threads : int, optional
        The most threads to use. By default a long recording takes up to four cores. The result
        does not depend on it.
    bradycardia_bpm, tachycardia_bpm, pause_s, episode_s : float, optional
        The limits, as for `Beats.rhythm`.
    out : str or path-like, optional
        A folder for the beats, annotations, summary and report. Without it nothing is written.
    pdf : bool, default True
        Whether the report is among them.
    beats : Beats, str or path-like, optional
        To be used in place of the detector's: a `Beats`, a beat table, a WFDB annotation file,
        an annotator such as "atr", or a folder. Missing labels are filled in.
    night : tuple of float, default (22, 6)
        The clock hours at which the night begins and ends, for HRV by day and by night.
    edits : str, path-like or False, optional
        A file of edits, or a folder with one named after the recording. They are added to those
        in `out`, which every run applies; False ignores those.
    epochs : float, table, str or path-like, optional
        Stretches to give figures for: seconds, a table as for `Rhythm.epochs`, its file, a folder
        with one named after the recording, or "annotations" for an EDF+ file's or a `Raw`'s own.

    Returns
    -------
    Analysis
        The beats, the rhythm, the summary and the paths of the files.

    Raises
    ------
    TypeError, ValueError
        For a bad argument, or a file that cannot be read.
    OSError
        If the results cannot be written.

    Warns
    -----
    DetectionWarning
        For each entry of `summary["warnings"]`, and each edited file kept.

    Examples
    --------
    >>> import neurokit2 as nk
    >>> import pt_numba
    >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
    >>> result = pt_numba.analyze(ecg, sampling_rate=250, out="results")
    >>> round(result.summary["mean_hr"], -1), result.files["report"].suffix
    (60.0, '.pdf')
    """
    # `import pt_numba` should not wait for the readers and writers.
    from .._io.memory import open_in_memory
    from .._outputs.slots import claim, release
    from .epochs import ANNOTATIONS, find_epochs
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
        # Unlike those of a table, the onsets of a cropped `Raw` do not count from its start.
        if epochs is not None and epochs is getattr(path, "annotations", None):
            epochs = ANNOTATIONS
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
    summary = cast(AnalysisSummary, summarize(results))
    return Analysis(as_beats(results.beats), results.rhythm, summary, files, results.epochs)


def _path_text(name: str, value: object) -> str:
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(text, str):
        hint = _HINTS.get(name, "")
        raise TypeError(f"{name} must be a str or a Path, got {type(value).__name__}{hint}")
    return text
