"""The two passes over a recording's signal: detection, and the review.

Both are repeated if the second finds that a channel is no ECG.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

from .._data.beats import BeatData
from .._data.options import available_cores
from .._data.samples import Samples
from .._data.source import Source
from .._detect.detection import detect_source
from .._detect.pulse_waves import PulseFinder, WithoutLeads, pulse_words
from .._detect.settings import make_settings
from .._io import ReadError, Recording
from .._io.recording import check_duration
from .._outputs.measurements import Measurements
from .._review import review_source
from .._rhythm import Concluded
from .._rhythm.wave_rate import flutter_rates
from .._waves.averages import keeper_for
from .memory import share_freed_memory
from .options import Options
from .supplied import Warn

# Called with the seconds of ECG done so far, and those of the whole if that is known.
Progress = Callable[[float, float | None], None]
Substitute = Callable[[BeatData, Warn], BeatData]  # gives supplied beats for the detector's

_PASSES = 2
_LONG_S = 3 * 86_400
_WORKING_BYTES = 5 << 20  # more than a chunk, a block or a batch of a few leads takes


class _Followed:
    """A recording as a `Source` that tells how far the reading has come."""

    def __init__(
        self, name: str, recording: Recording, progress: Progress | None, ahead: bool
    ) -> None:
        """With `ahead`, another thread reads the next chunk meanwhile."""
        self._ahead = ahead
        self.sampling_rate, self.length = float(recording.sampling_rate), recording.length
        self._name, self._recording, self._progress, self._read = name, recording, progress, 0

    def chunks(self) -> Iterator[Samples]:
        chunks = self._recording.chunks()
        for chunk in _read_ahead(chunks) if self._ahead else chunks:
            yield chunk
            self._read += len(chunk)
            if self._progress:
                total_s = self.length and self.length / self.sampling_rate
                self._progress(self._read / _PASSES / self.sampling_rate, total_s)
        check_duration(self._name, self._read, self.sampling_rate)
        self.length = self._recording.length  # only reading shows that a packed file is cut short


def _read_ahead(chunks: Iterator[Samples]) -> Iterator[Samples]:
    with ThreadPoolExecutor(1, "pt_numba") as reader:
        coming = reader.submit(next, chunks, None)
        while (chunk := coming.result()) is not None:
            coming = reader.submit(next, chunks, None)
            yield chunk


def measure(
    name: str,
    recording: Recording,
    options: Options,
    threads: int | None = None,
    progress: Progress | None = None,
    substitute: Substitute | None = None,
) -> Measurements:
    """Find the beats, or take those supplied, and review them. No signal stays in memory."""
    # It holds for the whole process and slows it a little, so only a long recording is worth it.
    if (recording.length or 0) > _LONG_S * recording.sampling_rate:
        share_freed_memory(_WORKING_BYTES)
    ahead = (threads or available_cores()) > 1
    source = _Followed(name, recording, progress, ahead)
    try:
        settings = make_settings(source.sampling_rate, options.preset, options.rules, {})
    except ValueError as error:
        raise ReadError(name, str(error)) from error

    def both_passes(signal: Source, notes: list[str]) -> tuple[Measurements, list[int]]:
        beats, doubts = detect_source(signal, settings, threads)
        beats = substitute(beats, notes.append) if substitute else beats
        keeper, finder = keeper_for(beats), PulseFinder(signal, beats)
        beats = Concluded.of(review_source(finder, beats, True, threads, keeper))
        rates = flutter_rates(beats, recording.read, {})
        notes = [*recording.warnings, *notes]
        return Measurements(beats, keeper.waveforms, notes, doubts, rates), finder.leads()

    measured, pulses = both_passes(source, [])
    if pulses:
        rest = WithoutLeads(_Followed(name, recording, None, ahead), pulses)
        measured, _ = both_passes(rest, [pulse_words(repr(recording.channels[k])) for k in pulses])
    return measured
