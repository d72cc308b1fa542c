"""The public entry points: `detect`, `Detector` and their result."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._beats import Beats
from .._data.classes import Labels
from .._data.options import check_labels, check_threads
from .._data.samples import Samples, as_samples
from .._data.source import Source
from .._data.spans import Spans
from .plausibility import Doubts, find_doubts, warn_of
from .settings import make_settings
from .unusable import Kinds, no_spans

if TYPE_CHECKING:
    from .stream import Stream


class Detector:
    """Finds beats in a recording that arrives in chunks, in constant memory.

    However the recording is cut, the peaks are those of `detect`, which describes the options.
    One detector serves one recording and one caller at a time.
    """

    def __init__(
        self,
        sampling_rate: float,
        *,
        preset: str = "human",
        rules: str = "holter",
        threads: int | None = None,
        labels: bool = False,
        mark: str = "main",
        **overrides: float,
    ) -> None:
        self._settings = make_settings(sampling_rate, preset, rules, overrides, mark)
        self._threads = check_threads(threads)
        self._labelled = check_labels(labels)
        self._stream: Stream | None = None
        self._count = 0
        self._spans: tuple[Spans, Kinds] | None = None  # kept until more samples come
        self._closed = ""  # why no more samples can be taken

    def push(self, chunk: ArrayLike) -> NDArray[np.int64]:
        """Take the next samples (one lead, or samples x leads).

        Returns the peaks that have become final, counted from the recording's first sample. A
        chunk that is refused leaves the detector as it was.
        """
        return self._feed(as_samples(chunk, "chunk"), final=False)

    def finish(self) -> NDArray[np.int64]:
        """End the recording, and return the remaining peaks."""
        peaks = self._flush()
        warn_of(self._doubts())
        return peaks

    @property
    def unusable(self) -> NDArray[np.int64]:
        """The unusable spans found so far, as in `Beats`. Complete after `finish`."""
        return self._unusable()[0].copy()

    @property
    def unusable_kinds(self) -> NDArray[np.str_]:
        """The kind of each of those spans, as in `Beats`."""
        return self._unusable()[1].copy()

    def take_labels(self) -> Labels:
        """The labels that have become final since the last call, in the order of the peaks.

        They trail the peaks by four beats, and are complete after `finish`.
        """
        if not self._labelled:
            raise ValueError("this Detector gives no labels: make one with labels=True")
        labeller = self._stream and self._stream.labeller
        return labeller.take() if labeller else np.empty(0, "U1")

    def _read(self, source: Source) -> tuple[Beats, Doubts]:
        """All the beats of a source, with the warnings as data."""
        peaks = [self.push(chunk) for chunk in source.chunks()]
        return self._beats(np.concatenate([*peaks, self._flush()])), self._doubts()

    def _flush(self) -> NDArray[np.int64]:
        leads = len(self._stream.leads) if self._stream else 1
        return self._feed(np.empty((0, leads)), final=True)

    def _beats(self, peaks: NDArray[np.int64]) -> Beats:
        rate, length = self._settings.sampling_rate, self._stream.length if self._stream else 0
        labels = self.take_labels() if self._labelled else None
        return Beats._detected(peaks, self._unusable(), rate, length, self._settings.preset, labels)

    def _doubts(self) -> Doubts:
        if self._stream is None:
            return {}
        return find_doubts(self._settings, self._stream, self._count, *self._unusable())

    def _unusable(self) -> tuple[Spans, Kinds]:
        if self._spans is None:
            self._spans = self._stream.unusable() if self._stream else no_spans()
        return self._spans

    def _stream_for(self, samples: Samples) -> "Stream":
        if self._stream is None:
            # Only now, to keep `import pt_numba` quick.
            from .stream import Stream

            self._stream = Stream(self._settings, self._threads, samples, self._labelled)
        if samples.shape[1] != len(self._stream.leads):
            raise ValueError(
                f"chunk must be samples x leads with {len(self._stream.leads)} lead(s), "
                f"like the chunks before it, got {samples.shape[1]}"
            )
        return self._stream

    def _feed(self, samples: Samples, final: bool) -> NDArray[np.int64]:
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


def detect(
    ecg: ArrayLike,
    sampling_rate: float,
    *,
    preset: str = "human",
    rules: str = "holter",
    threads: int | None = None,
    labels: bool = False,
    mark: str = "main",
    **overrides: float,
) -> Beats:
    """Find the beats of an ECG.

    Args:
        ecg: One lead, or samples x leads (at most 64), raw or cleaned, in any unit and polarity.
            NaN, infinity and masked values are missing samples.
        sampling_rate: In hertz, from 50 to 20,000.
        preset: "human", "neonate", "dog", "rabbit", "rat" or "mouse".
        rules: "holter", or "paper" for the rules of Pan and Tompkins (1985).
        threads: The most threads to use. None uses up to four cores on a long recording.
            The result does not depend on it.
        labels: Whether to tell normal from ectopic beats, for `Beats.labels` and `Beats.nn`.
        mark: "main" marks the largest wave of each complex, whichever way it points. "positive"
            marks the upward R wave even beside a deeper S, as delineation needs in leads like V1.
        **overrides: Single settings in place of the preset's: `low_pass_hz`, `high_pass_hz`,
            `integration_s`, `refractory_s`, `t_wave_s` and `flat_s`.

    Raises:
        TypeError, ValueError: For a bad argument.

    Warns:
        DetectionWarning: Of possible ventricular flutter or fibrillation, of much unusable time,
            of leads that disagree, and of a result that suggests the wrong preset or sampling rate.
    """
    detector = Detector(
        sampling_rate,
        preset=preset,
        rules=rules,
        threads=threads,
        labels=labels,
        mark=mark,
        **overrides,
    )
    peaks = detector._feed(as_samples(ecg, "ecg"), final=True)
    warn_of(detector._doubts())
    return detector._beats(peaks)
