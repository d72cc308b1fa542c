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

    However the recording is cut, the peaks are those of `detect`. One detector serves one
    recording and one caller at a time.

    Parameters
    ----------
    sampling_rate : float
        In hertz, from 50 to 20,000.
    preset : str, default "human"
        "human", "neonate", "dog", "rabbit", "rat" or "mouse".
    rules : str, default "holter"
        "holter", or "paper" for the rules of Pan and Tompkins (1985).
    threads : int, optional
        The most threads to use. By default a long recording takes up to four cores. The result
        does not depend on it.
    labels : bool, default False
        Whether to tell normal from ectopic beats, for `take_labels`.
    mark : str, default "main"
        "main" marks the largest wave of each complex, whichever way it points. "positive" marks
        the upward R wave even beside a deeper S, as delineation needs in leads like V1.
    **overrides : float
        Single settings in place of the preset's: `low_pass_hz`, `high_pass_hz`, `integration_s`,
        `refractory_s`, `t_wave_s` and `flat_s`.

    Examples
    --------
    >>> import neurokit2 as nk
    >>> import pt_numba
    >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
    >>> detector = pt_numba.Detector(250)
    >>> peaks = [peak for chunk in ecg.reshape(10, -1) for peak in detector.push(chunk)]
    >>> [*peaks, *detector.finish()] == list(pt_numba.detect(ecg, 250).peaks)
    True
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
        """Take the next samples. A chunk that is refused leaves the detector as it was.

        Parameters
        ----------
        chunk : array_like
            One lead, or samples x leads, of any length and with as many leads as the first.

        Returns
        -------
        numpy.ndarray
            The peaks that have become final, counted from the recording's first sample.

        Examples
        --------
        >>> import neurokit2 as nk
        >>> import pt_numba
        >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
        >>> detector = pt_numba.Detector(250)
        >>> len(detector.push(ecg[:500]))  # the first beats wait for what follows them
        0
        >>> len(detector.push(ecg[500:])) > 0
        True
        """
        return self._detection.feed(as_samples(chunk, "chunk"), final=False)

    def finish(self) -> NDArray[np.int64]:
        """End the recording.

        Returns
        -------
        numpy.ndarray
            The peaks that `push` has not yet returned.

        Warns
        -----
        DetectionWarning
            As `detect` does.

        Examples
        --------
        >>> import neurokit2 as nk
        >>> import pt_numba
        >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
        >>> detector = pt_numba.Detector(250)
        >>> len(detector.push(ecg)) + len(detector.finish()) == len(pt_numba.detect(ecg, 250).peaks)
        True
        """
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
        """The labels that have become final since the last call.

        They trail the peaks by four beats, and are complete after `finish`.

        Returns
        -------
        numpy.ndarray
            "N", "S", "V" or "Q" for each, in the order of the peaks.

        Raises
        ------
        ValueError
            If the detector was made without ``labels=True``.

        Examples
        --------
        >>> import neurokit2 as nk
        >>> import pt_numba
        >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
        >>> detector = pt_numba.Detector(250, labels=True)
        >>> peaks = [*detector.push(ecg), *detector.finish()]
        >>> detector.take_labels()[2:5].tolist()
        ['N', 'N', 'N']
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
    """Find the beats of an ECG, with the filters of Pan and Tompkins [1]_.

    Parameters
    ----------
    ecg : array_like
        One lead, or samples x leads (at most 64), raw or cleaned, in any unit and polarity.
        NaN, infinity and masked values are missing samples.
    sampling_rate : float
        In hertz, from 50 to 20,000.
    preset : str, default "human"
        "human", "neonate", "dog", "rabbit", "rat" or "mouse".
    rules : str, default "holter"
        "holter", or "paper" for the rules of Pan and Tompkins (1985).
    threads : int, optional
        The most threads to use. By default a long recording takes up to four cores. The result
        does not depend on it.
    labels : bool, default False
        Whether to tell normal from ectopic beats, for `Beats.labels` and `Beats.nn`.
    mark : str, default "main"
        "main" marks the largest wave of each complex, whichever way it points. "positive" marks
        the upward R wave even beside a deeper S, as delineation needs in leads like V1.
    **overrides : float
        Single settings in place of the preset's: `low_pass_hz`, `high_pass_hz`, `integration_s`,
        `refractory_s`, `t_wave_s` and `flat_s`.

    Returns
    -------
    Beats
        The sample of each beat, and the spans in which none could be read.

    Raises
    ------
    TypeError, ValueError
        For a bad argument.

    Warns
    -----
    DetectionWarning
        Of possible ventricular flutter or fibrillation, of much unusable time, of leads that
        disagree, and of a result that suggests the wrong preset or sampling rate.

    References
    ----------
    .. [1] J. Pan and W. J. Tompkins, "A real-time QRS detection algorithm", IEEE Transactions on
       Biomedical Engineering 32(3), 230-236, 1985.

    Examples
    --------
    >>> import neurokit2 as nk
    >>> import pt_numba
    >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
    >>> beats = pt_numba.detect(ecg, 250)
    >>> round(beats.rhythm().mean_hr, -1)
    60.0
    """
    settings = make_settings(sampling_rate, preset, rules, overrides, mark)
    detection = Detection(settings, check_threads(threads), check_labels(labels))
    peaks = detection.feed(as_samples(ecg, "ecg"), final=True)
    warn_of(detection.doubts())
    found = detection.take_labels() if labels else None
    axis = settings.sampling_rate, detection.length, settings.preset
    return detected_beats(peaks, found, detection.unusable(), *axis)
