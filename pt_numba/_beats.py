"""The result of a detection."""

from dataclasses import dataclass
from datetime import datetime

from ._data.beats import BeatData
from ._rhythm import NIGHT, Rhythm, check_night, describe, make_limits


@dataclass(frozen=True, eq=False)
class Beats(BeatData):
    """The beats of a recording.

    Peaks are sorted and repeats dropped, overlapping spans are joined, and MIT beat symbols become
    labels. What has no single meaning raises ValueError or TypeError.

    Attributes:
        peaks: The sample of each beat's R wave; int64, strictly increasing.
        unusable: Half-open spans of samples with no readable signal; int64, shape (n, 2).
        sampling_rate: In hertz.
        length: The number of samples in the recording.
        preset: The preset that the beats were found with.
        unusable_kinds: One for each span: "missing", "flat", "noise", or "ventricular" for
            possible flutter or fibrillation. Spans that come without kinds are "noise".
        labels: One for each peak: "N", "S" (supraventricular ectopic), "V" (ventricular) or "Q"
            (cannot be told), or "" if it has none yet. None unless they were asked for.
    """

    def rhythm(
        self,
        *,
        bradycardia_bpm: float | None = None,
        tachycardia_bpm: float | None = None,
        pause_s: float | None = None,
        episode_s: float | None = None,
        start_time: datetime | None = None,
        night: tuple[float, float] = NIGHT,
    ) -> Rhythm:
        """Heart rate, pauses, atrial fibrillation, ectopy and HRV, outside the unusable spans.

        Args:
            bradycardia_bpm: A rate under this is slow. None takes the preset's limit, here and
                in the next three: 60 bpm, 100 bpm, 2 s and 10 s for "human".
            tachycardia_bpm: A rate over this is fast.
            pause_s: The shortest RR interval that is a pause.
            episode_s: The shortest slow or fast stretch that is an episode.
            start_time: When the first sample was taken. Minutes and hours then follow the clock.
            night: The hours at which it begins and ends, for HRV by day and by night.
        """
        limits = make_limits(
            self.preset,
            bradycardia_bpm=bradycardia_bpm,
            tachycardia_bpm=tachycardia_bpm,
            pause_s=pause_s,
            episode_s=episode_s,
        )
        return describe(self, limits, start_time, check_night(night))
