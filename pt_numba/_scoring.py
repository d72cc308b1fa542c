"""Beat-by-beat comparison of detections with reference marks, by the rules of ANSI/AAMI EC57."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._data.classes import Labels
from ._data.given import positive, sample_numbers
from ._data.spans import inside

# Far beyond any recording, yet exact as a float and safe to subtract in int64.
_LAST_INDEX = 2**53


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Score:
    """How detected beats compare with reference marks. Made by `score` and `Score.pool`.

    Shares lie between 0 and 1, not in per cent. A figure with nothing to go on is NaN.

    Attributes
    ----------
    false_indices : numpy.ndarray
        Sample indices of the detections that match no reference beat.
    missed_indices : numpy.ndarray
        Sample indices of the reference beats that match no detection.

    Examples
    --------
    >>> import pt_numba
    >>> result = pt_numba.score([100, 400, 700, 1000], [102, 398, 1001], 360)
    >>> result.sensitivity, result.positive_predictivity, result.missed_indices
    (0.75, 1.0, array([700]))
    """

    false_indices: NDArray[np.int64]
    missed_indices: NDArray[np.int64]
    _offsets_s: NDArray[np.float64]

    def __post_init__(self) -> None:
        for array in (self.false_indices, self.missed_indices, self._offsets_s):
            array.flags.writeable = False

    @classmethod
    def pool(cls, scores: Iterable["Score"]) -> "Score":
        """The gross score of several recordings, in which every beat weighs the same.

        Parameters
        ----------
        scores : iterable of Score
            One for each recording. Their sampling rates may differ.

        Returns
        -------
        Score
            Its indices are joined in the order given, each still counted from its own recording.

        Examples
        --------
        >>> import pt_numba
        >>> first, second = pt_numba.score([90, 400], [90], 360), pt_numba.score([50], [51], 250)
        >>> pt_numba.Score.pool([first, second])
        Score(true=2, false=0, missed=1)
        """
        scores = list(scores)
        for item in scores:
            if not isinstance(item, Score):
                raise TypeError(f"scores must hold only Score objects, got {item!r}")
        none = np.empty(0, np.int64)
        return cls(
            false_indices=np.concatenate([none, *(s.false_indices for s in scores)]),
            missed_indices=np.concatenate([none, *(s.missed_indices for s in scores)]),
            _offsets_s=np.concatenate([np.empty(0), *(s._offsets_s for s in scores)]),
        )

    @property
    def true(self) -> int:
        """The number of detections that match a reference beat."""
        return len(self._offsets_s)

    @property
    def false(self) -> int:
        """The number of detections that match no reference beat."""
        return len(self.false_indices)

    @property
    def missed(self) -> int:
        """The number of reference beats that match no detection."""
        return len(self.missed_indices)

    @property
    def beats(self) -> int:
        """The number of reference beats that were scored: true plus missed."""
        return self.true + self.missed

    @property
    def errors(self) -> int:
        """False plus missed."""
        return self.false + self.missed

    @property
    def sensitivity(self) -> float:
        """The share of reference beats that were detected."""
        return _share(self.true, self.beats)

    @property
    def positive_predictivity(self) -> float:
        """The share of detections that are beats."""
        return _share(self.true, self.true + self.false)

    @property
    def f1(self) -> float:
        """The harmonic mean of sensitivity and positive predictivity."""
        return _share(2 * self.true, 2 * self.true + self.errors)

    @property
    def error_rate(self) -> float:
        """Errors per reference beat. Many false detections can take it above 1."""
        return _share(self.errors, self.beats)

    @property
    def timing_mean_s(self) -> float:
        """The mean time from a reference beat to its detection: positive when that is late."""
        return float(self._offsets_s.mean()) if self.true else math.nan

    @property
    def timing_std_s(self) -> float:
        """The standard deviation of the time from a reference beat to its detection."""
        return float(self._offsets_s.std()) if self.true else math.nan

    def __repr__(self) -> str:
        return f"Score(true={self.true}, false={self.false}, missed={self.missed})"


def score(
    reference: ArrayLike,
    detected: ArrayLike,
    sampling_rate: float,
    *,
    window_s: float = 0.15,
    exclude: ArrayLike | None = None,
) -> Score:
    """Match detected beats one to one with reference marks, as WFDB's `bxb` does for EC57 [1]_.

    Unlike `bxb`, this does not skip the first five minutes unless `exclude` holds them.

    Parameters
    ----------
    reference : array_like
        Sample indices of the true beats, in rising order.
    detected : array_like
        Sample indices of the detections, in rising order. A repeat counts twice.
    sampling_rate : float
        In hertz.
    window_s : float, default 0.15
        How far a detection may lie from its beat, inclusive, rounded to whole samples.
    exclude : array_like, optional
        Half-open spans of samples, shape (n, 2), such as ventricular flutter. Reference beats in
        them are ignored, and so are detections in them that match no beat outside. The spans may
        overlap, and `math.inf` ends one with the recording.

    Returns
    -------
    Score
        The true, false and missed beats, and the shares that follow from them.

    References
    ----------
    .. [1] ANSI/AAMI EC57, "Testing and reporting performance results of cardiac rhythm and ST
       segment measurement algorithms".

    Examples
    --------
    >>> import pt_numba
    >>> pt_numba.score([100, 400, 700], [102, 398, 550], 360)
    Score(true=2, false=1, missed=1)
    """
    return match(reference, detected, sampling_rate, window_s, exclude).score()


class Matching(NamedTuple):
    """Which reference beats and detections pair, by their positions, and which others count."""

    beats: NDArray[np.int64]
    marks: NDArray[np.int64]
    rate: float
    paired_beats: NDArray[np.intp]
    paired_marks: NDArray[np.intp]
    missed: NDArray[np.intp]
    false: NDArray[np.intp]

    def score(self) -> Score:
        return Score(
            false_indices=self.marks[self.false],
            missed_indices=self.beats[self.missed],
            _offsets_s=(self.marks[self.paired_marks] - self.beats[self.paired_beats]) / self.rate,
        )

    def classes(self, true: Labels, labels: Labels) -> NDArray[np.int64]:
        """For V and for S: the beats labelled rightly, those in the reference, those labelled so.

        A reference beat of class Q counts neither for nor against.
        """
        truth, said = true[self.paired_beats], labels[self.paired_marks]
        scored = np.r_[truth, true[self.missed]]
        called = np.r_[said[truth != "Q"], labels[self.false]]
        return np.array(
            [[(of == c).sum() for of in (said[said == truth], scored, called)] for c in "VS"]
        )


def match(
    reference: ArrayLike,
    detected: ArrayLike,
    sampling_rate: float,
    window_s: float = 0.15,
    exclude: ArrayLike | None = None,
) -> Matching:
    """See `score`."""
    rate = positive("sampling_rate", sampling_rate)
    window, spans = _window_samples(window_s, rate), _spans(exclude)
    beats, marks = _indices("reference", reference), _indices("detected", detected)
    scored = np.flatnonzero(~inside(beats, spans))
    first = _past_learning(beats[scored], marks, spans, window)
    paired_beats, paired_marks = _pair(beats[scored], marks[first:], window)
    false = np.delete(np.arange(first, len(marks)), paired_marks)
    missed, false = np.delete(scored, paired_beats), false[~inside(marks[false], spans)]
    return Matching(beats, marks, rate, scored[paired_beats], first + paired_marks, missed, false)


def class_shares(counts: NDArray[np.int64]) -> list[float]:
    """From `Matching.classes`: the sensitivity and the positive predictivity of V, then of S."""
    return [_share(right, whole) for right, *wholes in counts.tolist() for whole in wholes]


def _past_learning(
    beats: NDArray[np.int64], marks: NDArray[np.int64], spans: NDArray[np.float64], window: int
) -> int:
    """The first detection that counts after an excluded opening: `bxb`'s learning period.

    The last one in it may match the first beat after it. If it does not, the first one after it is
    passed over if it may belong to a beat within the period.
    """
    start = spans[spans[:, 0] <= 0, 1].max(initial=0)
    if start == 0:
        return 0
    first, beat = int(np.searchsorted(marks, start)), beats[0] if len(beats) else 4 * _LAST_INDEX
    before, after, second = np.r_[-_LAST_INDEX, marks, [4 * _LAST_INDEX] * 2][first : first + 3]
    if beat - before < abs(beat - after) and beat - before <= window:
        return first - 1
    passed = after - start <= window and abs(beat - second) < abs(beat - after)
    return first + int(passed)


def _pair(
    reference: NDArray[np.int64], detected: NDArray[np.int64], window: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Walk both lists in time order, and return the positions in each of the marks that pair."""
    # Python integers, since indexing an array one element at a time is several times slower.
    beats = [*reference.tolist(), 4 * _LAST_INDEX]
    marks = [*detected.tolist(), 8 * _LAST_INDEX]
    paired_beats, paired_marks = [], []
    i = j = 0
    while i < len(reference) and j < len(detected):
        if marks[j] < beats[i]:
            if not _claims(marks[j], marks[j + 1], beats[i], beats[i + 1], window):
                j += 1
                continue
        elif not _claims(beats[i], beats[i + 1], marks[j], marks[j + 1], window):
            i += 1
            continue
        paired_beats.append(i)
        paired_marks.append(j)
        i += 1
        j += 1
    return np.array(paired_beats, np.intp), np.array(paired_marks, np.intp)


def _claims(early: int, successor: int, partner: int, next_partner: int, window: int) -> bool:
    """Whether the earliest unpaired mark takes the other list's current mark as its partner.

    It yields to a successor that is at least as close, unless that has a closer partner to come.
    """
    distance = partner - early
    contest = abs(partner - successor)
    return distance <= window and (distance < contest or abs(next_partner - successor) < contest)


def _share(part: int, whole: int) -> float:
    return part / whole if whole else math.nan


def _window_samples(window_s: float, rate: float) -> int:
    seconds = positive("window_s", window_s)
    # A window in milliseconds would pair nearly everything and look like a fine score.
    if seconds > 1:
        raise ValueError(f"window_s must be in seconds and at most 1, got {window_s}")
    return math.floor(seconds * rate + 0.5)


def _indices(name: str, values: ArrayLike) -> NDArray[np.int64]:
    array = sample_numbers(name, values)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, got shape {array.shape}")
    wrong = ~((array >= 0) & (array < _LAST_INDEX) & (array == np.floor(array)))
    if wrong.any():
        raise ValueError(
            f"{name} must hold sample indices (whole numbers from 0), got {array[wrong][0]:g}"
        )
    indices = array.astype(np.int64)
    # Sorting would hide the usual mistake: a column of zeros and ones in place of indices.
    falls = np.flatnonzero(np.diff(indices) < 0)
    if falls.size:
        before, after = indices[falls[0] : falls[0] + 2]
        raise ValueError(
            f"{name} must hold sample indices in rising order, got {after} after {before}"
        )
    return indices


def _spans(exclude: ArrayLike | None) -> NDArray[np.float64]:
    spans = sample_numbers("exclude", [] if exclude is None else exclude)
    if spans.size == 0:
        return np.empty((0, 2))
    if spans.ndim != 2 or spans.shape[1] != 2:
        raise ValueError(f"exclude must have shape (n, 2), got shape {spans.shape}")
    wrong = ~(spans[:, 0] <= spans[:, 1]) | (spans != np.floor(spans)).any(axis=1)
    if wrong.any():
        raise ValueError(
            "exclude must hold (start, stop) in whole samples with start <= stop, "
            f"got {tuple(spans[wrong][0].tolist())}"
        )
    return spans
