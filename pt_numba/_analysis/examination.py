"""From an open recording to all that is known of it."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from .._beats import Beats
from .._data.samples import Samples
from .._data.spans import union
from .._detect.settings import make_settings
from .._detect.unusable import VENTRICULAR_WORDS
from .._io import ReadError, Recording
from .._io.recording import check_duration
from .._outputs.findings import Findings, listed
from .._rhythm import describe
from .._wording import Clock, duration
from .corrections import BeatFile, Supplied, corrected
from .options import Options
from .pipeline import reviewed_beats

# Called with the seconds of ECG done so far, and those of the whole if that is known.
Progress = Callable[[float, float | None], None]

_PASSES = 2  # to detect, and to review
_PAUSES_TO_MENTION = 2  # a shorter silence is what the edge of an unusable span leaves


class _Followed:
    """A recording as a `Source` that tells how far the reading has come."""

    def __init__(self, name: str, recording: Recording, progress: Progress | None) -> None:
        self.sampling_rate, self.length = float(recording.sampling_rate), recording.length
        self._name, self._recording, self._progress, self._read = name, recording, progress, 0

    def chunks(self) -> Iterator[Samples]:
        for chunk in self._recording.chunks():
            yield chunk
            self._read += len(chunk)
            if self._progress:
                total_s = self.length and self.length / self.sampling_rate
                self._progress(self._read / _PASSES / self.sampling_rate, total_s)
        check_duration(self._name, self._read, self.sampling_rate)
        self.length = self._recording.length  # only reading shows that a packed file is cut short


def examine(
    name: str,
    recording: Recording,
    options: Options,
    threads: int | None = None,
    progress: Progress | None = None,
    supplied: Supplied | None = None,
) -> Findings:
    """Find the beats, or take those supplied, and their rhythm. Only the beats stay in memory."""
    source = _Followed(name, recording, progress)
    try:
        make_settings(source.sampling_rate, options.preset, options.rules, {})
    except ValueError as error:
        raise ReadError(name, str(error)) from error
    notes: list[str] = []
    correct = None
    if supplied:
        correct = partial(corrected, supplied, recording, options.limits.pause_s, notes.append)
    from .._waves.averages import Averager  # only now, to keep `import pt_numba` quick

    averager = Averager()
    beats, doubts = reviewed_beats(
        source, correct, averager.watch, preset=options.preset, rules=options.rules, threads=threads
    )
    rhythm = describe(beats, options.limits, recording.start_time, options.night)
    averages = averager.finish(beats)
    rhythm._known.add_to_windows(averages.intervals)
    file = supplied.name if isinstance(supplied, BeatFile) else None
    findings = Findings(
        name, recording, options.rules, beats, rhythm, [], bool(supplied), file, averages
    )
    doubts.pop("flutter", None)  # told first, and by the clock, which the detector does not know
    silences = _silences(beats, options.limits.pause_s, findings.clock)
    texts = [*_flutter(findings), *recording.warnings, *notes, *doubts.values(), *silences]
    findings.warnings.extend(filter(None, texts))
    return findings


def _flutter(findings: Findings) -> list[str]:
    episodes = findings.ventricular
    times = [findings.flutter_words(index) for index in listed(np.diff(episodes)).tolist()]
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
