"""All that is known of a recording once it has been read through."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._beats import Beats
from .._data.classes import Labels
from .._data.options import PRESETS
from .._data.spans import bridged
from .._rhythm import Rhythm
from .._rhythm.details import Details
from .._rhythm.events import find_discarded_pauses
from .._rhythm.periods import Table, as_table, clock_of
from .._rhythm.wave_rate import wave_rate
from .._wording import Clock, duration, figure

if TYPE_CHECKING:
    from .._io import Recording
    from .._waves.averages import Averages

_ONE_EPISODE_S = 10.0  # a few counted beats or a burst of noise do not end flutter
_WAVES_S = (3, 60)  # the least and the most that an episode's rate is taken from
MOST_LISTED = 8  # events of each kind, in a warning and in the report


def listed(sizes: NDArray[Any], most: int = MOST_LISTED) -> NDArray[np.intp]:
    """The indices of the largest few events, in order of time."""
    return np.sort(np.argsort(-sizes.ravel(), kind="stable")[:most])


@dataclass(frozen=True)
class Findings:
    """What the summary, the stored files and the report are made from. The beats are reviewed."""

    source: str
    recording: "Recording"
    rules: str
    beats: Beats
    rhythm: Rhythm
    warnings: list[str]
    is_supplied: bool = False
    beats_file: str | None = None
    averages: "Averages | None" = None

    @property
    def beats_source(self) -> str:
        return "supplied" if self.is_supplied else "detected"

    @property
    def duration_s(self) -> float:
        return self.beats.length / self.beats.sampling_rate

    @property
    def ventricular(self) -> NDArray[np.float64]:
        """The start and stop, in seconds, of each episode of possible flutter or fibrillation."""
        beats, rate = self.beats, self.beats.sampling_rate
        spans = beats.unusable[beats.unusable_kinds == "ventricular"]
        return bridged(spans, round(_ONE_EPISODE_S * rate)) / rate

    @cached_property
    def ventricular_rates(self) -> NDArray[np.float64]:
        """The waves a minute in each of those episodes, from the start of its longest span on."""
        beats, rate = self.beats, self.beats.sampling_rate
        spans, rates = beats.unusable[beats.unusable_kinds == "ventricular"], []
        lengths = np.array(_WAVES_S) * rate * PRESETS[beats.preset].scale
        for first, last in np.searchsorted(spans[:, 1], self.ventricular * rate + 0.5):
            start, stop = spans[first + np.diff(spans[first:last]).argmax()]
            samples = self.recording.read(start, start + int(np.clip(stop - start, *lengths)))
            rates.append(wave_rate(samples, rate, PRESETS[beats.preset].scale))
        return np.array(rates)

    @cached_property
    def discarded_pauses(self) -> Table:
        """Beatless stretches between clear beats that are unusable, but may be arrests."""
        columns = find_discarded_pauses(self.beats, self.rhythm.limits)
        return as_table(columns, clock_of(self.recording.start_time))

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

    @property
    def labels(self) -> Labels:
        """As they are counted: a supplied S inside atrial fibrillation is N here."""
        return self.details.labels

    @cached_property
    def runs(self) -> dict[str, Table]:
        """By the label."""
        return {label: self.details.runs(label) for label in "VS"}
