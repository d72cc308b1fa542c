"""One recording's way through the detector, however it arrives."""

from typing import TYPE_CHECKING

import numpy as np

from .._data.beats import BeatData
from .._data.classes import Labels
from .._data.samples import Samples, as_samples
from .._data.source import Source
from .._data.spans import Kinds, Spans
from .._data.table import BeatTable, Indices
from .plausibility import Doubts, find_doubts
from .settings import Settings
from .unusable import no_spans

if TYPE_CHECKING:
    from .stream import Stream


class Detection:
    """Takes checked samples. The public `Detector` describes it."""

    def __init__(self, settings: Settings, threads: int | None, labelled: bool = False) -> None:
        self.settings, self._threads, self.labelled = settings, threads, labelled
        self._stream: Stream | None = None
        self._count = 0
        self._spans: tuple[Spans, Kinds] | None = None  # kept until more samples come
        self._closed = ""  # why no more samples can be taken

    @property
    def length(self) -> int:
        """The samples so far."""
        return self._stream.length if self._stream else 0

    def take_labels(self) -> Labels:
        labeller = self._stream and self._stream.labeller
        return labeller.take() if labeller else np.empty(0, "U1")

    def flush(self) -> Indices:
        leads = len(self._stream.leads) if self._stream else 1
        return self.feed(np.empty((0, leads)), final=True)

    def doubts(self) -> Doubts:
        if self._stream is None:
            return {}
        return find_doubts(self.settings, self._stream, self._count, *self.unusable())

    def unusable(self) -> tuple[Spans, Kinds]:
        if self._spans is None:
            self._spans = self._stream.unusable() if self._stream else no_spans()
        return self._spans

    def _stream_for(self, samples: Samples) -> "Stream":
        if self._stream is None:
            # Only now, to keep `import pt_numba` quick.
            from .stream import Stream

            self._stream = Stream(self.settings, self._threads, samples, self.labelled)
        if samples.shape[1] != len(self._stream.leads):
            raise ValueError(
                f"chunk must be samples x leads with {len(self._stream.leads)} lead(s), "
                f"like the chunks before it, got {samples.shape[1]}"
            )
        return self._stream

    def feed(self, samples: Samples, final: bool) -> Indices:
        if self._closed:
            raise ValueError(f"this Detector {self._closed}: make a new one")
        if len(samples) == 0 and not (final and self._stream):
            self._closed = "has finished its recording" if final else ""
            return np.empty(0, np.int64)
        stream = self._stream_for(samples)
        self._closed = "was interrupted in the middle of a chunk"
        self._spans = None
        peaks = stream.feed(samples, final)
        self._closed = "has finished its recording" if final else ""
        self._count += len(peaks)
        return peaks


def detect_source(
    source: Source, settings: Settings, threads: int | None, labelled: bool = False
) -> tuple[BeatData, Doubts]:
    """All the beats of a source, with the warnings as data."""
    detection = Detection(settings, threads, labelled)
    found = [detection.feed(as_samples(chunk, "chunk"), final=False) for chunk in source.chunks()]
    peaks = np.concatenate([*found, detection.flush()])
    table = BeatTable.of(peaks, detection.take_labels() if labelled else None)
    spans, kinds = detection.unusable()
    rate, length = settings.sampling_rate, detection.length
    return BeatData(
        table, spans, kinds, rate, length, settings.preset, labelled
    ), detection.doubts()
