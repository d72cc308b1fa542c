"""Stream an open recording through the detector."""

import threading
import warnings
from collections.abc import Callable

import numpy as np

from .._beats import Beats
from .._data.spans import union
from .._detect.detector import Detector
from .._detect.plausibility import DetectionWarning
from .._detect.unusable import VENTRICULAR_WORDS
from .._io import ReadError, Recording
from .._io.recording import check_length
from .._outputs.findings import Findings, listed
from .._rhythm import describe
from .._wording import Clock, duration
from .options import Options

# Called with the seconds of ECG read so far, and those of the whole if that is known.
Progress = Callable[[float, float | None], None]

# Python's warning filters belong to the process, so threads must take turns at catching.
_catching = threading.Lock()
_PAUSES_TO_MENTION = 2  # a shorter silence is what the edge of an unusable span leaves


def examine(
    source: str,
    recording: Recording,
    options: Options,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Findings:
    """Find the beats and their rhythm. Only the beats stay in memory."""
    beats, doubts = _detect(source, recording, options, threads, progress)
    rhythm = describe(beats, options.limits, recording.start_time)
    findings = Findings(source, recording, options.rules, beats, rhythm, [])
    # The detector knows no clock, so its own words on flutter are replaced.
    doubts = [doubt for doubt in doubts if not doubt.startswith(VENTRICULAR_WORDS)]
    silences = _silences(beats, options.limits.pause_s, findings.clock)
    findings.warnings.extend([*_flutter(findings), *recording.warnings, *doubts, *silences])
    return findings


def _detect(
    source: str,
    recording: Recording,
    options: Options,
    threads: int | None,
    progress: Progress | None,
) -> tuple[Beats, list[str]]:
    rate = float(recording.sampling_rate)
    try:
        detector = Detector(
            rate, preset=options.preset, rules=options.rules, threads=threads, labels=True
        )
    except ValueError as error:
        raise ReadError(source, str(error)) from error
    peaks, length = [], 0
    for chunk in recording.chunks():
        peaks.append(detector.push(chunk))
        length += len(chunk)
        if progress:
            progress(length / rate, recording.length and recording.length / rate)
    check_length(source, length, rate)
    with _catching, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DetectionWarning)
        peaks.append(detector.finish())
    doubts = [str(note.message) for note in caught if issubclass(note.category, DetectionWarning)]
    spans, kinds = detector.unusable, detector.unusable_kinds
    labels = detector.take_labels()
    return Beats(np.concatenate(peaks), spans, rate, length, options.preset, kinds, labels), doubts


def _flutter(findings: Findings) -> list[str]:
    episodes = findings.ventricular
    times = [
        f"{findings.clock.moment(start_s)} for {duration(stop_s - start_s)}"
        for start_s, stop_s in episodes[listed(np.diff(episodes))]
    ]
    more = f", and {len(episodes) - len(times):,} shorter" if len(episodes) > len(times) else ""
    return [f"{VENTRICULAR_WORDS} at {', '.join(times)}{more}"] if times else []


def _silences(beats: Beats, pause_s: float, clock: Clock) -> list[str]:
    """Mention readable time without a beat that no pause records, for want of a beat at one end."""
    if len(beats.peaks) == 0:
        return ["no beat was found"]
    walls = union(np.concatenate([[[-1, 0], [beats.length, beats.length + 1]], beats.unusable]))
    opens, closes = walls[:-1, 1], walls[1:, 0]
    padded = np.concatenate([[-1], beats.peaks, [beats.length]])
    first = np.minimum(padded[np.searchsorted(padded, opens)], closes)
    last = np.maximum(padded[np.searchsorted(padded, closes) - 1], opens)
    starts_s = np.concatenate([opens, last]) / beats.sampling_rate
    lengths_s = np.concatenate([first - opens, closes - last]) / beats.sampling_rate
    if lengths_s.max(initial=0) < _PAUSES_TO_MENTION * pause_s:
        return []
    longest = lengths_s.argmax()
    return [
        f"no beat in {duration(lengths_s[longest])} of readable signal from "
        f"{clock.moment(starts_s[longest])} on; "
        "it is not listed as a pause, which needs a beat at each end"
    ]
