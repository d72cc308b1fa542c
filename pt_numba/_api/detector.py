"""`detect` and `Detector`."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._beats import Beats, detected_beats
from .._data.classes import Labels
from .._data.options import check_labels, check_threads
from .._data.samples import as_samples
from .._detect.detection import Detection
from .._detect.plausibility import warn_of
from .._detect.settings import make_settings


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
        settings = make_settings(sampling_rate, preset, rules, overrides, mark)
        self._detection = Detection(settings, check_threads(threads), check_labels(labels))

    def push(self, chunk: ArrayLike) -> NDArray[np.int64]:
        """Take the next samples (one lead, or samples x leads).

        Returns the peaks that have become final, counted from the recording's first sample. A
        chunk that is refused leaves the detector as it was.
        """
        return self._detection.feed(as_samples(chunk, "chunk"), final=False)

    def finish(self) -> NDArray[np.int64]:
        """End the recording, and return the remaining peaks."""
        peaks = self._detection.flush()
        warn_of(self._detection.doubts())
        return peaks

    @property
    def unusable(self) -> NDArray[np.int64]:
        """The unusable spans found so far, as in `Beats`. Complete after `finish`."""
        return self._detection.unusable()[0].copy()

    @property
    def unusable_kinds(self) -> NDArray[np.str_]:
        """The kind of each of those spans, as in `Beats`."""
        return self._detection.unusable()[1].copy()

    def take_labels(self) -> Labels:
        """The labels that have become final since the last call, in the order of the peaks.

        They trail the peaks by four beats, and are complete after `finish`.
        """
        if not self._detection.labelled:
            raise ValueError("this Detector gives no labels: make one with labels=True")
        return self._detection.take_labels()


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
    settings = make_settings(sampling_rate, preset, rules, overrides, mark)
    detection = Detection(settings, check_threads(threads), check_labels(labels))
    peaks = detection.feed(as_samples(ecg, "ecg"), final=True)
    warn_of(detection.doubts())
    found = detection.take_labels() if labels else None
    axis = settings.sampling_rate, detection.length, settings.preset
    return detected_beats(peaks, found, detection.unusable(), *axis)
