"""All that is known of a recording once it has been read through."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._rhythm import Concluded, Rhythm
from .._rhythm.details import Details
from .._rhythm.periods import Table, spans_s
from .._rhythm.wave_rate import Rates, flutter_rates
from .._wording import Clock, duration, figure

if TYPE_CHECKING:
    from .._io import Recording
    from .._waves.averages import Averages

MOST_LISTED = 8  # events of each kind, in a warning and in the report


def listed(sizes: NDArray[Any], most: int = MOST_LISTED) -> NDArray[np.intp]:
    """The indices of the largest few events, in order of time."""
    return np.sort(np.argsort(-sizes.ravel(), kind="stable")[:most])


@dataclass(frozen=True)
class Provenance:
    """What was analysed, as the user named it, and where the beats came from."""

    source: str
    rules: str
    is_supplied: bool = False
    beats_file: str | None = None
    edits_file: str | None = None
    edits: int = 0

    @property
    def beats_source(self) -> str:
        return "supplied" if self.is_supplied or self.edits else "detected"


@dataclass(frozen=True)
class Results:
    """What the summary, the stored files and the report are made from. The beats are reviewed."""

    provenance: Provenance
    recording: "Recording"
    beats: Concluded
    rhythm: Rhythm
    warnings: list[str]
    averages: "Averages | None" = None
    wave_rates: Rates = field(default_factory=dict)  # those that have been measured already
    epochs: Table | None = None

    @property
    def duration_s(self) -> float:
        return self.beats.length / self.beats.sampling_rate

    @cached_property
    def ventricular(self) -> NDArray[np.float64]:
        """The start and stop, in seconds, of each episode of possible flutter or fibrillation."""
        return spans_s(self.findings("ventricular_flutter"))

    @cached_property
    def ventricular_rates(self) -> NDArray[np.float64]:
        """The waves a minute in each of those episodes."""
        return np.array([*flutter_rates(self.beats, self.recording.read, self.wave_rates).values()])

    def findings(self, *kinds: str) -> Table:
        """Those of some kinds."""
        findings = self.rhythm.findings
        return findings[np.any([findings["kind"] == kind for kind in kinds], axis=0)]

    @property
    def discarded_pauses(self) -> Table:
        """Beatless stretches between clear beats that are unusable, but may be arrests."""
        return self.findings("discarded_pause")[["start_time", "start_s", "duration_s"]]

    def flutter_words(self, episode: int) -> str:
        """When an episode began, how long it lasted, and how fast it was."""
        start_s, stop_s = self.ventricular[episode]
        waves = f"{figure(self.ventricular_rates[episode])} waves a minute"
        return f"{self.clock.moment(start_s)} for {duration(stop_s - start_s)} ({waves})"

    @property
    def intervals(self) -> dict[str, float]:
        """PR, QRS, QT and QTc: the medians of the windows that have them."""
        columns = self.averages.intervals if self.averages else {}
        known = {name: ms[~np.isnan(ms)] for name, ms in columns.items()}
        return {name: float(np.median(ms)) if len(ms) else np.nan for name, ms in known.items()}

    @property
    def clock(self) -> Clock:
        return Clock(self.recording.start_time, self.recording.has_date, self.duration_s)

    @property
    def details(self) -> Details:
        return self.rhythm._known

    @cached_property
    def runs(self) -> dict[str, Table]:
        """By the label."""
        return {label: self.details.runs(label) for label in "VS"}
