"""The result of a detection."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._data.spans import overlaps
from ._rhythm import Rhythm, describe, make_limits


class _UnlabelledError(ValueError, AttributeError):
    """Also an AttributeError, so that `hasattr` and `inspect.getmembers` pass over `nn`."""


@dataclass(frozen=True, eq=False)
class Beats:
    """The beats of a recording.

    Attributes:
        peaks: The sample of each beat's R wave; int64, strictly increasing.
        unusable: Half-open spans of samples with no readable signal; int64, shape (n, 2).
        sampling_rate: In hertz.
        length: The number of samples in the recording.
        preset: The preset that the beats were found with.
        unusable_kinds: One for each span: "missing", "flat", "noise", or "ventricular" for
            possible flutter or fibrillation. Spans that come without kinds are "noise".
        labels: One for each peak: "N", "S" (supraventricular ectopic), "V" (ventricular) or "Q"
            (cannot be told). None unless they were asked for.
    """

    peaks: NDArray[np.int64]
    unusable: NDArray[np.int64]
    sampling_rate: float
    length: int
    preset: str = "human"
    unusable_kinds: NDArray[np.str_] = field(default_factory=lambda: np.empty(0, str))
    labels: NDArray[np.str_] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "peaks", np.asarray(self.peaks))
        if not np.size(self.unusable) or not isinstance(self.unusable, np.ndarray):
            object.__setattr__(self, "unusable", np.array(self.unusable, np.int64).reshape(-1, 2))
        kinds = np.asarray(getattr(self, "unusable_kinds", ()), str)
        if len(kinds) != len(self.unusable):  # not given, or left behind by `dataclasses.replace`
            kinds = np.full(len(self.unusable), "noise")
        object.__setattr__(self, "unusable_kinds", kinds)
        fitting = self.labels is not None and len(self.labels) == len(self.peaks)  # likewise
        object.__setattr__(self, "labels", np.asarray(self.labels, str) if fitting else None)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle may be older than some of the fields."""
        vars(self).update(state)
        self.__post_init__()

    @property
    def rr(self) -> NDArray[np.float64]:
        """Seconds from each peak to the next; NaN where an unusable span lies between."""
        intervals = np.diff(self.peaks) / self.sampling_rate
        intervals[overlaps(self.unusable, self.peaks[:-1], self.peaks[1:])] = np.nan
        return intervals

    @property
    def nn(self) -> NDArray[np.float64]:
        """As `rr`, but NaN unless both beats are "N". Needs `labels`."""
        if self.labels is None:
            raise _UnlabelledError("nn needs a label for each peak: call detect with labels=True")
        normal = self.labels == "N"
        return np.where(normal[:-1] & normal[1:], self.rr, np.nan)

    def rhythm(
        self,
        *,
        bradycardia_bpm: float | None = None,
        tachycardia_bpm: float | None = None,
        pause_s: float | None = None,
        episode_s: float | None = None,
        start_time: datetime | None = None,
    ) -> Rhythm:
        """Heart rate, its class, episodes and pauses. Unusable spans count towards none of them.

        Args:
            bradycardia_bpm: A rate under this is slow. None takes the preset's limit, here and
                in the next three: 60 bpm, 100 bpm, 2 s and 10 s for "human".
            tachycardia_bpm: A rate over this is fast.
            pause_s: The shortest RR interval that is a pause.
            episode_s: The shortest slow or fast stretch that is an episode.
            start_time: When the first sample was taken. Minutes and hours then follow the clock.
        """
        limits = make_limits(
            self.preset,
            bradycardia_bpm=bradycardia_bpm,
            tachycardia_bpm=tachycardia_bpm,
            pause_s=pause_s,
            episode_s=episode_s,
        )
        return describe(self, limits, start_time)
