"""The result of a detection."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core.spans import overlaps
from ._rhythm import Rhythm, describe, make_limits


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
    """

    peaks: NDArray[np.int64]
    unusable: NDArray[np.int64]
    sampling_rate: float
    length: int
    preset: str = "human"
    unusable_kinds: NDArray[np.str_] = field(default_factory=lambda: np.empty(0, str))

    def __post_init__(self) -> None:
        kinds = np.asarray(getattr(self, "unusable_kinds", ()), str)
        if len(kinds) != len(self.unusable):  # not given, or left behind by `dataclasses.replace`
            kinds = np.full(len(self.unusable), "noise")
        object.__setattr__(self, "unusable_kinds", kinds)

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
